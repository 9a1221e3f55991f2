"""The onboard daemon: everything around the core that has a socket, a process or a clock."""
