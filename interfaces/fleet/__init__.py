"""Intentions between ships, over MQTT 5."""
