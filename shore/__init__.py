"""The shore service: it follows the fleet, keeps its history and serves the console."""
