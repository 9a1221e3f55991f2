"""What runs on the ship."""
