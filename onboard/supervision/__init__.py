"""Who steers, the safe states and the alarms."""
