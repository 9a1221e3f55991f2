import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from tests.charts import ALONG, CANAL, FRAME, chart_of, lay_out, union_of, write_geojson
from vaarweg.interfaces.charts import laid_out


@pytest.fixture
def draw(tmp_path):
    return lambda *features, name="chart": write_geojson(tmp_path / f"{name}.geojson", *features)


def section(fairway, east_m):
    """The north of its middle, and its width."""
    east, north = np.array(fairway.centreline).T
    order = east.argsort()
    return tuple(np.interp(east_m, east[order], np.array(x)[order]) for x in (north, fairway.width_m))


def length_m(fairway):
    return LineString(fairway.centreline).length


@pytest.mark.parametrize("gap_m", [0.0, 0.004, 0.08, -0.05])
def test_two_cells_join_with_no_bank_between_them(draw, gap_m):
    seam = [(1000 + 3 * np.sin(north / 3), north) for north in np.linspace(-20, 20, 57)]
    west = Polygon([(0, -20), *seam, (0, 20)])
    east = shapely.affinity.translate(CANAL.difference(west), gap_m)
    cells = [chart_of(draw((x, {"depth": d}), name=str(d))) for x, d in ((west, 3), (east, 4))]
    water, _ = laid_out(cells, FRAME, [ALONG], 500)
    assert {each.depth_m for each in water} == {3, 4}
    whole = union_of(water)
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
    assert whole.contains(box(900, -19.8, 1100, 19.8))


def test_a_thin_wall_stays(draw):
    water, _ = lay_out(draw(box(0, -20, 2000, 0), box(0, 0.5, 2000, 20)))
    assert not union_of(water).intersects(Point(1000, 0.25))


def test_where_areas_overlap_the_least_known_depth_holds(draw):
    water, _ = lay_out(draw(CANAL, (box(0, -20, 1000, 20), {"depth": 4}), (box(0, 0, 500, 20), {"depth": 1})))
    areas = {each.depth_m: union_of([each]).area for each in water}
    assert areas == pytest.approx({None: 40_000, 4: 30_000, 1: 10_000}, rel=1e-3)


def test_banks_keep_only_the_points_that_a_decimetre_needs(draw):
    pond = Point(0, 0).buffer(100, quad_segs=1000)
    (water,), _ = lay_out(draw(pond))
    assert Polygon(water.outline).hausdorff_distance(pond) < 0.11
    assert len(water.outline) <= 128
    assert all(round(x, 2) == x for point in water.outline for x in point)


def test_only_what_is_in_reach_is_laid_out_and_the_cut_is_no_bank(draw):
    far = (LineString([(0, 5000), (900, 5000)]), {"width": 20})
    path = draw(box(0, -100, 9000, 100), LineString([(0, 0), (9000, 0)]), far)
    water, (fairway,) = lay_out(path, reach_m=50)
    assert union_of(water).bounds == pytest.approx((0, -50, 2050, 50), abs=0.1)
    assert length_m(fairway) == pytest.approx(2050, abs=30)
    assert section(fairway, 1000) == pytest.approx((0, 200), abs=0.1)
    assert lay_out(path, routes=[[(0, -9000), (10, -9000)]]) == ([], [])


def test_a_chart_of_obstacles_is_cut_out_of_another(draw):
    posts = chart_of(draw(Point(500, 5), box(900, 10, 950, 30), name="posts"), obstacles=True)
    water = union_of(laid_out([chart_of(draw(CANAL)), posts], FRAME, [ALONG], 500)[0])
    assert water.area == pytest.approx(80_000 - 500 - 1, abs=0.5)


def test_canals_run_on_through_a_junction_with_their_own_widths(draw):
    arms = [((0, 0), 30), ((2000, 100), 12), ((1000, 500), 10), ((1050, -500), 10)]
    water, fairways = lay_out(draw(*((LineString([(1000, 0), end]), {"width": w}) for end, w in arms)))
    assert [round(length_m(each)) for each in fairways] == [2005, 1002]
    assert [section(fairways[0], east_m)[1] for east_m in (980, 1005)] == pytest.approx([30, 12], abs=0.2)
    assert union_of(water).contains(Point(500, 14.8))
    assert not union_of(water).contains(Point(500, 15.2))


