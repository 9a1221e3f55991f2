"""Fits a vessel's profile to a recorded zig-zag and stop."""
