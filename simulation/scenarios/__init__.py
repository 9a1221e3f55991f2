"""What is to be sailed: the file formats and their checks."""