def test_a_ring_canal_is_one_fairway(draw):
    corners = [(0, 0), (500, 0), (500, 500), (0, 500), (0, 0)]
    _, (ring,) = lay_out(draw(*((LineString(corners[k : k + 2]), {"width": 10}) for k in range(4))))
    assert length_m(ring) == pytest.approx(2000, abs=1)


def test_an_axis_is_centred_and_is_not_drawn_into_a_dock(draw):
    pieces = LineString([(0, 8), (700, 8)]), LineString([(2000, -5), (700, 8)])
    _, (fairway,) = lay_out(draw(CANAL, box(950, 0, 1050, 300), *pieces))
    for east_m in range(100, 2000, 50):
        assert section(fairway, east_m) == pytest.approx((0, 40), abs=0.3)


def test_an_axis_runs_straight_past_a_basin(draw):
    basin = Polygon([(700, 20), (900, 250), (1100, 250), (1300, 20)])
    _, (fairway,) = lay_out(draw(CANAL, basin, LineString(ALONG)))
    assert max(abs(north_m) for _, north_m in fairway.centreline) < 2


def test_a_pier_near_the_bank_makes_a_narrows_and_one_in_the_middle_does_not(draw):
    piers = shapely.union_all([box(499, 6, 501, 9), box(1490, -1, 1510, 1)])
    _, (fairway,) = lay_out(draw(CANAL.difference(piers), LineString(ALONG)))
    middle_m, width_m = section(fairway, 500)
    assert (middle_m, width_m) == pytest.approx((-7, 26), abs=1)
    assert section(fairway, 1500) == pytest.approx((0, 40), abs=0.3)


def test_a_shoal_along_the_bank_is_no_part_of_the_fairway(draw):
    _, (fairway,) = lay_out(draw((CANAL, {"depth": 4}), (box(0, 20, 2000, 60), {"depth": 0.5})))
    assert section(fairway, 1000) == pytest.approx((0, 40), abs=0.3)


@pytest.mark.parametrize(
    "routes",
    [
        [[(0, -10), (1200, -10)], [(2000, 10), (800, 10)]],
        [[(0, -10), (2000, -10), (2000, 10), (0, 10)]],
        [[(0, -15), (2000, 15)], [(500, 0), (500, 0), (900, 0)]],
    ],
)
def test_routes_that_share_water_with_no_axis_share_one_fairway(draw, routes):
    _, (fairway,) = lay_out(draw(CANAL), routes)
    assert length_m(fairway) == pytest.approx(2000, abs=30)
    assert section(fairway, 1000) == pytest.approx((0, 40), abs=0.5)


def test_a_derived_fairway_follows_a_bend(draw):
    bend = LineString([(300 * np.cos(a), 300 * np.sin(a)) for a in np.linspace(0, np.pi, 90)])
    _, (fairway,) = lay_out(draw(bend.buffer(25, cap_style="flat")), [list(bend.simplify(15).coords)])
    assert length_m(fairway) > 0.95 * bend.length
    assert shapely.distance(bend, shapely.points(fairway.centreline[2:-2])).max() < 2
    assert np.median(fairway.width_m) == pytest.approx(50, abs=1.5)


def test_a_derived_fairway_widens_in_wide_water_and_ends_at_a_lake(draw):
    _, (fairway,) = lay_out(draw(CANAL, box(500, -100, 1500, 100)))
    assert section(fairway, 1000) == pytest.approx((0, 200), abs=1)
    _, fairways = lay_out(draw(CANAL, box(700, -500, 1300, 500)))
    assert [length_m(each) for each in fairways] == pytest.approx([700, 700], abs=10)


def test_no_fairway_is_derived_on_a_lake_or_across_a_canal(draw):
    assert lay_out(draw(box(0, -30, 2000, 900)))[1] == []
    assert lay_out(draw(CANAL), [[(1000, -18), (1000, 18)]])[1] == []
