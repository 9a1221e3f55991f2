"""Measures the shipped `netherlands` regions against Rijkswaterstaat's network of centre lines.

    python scripts/measure_regions.py Vaarwegvakken.shp

The network is the Nationaal Wegenbestand's Vaarwegvakken. Reading it needs pyogrio.
"""

import math
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer

from vaarweg.config.regime import Regime
from vaarweg.config.regions.drawing import draw
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.waters import Waters
from vaarweg.traffic_rules.regions import Atlas

STEP_M = 50
OFF_CENTRE_M = {"Boven-Rijn": 170, "Waal": 150, "Lek": 100}  # about half the water's width
OFF_CENTRE_ELSEWHERE_M = 60
KAMPEN_BRIDGE_KM = 108.4  # in the network's own count, which starts again on each route
HEUSDEN_KM = 195.886
# Each river: the network's routes, how far along them, and the law's kilometres at its two ends.
RIVERS = {
    "Boven-Rijn": ("rpr", "101", 0, 9.456, (857.68, 867.46)),
    "Waal": ("rpr", "101", 9.456, 94.16, (867.46, 952.5)),
    "Pannerdensch Kanaal": ("rpr", "103", 0, 11.331, (867.46, 878.6)),
    "Neder-Rijn": ("rpr", "103", 11.331, 59.355, None),
    "Lek": ("rpr", "103", 59.355, 120.378, None),
    "Geldersche IJssel": ("ijssel_maas", "084", 0, KAMPEN_BRIDGE_KM, (878.6, 995.5)),
    "Maas": ("ijssel_maas", "150", 0, HEUSDEN_KM, None),
}
NEDER_RIJN_AND_LEK = (11.331, 120.378), (878.6, 989.2)
CANALS_ON_RIVER_ROUTES = re.compile("Julianakanaal|Lateraalkanaal|Voorhavens")
MAAS_ON_OTHER_ROUTES = re.compile(r"^(Afgesneden )?Maas$|Stuwkanaal te (Belfeld|Sambeek|Grave|Lith)")
RHINE_WEIRS = re.compile("Stuwkanaal te (Driel|Amerongen|Hagestein)")
HARBOURS = re.compile("(?<!voor)haven|plas", re.IGNORECASE)  # which go with their river
SEA = re.compile("VSS|Noordzeekust|Voorzorgsgebied|Scheepvaartzone|NCP", re.IGNORECASE)
BUILT = re.compile(r"kanaal|sluis|haven\b(?! Doekegat)", re.IGNORECASE)
FRAME = LocalFrame(52.15, 5.39)


class Sample(NamedTuple):
    name: str
    route: str
    km: float
    length_m: float
    place: Point
    heading: float


def samples_of(path: Path) -> Iterator[Sample]:
    about, _, lines, columns = pyogrio.raw.read(path)
    table = dict(zip(about["fields"], columns, strict=True))
    to_wgs84 = Transformer.from_crs(about["crs"], "EPSG:4326", always_xy=True)
    for i, line in enumerate(shapely.from_wkb(lines)):
        shares = np.linspace(0, 1, math.ceil(line.length / STEP_M) + 1)
        points = shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))
        places = [FRAME.to_local(lat, lon) for lon, lat in zip(*to_wgs84.transform(*points.T), strict=True)]
        kms = np.interp(shares, (0, 1), (table["BEGKM"][i], table["ENDKM"][i]))
        for (one, other), km in zip(pairwise(places), (kms[1:] + kms[:-1]) / 2, strict=True):
            heading, length_m = math.atan2(*np.subtract(other, one)), math.dist(one, other)
            middle = one.moved(heading, length_m / 2)
            yield Sample(table["VWG_NAAM"][i] or "", table["VRT_CODE"][i], km, length_m, middle, heading)


def kind_of(waters: Waters) -> str:
    return "ijssel_maas" if waters.ijssel_maas else waters.rules


def river_of(sample: Sample) -> str | None:
    for river, (_, route, start_km, end_km, _) in RIVERS.items():
        if sample.route == route and start_km <= sample.km <= end_km:
            return None if CANALS_ON_RIVER_ROUTES.search(sample.name) else river
    return "Maas" if MAAS_ON_OTHER_ROUTES.search(sample.name) else None


