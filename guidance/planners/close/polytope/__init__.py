"""Visser's distributed MPC, which keeps true hulls apart through the dual form of their distance."""
