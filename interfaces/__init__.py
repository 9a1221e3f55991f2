"""Everything that speaks a protocol or a file format."""
