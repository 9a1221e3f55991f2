"""LOS guidance, prediction, the planners and the safety check."""
