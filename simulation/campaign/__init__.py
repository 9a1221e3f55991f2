"""Many seeded encounters, sailed in bad conditions and scored."""
