"""The voyage recorder and its format."""
