"""Validated settings, and reading the files that hold them."""
