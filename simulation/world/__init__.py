"""Simulated hulls, sensors, wind and radio, and the simulator that runs them."""