def print_river(river: str, samples: list[Sample], atlas: Atlas) -> None:
    kind, route, start_km, end_km, legal = RIVERS[river]
    lengths_m = [each.length_m for each in samples]
    off_m = OFF_CENTRE_M.get(river, OFF_CENTRE_ELSEWHERE_M)
    centre, port, starboard = (
        np.array([kind_of(atlas.waters_at(each.place.moved(each.heading, 0, side))) for each in samples])
        == kind
        for side in (0, -off_m, off_m)
    )
    found = [(each, atlas.waters_at(each.place)) for each in samples if each.route == route]
    found = [(each, waters) for each, waters in found if waters.km is not None]
    turns = [abs(math.degrees(wrap(waters.downstream - each.heading))) for each, waters in found]
    scale = NEDER_RIJN_AND_LEK if river in ("Neder-Rijn", "Lek") else ((start_km, end_km), legal)
    errors = [abs(waters.km - np.interp(each.km, *scale)) for each, waters in found if scale[1]]
    print(
        f"{river}: {sum(lengths_m) / 1000:.0f} km, right on the centre line "
        f"{np.average(centre, weights=lengths_m):.1%} and {off_m} m to both sides "
        f"{np.average(port & starboard, weights=lengths_m):.1%}; downstream off by "
        f"{np.median(turns):.0f} degrees, at most {max(turns):.0f}"
        + (f"; km off by {np.median(errors):.1f}, at most {max(errors):.1f}" if errors else "")
    )
    missed = {(each.route, round(each.km)) for each, right in zip(samples, centre, strict=True) if not right}
    if missed:
        print("    missed at " + ", ".join(f"km {km} of route {code}" for code, km in sorted(missed)))


def print_boundaries(samples: list[Sample], atlas: Atlas) -> None:
    for place, river, at_its_end in (
        ("Woudrichem", "Waal", True),
        ("Krimpen", "Lek", True),
        ("IJsselkop", "Geldersche IJssel", False),
        ("Kampen", "Geldersche IJssel", True),
        ("Heusden", "Maas", True),
    ):
        kind, route, _, end_km, _ = RIVERS[river]
        along = [each for each in samples if each.route == route]
        kms = [each.km for each in along if kind_of(atlas.waters_at(each.place)) == kind]
        late_km = max(kms) - end_km if at_its_end else min(kms) - min(each.km for each in along)
        print(f"Boundary at {place}: {1000 * late_km:+.0f} m downstream, to within {STEP_M} m")


def print_others(title: str, samples: list[Sample], atlas: Atlas, wrong: set[str]) -> None:
    metres = Counter[str]()
    for each in samples:
        if kind_of(atlas.waters_at(each.place)) in wrong:
            metres[each.name] += round(each.length_m)
    total_m = sum(each.length_m for each in samples)
    print(
        f"\n{title}: {metres.total() / 1000:.1f} of {total_m / 1000:.0f} km, {metres.total() / total_m:.2%}"
    )
    print("; ".join(f"{name} {length_m} m" for name, length_m in metres.most_common(40)))


def main(path: Path) -> None:
    regime = Regime.model_validate({"regions": "netherlands"})
    atlas, samples = Atlas(draw(regime.regions), regime.rules, FRAME), list(samples_of(path))
    for river in RIVERS:
        print_river(river, [each for each in samples if river_of(each) == river], atlas)
    print_boundaries(samples, atlas)
    others = [each for each in samples if river_of(each) is None and not RHINE_WEIRS.search(each.name)]
    inland = [each for each in others if not SEA.search(each.name)]
    canals = [each for each in inland if not HARBOURS.search(each.name)]
    harbours = [each for each in inland if HARBOURS.search(each.name)]
    print_others("Other waterways given the RPR", canals, atlas, {"rpr"})
    print_others("Other waterways given BPR 6.05", canals, atlas, {"ijssel_maas"})
    print_others("Harbours and lakes given the RPR", harbours, atlas, {"rpr"})
    built = [each for each in inland if BUILT.search(each.name)]
    print_others("Canals, locks and harbours given the COLREGs", built, atlas, {"colregs"})
    print_others(
        "Sea routes not given the COLREGs", [s for s in others if SEA.search(s.name)], atlas, {"bpr"}
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
