"""Routes and cells come back as they were written."""

from collections import Counter
from itertools import groupby, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, box

from tests.charts import CANAL, OBJECTS, chart_of, write_cell
from tests.interfaces.routes.test_formats import garmin, kml, placemark, zipped
from vaarweg.interfaces.charts import inspect_chart
from vaarweg.interfaces.charts.records import MARITIME_CODES, is_cancellation, recode
from vaarweg.interfaces.routes import read_route

PLACE = st.tuples(st.integers(-8_000_000, 8_000_000), st.integers(-17_900_000, 17_900_000))
PLACES = st.lists(PLACE.map(lambda x: (x[0] / 1e5, x[1] / 1e5)), min_size=2, max_size=12, unique=True)
CUTS = st.sets(st.integers(0, 11))


def pieces(places, cuts):
    ends = sorted({0, len(places) - 1} | {cut for cut in cuts if cut < len(places)})
    return [places[start : end + 1] for start, end in pairwise(ends)]


def read(folders, content):
    path = folders.getbasetemp() / "route"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return [(each.lat_deg, each.lon_deg) for each in read_route(path).waypoints]


@given(PLACES, CUTS, st.sampled_from([" ", "\n", "\r\n\t"]), st.booleans())
def test_kml_gives_its_line_however_it_is_cut_spaced_and_packed(tmp_path_factory, places, cuts, gap, packed):
    text = kml(*(placemark("a", "LineString", x) for x in pieces(places, cuts))).replace(" ", gap)
    assert read(tmp_path_factory, zipped(kml=text) if packed else text) == places


@given(PLACES, CUTS, st.booleans())
def test_garmin_gives_its_path_whichever_points_are_route_points(tmp_path_factory, places, cuts, with_ends):
    legs = "".join(garmin(x[0], x if with_ends else x[1:-1]) for x in pieces(places, cuts))
    assert read(tmp_path_factory, f"<gpx><rte>{legs}{garmin(places[-1], [])}</rte></gpx>") == places


@given(st.lists(st.sampled_from(sorted(OBJECTS)), max_size=6), st.integers(0, 100))
def test_recoding_counts_each_feature_and_changes_only_its_class(tmp_path_factory, kinds, edition):
    path = tmp_path_factory.getbasetemp() / "CELL.000"
    original = write_cell(path, *((x, Point(0, 0), {}) for x in kinds), edition=edition).read_bytes()
    recode(data := bytearray(original), classes := {})
    codes = [OBJECTS[each] for each in kinds]
    assert Counter(classes.values()) == Counter(MARITIME_CODES.get(code, code) for code in codes)
    changes = sum(differs for differs, _ in groupby(a != b for a, b in zip(data, original, strict=True)))
    assert changes == sum(code in MARITIME_CODES for code in codes)
    assert is_cancellation(original) == (edition == 0)


@settings(max_examples=8)
@given(st.integers(1, 6), st.integers(100, 1900), st.booleans())
def test_a_coarse_cell_adds_no_water_within_a_detailed_one(tmp_path_factory, usage, end_m, is_first):
    folder = tmp_path_factory.mktemp("cells")
    fine = ("DEPARE", box(0, -5, end_m, 5), {}), ("M_COVR", box(0, -50, end_m, 50), {"CATCOV": 1})
    write_cell(folder / "B.000", *fine)
    write_cell(folder / ("A.000" if is_first else "C.000"), ("DEPARE", CANAL, {}), usage=usage)
    assert abs(inspect_chart(folder).water_area_m2 - (80_000 - 30 * end_m)) < 100
    assert len(chart_of(folder).warnings) == 1
