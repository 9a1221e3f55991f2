"""Charts: Inland ENC, GeoJSON, shapefiles and GeoPackages, as water and fairways."""

from vaarweg.interfaces.charts.chart import Chart
from vaarweg.interfaces.charts.contents import ChartContents, inspect_chart, is_chart
from vaarweg.interfaces.charts.layout import Layout, laid_out, whole_of
from vaarweg.interfaces.charts.reading import read_chart

__all__ = [
    "Chart",
    "ChartContents",
    "Layout",
    "inspect_chart",
    "is_chart",
    "laid_out",
    "read_chart",
    "whole_of",
]
