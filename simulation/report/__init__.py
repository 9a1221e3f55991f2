"""A run as one web page that needs nothing else."""

from simulation.report.page import render

__all__ = ["render"]
