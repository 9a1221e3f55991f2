"""What the ship is to do now: follow its route, lead a convoy or follow in one."""
