"""From the ship's own sensors to its fix."""
