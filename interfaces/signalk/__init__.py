"""Signal K: a server's stream of deltas in, and alarms out as notifications."""
