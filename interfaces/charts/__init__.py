"""Charts: Inland ENC, GeoJSON, shapefiles and GeoPackages, as water and fairways."""

from vaarweg.interfaces.charts.chart import Chart
from vaarweg.interfaces.charts.contents import ChartContents, inspect_chart, is_chart
from vaarweg.interfaces.charts.layout import laid_out
from vaarweg.interfaces.charts.reading import read_chart

__all__ = ["Chart", "ChartContents", "inspect_chart", "is_chart", "laid_out", "read_chart"]
