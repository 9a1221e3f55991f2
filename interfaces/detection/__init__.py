"""Finding out what speaks at an address that the user gives."""
