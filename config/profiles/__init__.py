"""Vessel profiles, and the commented ship.toml that is written from one."""
