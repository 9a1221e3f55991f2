"""AIS: reports, logs and intentions."""
