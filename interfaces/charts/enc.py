"""What the object classes of S-57 and Inland ENC mean to a hull. Inland classes are spelt in lower case."""

import re
from enum import Enum, auto

import shapely

from vaarweg.interfaces.charts.chart import Feature


class FeatureRole(Enum):
    WATER = auto()
    AXIS = auto()
    OBSTACLE = auto()
    STRUCTURE = auto()


WATER = {"depare", "drgare", "unsare", "canals", "docare", "lokbsn", "lkbspt"}
FLOATING = {"ponton", "hulkes", "flodoc", "boyinb", "litflt", "litves", "oilbar"}
STRUCTURES = FLOATING | {"pylons", "morfac", "pilpnt", "slcons", "damcon", "causwy", "ofsplf"}
DANGERS = {"obstrn", "wrecks", "uwtroc", "marcul", "fshfac", "gridrn", "logpon", "lndare"}
MARKS = {kind + use for kind in ("bcn", "boy") for use in ("car", "isd", "lat", "saw", "spp", "wtw")}
ROLES = {"wtwaxs": FeatureRole.AXIS} | dict.fromkeys(WATER, FeatureRole.WATER)
ROLES |= dict.fromkeys(STRUCTURES | DANGERS | MARKS, FeatureRole.OBSTACLE)
CHAMBERS, CABLES = {"lokbsn", "lkbspt"}, {"cblohd", "pipohd", "convyr"}
ROLES |= dict.fromkeys(CABLES | {"bridge", "gatcon", "berths", "notmrk"}, FeatureRole.STRUCTURE)
# These lie over or beside the water, and must not be read as water when a cell is exported layer by layer.
ASHORE = {"buisgl", "buaare", "coalne", "lndrgn", "railwy", "roadwy"}
NAMED_AREAS = {"ctnare", "fairwy", "lakare", "resare", "rivers", "seaare", "wattur"}
OTHERS = ASHORE | NAMED_AREAS | {"depcnt", "covr", "nsys", "qual"}
# Not used, though they can forbid or endanger a passage.
LIMITING = {"ctnare", "resare", "mipare", "tunnel", "excnst", "feryrt", "rapids", "watfal", "soundg"}
LIMITING |= {"lg_sdm", "lg_vsp"}
HEADER, COVERAGE = "DSID", "m_covr"  # layers
PLAIN_WORDS = {"canals", "rivers"}  # in anybody's file names, unless they are in capitals
BOLLARD = 3  # of CATMOR


def class_in(layer_name: str, is_alone: bool) -> str | None:
    """The class that a layer is named after, as in "DEPARE" or "cell_wtwaxs".

    Among other layers "east_bridge" holds bridge decks. Alone, it is a chart of the water by that bridge.
    """
    plain = PLAIN_WORDS | {"bridge", "berths"} if is_alone else PLAIN_WORDS
    words = [x.lower() for x in re.findall("[A-Za-z]+", layer_name) if x.isupper() or x.lower() not in plain]
    return next((word for word in reversed(words) if word in ROLES or word in OTHERS), None)


def is_ashore(object_class: str | None, feature: Feature) -> bool:
    """Land areas bound the water, or lie under a canal. Land as a point or a line is an islet."""
    if object_class == "lndare":
        return isinstance(feature.shape, shapely.Polygon | shapely.MultiPolygon)
    return object_class == "morfac" and feature.attributes.get("catmor") == BOLLARD
