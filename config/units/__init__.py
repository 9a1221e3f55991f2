"""The systemd files of the onboard service and the shore station."""
