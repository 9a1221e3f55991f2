"""The systemd files of the onboard service."""
