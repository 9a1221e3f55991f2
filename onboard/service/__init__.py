"""The onboard daemon: everything around the bridge that has a socket, a process or a clock."""
