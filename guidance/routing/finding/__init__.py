"""Finding a route between two places."""
