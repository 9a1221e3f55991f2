"""A run as one web page that needs nothing else."""

from vaarweg.simulation.results.report.page import render

__all__ = ["render"]
