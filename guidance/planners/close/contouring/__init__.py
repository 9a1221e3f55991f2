"""Ferranti's distributed NMPC, which keeps discs outside ellipses and negotiates by ADMM."""
