"""A feature's width, depth and name, under the names and in the spellings that people give them."""

import math
import re
from collections.abc import Sequence

from vaarweg.interfaces.charts.chart import Feature

WIDTH_FIELDS = ("width_m", "width", "breedte", "breite", "largeur")
DEPTH_FIELDS = ("depth_m", "drval1", "min_depth", "depth", "diepte", "tiefe", "profondeur")
GREATEST_DEPTH_FIELDS = ("drval2",)
COVER_FIELDS = ("valsou",)  # the depth over an obstacle
NAME_FIELDS = ("name", "objnam", "naam", "vwg_naam", "nom")
METRES = re.compile(r"([-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d+)?)\s*m?", re.IGNORECASE)


def stated(feature: Feature, fields: Sequence[str]) -> object | None:
    """The first of these fields that is filled in. GDAL gives an empty number as NaN."""
    for field in fields:
        value = feature.attributes.get(field)
        if value is not None and str(value).strip().lower() not in ("", "nan"):
            return value
    return None


def metres(value: object) -> float | None:
    """From 12.5, "12,5" or "12.5 m"."""
    match = METRES.fullmatch(str(value).strip())
    number = float(match[1].replace(",", ".")) if match else math.nan
    return number if math.isfinite(number) else None


def name_of(feature: Feature) -> str:
    return " ".join(str(stated(feature, NAME_FIELDS) or "").split())
