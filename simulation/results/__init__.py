"""Judging and showing what was sailed."""
