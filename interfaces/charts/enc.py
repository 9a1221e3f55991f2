"""What the object classes of S-57 and Inland ENC mean to a hull. Inland classes are spelt in lower case."""

import re
from enum import Enum, auto

import shapely

from interfaces.charts.chart import Feature


class Role(Enum):
    WATER = auto()
    AXIS = auto()
    OBSTACLE = auto()


WATER = {"depare", "drgare", "unsare", "canals", "docare", "lokbsn", "lkbspt"}
STRUCTURES = {
    "pylons",
    "ponton",
    "hulkes",
    "flodoc",
    "morfac",
    "pilpnt",
    "slcons",
    "damcon",
    "causwy",
    "ofsplf",
}
DANGERS = {"obstrn", "wrecks", "uwtroc", "marcul", "lndare"}
MARKS = {kind + use for kind in ("bcn", "boy") for use in ("car", "isd", "lat", "saw", "spp", "wtw")}
ROLES = {"wtwaxs": Role.AXIS} | dict.fromkeys(WATER, Role.WATER)
ROLES |= dict.fromkeys(STRUCTURES | DANGERS | MARKS, Role.OBSTACLE)
# They lie over or beside the water, and must not be taken for it when a cell is exported layer by layer.
OTHERS = {"bridge", "buisgl", "buaare", "cblohd", "coalne", "ctnare", "depcnt", "fairwy", "gatcon", "lakare"}
OTHERS |= {
    "lndrgn",
    "pipohd",
    "railwy",
    "resare",
    "rivers",
    "roadwy",
    "seaare",
    "wattur",
    "covr",
    "nsys",
    "qual",
}
PLAIN_WORDS = {"canals", "Canals", "rivers", "Rivers", "bridge", "Bridge"}  # in anybody's file names
BOLLARD = 3  # of CATMOR


def class_in(layer_name: str, is_cell: bool) -> str | None:
    """The class that a layer is named after, as in "DEPARE" or "cell_wtwaxs"."""
    words = [
        word.lower() for word in re.findall("[A-Za-z]+", layer_name) if is_cell or word not in PLAIN_WORDS
    ]
    return next((word for word in reversed(words) if word in ROLES or word in OTHERS), None)


def is_ashore(object_class: str | None, feature: Feature) -> bool:
    """Land areas bound the water, or lie under a canal. Land as a point or a line is an islet."""
    if object_class == "lndare":
        return isinstance(feature.shape, shapely.Polygon | shapely.MultiPolygon)
    return object_class == "morfac" and feature.attributes.get("catmor") == BOLLARD
