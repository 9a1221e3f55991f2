"""ArduPilot Rover boats over MAVLink 2, as a source and as an autopilot. It needs the extra `mavlink`."""
