"""One module for each command, or family of commands. `vaarweg.cli` registers them."""
