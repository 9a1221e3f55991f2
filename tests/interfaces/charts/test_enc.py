import pytest
import shapely
from shapely import LineString, Point, box

from tests.charts import ALONG, CANAL, chart_of, lay_out, union_of, write_cell
from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts import inspect_chart, is_chart

WATER = ("DEPARE", CANAL, {"DRVAL1": 3.4})
PIER = ("PYLONS", box(990, 8, 1010, 12), {})
SECOND_PIER = ("PYLONS", box(490, 8, 510, 12), {})


def test_water_comes_from_both_spellings_of_depare_and_from_locks(tmp_path):
    inland, lock = (
        ("depare", box(2000, -20, 2100, 20), {"DRVAL1": 2.5}),
        ("lokbsn", box(2050, -6, 2200, 6), {}),
    )
    cell = write_cell(tmp_path / "CELL.000", WATER, inland, lock, ("LNDARE", box(0, 20, 2000, 90), {}))
    water, _ = lay_out(cell)
    areas = {each.depth_m: union_of([each]).area for each in water}
    assert areas == pytest.approx({3.4: 80_000, 2.5: 4000, None: 1200}, rel=0.005)
    assert is_chart(cell)
    assert inspect_chart(cell).water_area_m2 == pytest.approx(85_200, rel=0.001)


@pytest.mark.parametrize(
    ("feature", "is_solid"),
    [
        (PIER, True),
        (("MORFAC", Point(1000, 10), {"CATMOR": 1}), True),
        (("SLCONS", LineString([(900, 10), (1200, 10)]), {}), True),
        (("WRECKS", Point(1000, 10), {}), True),
        (("LNDARE", Point(1000, 10), {}), True),
        (("bridge", box(990, -30, 1010, 30), {}), False),
        (("MORFAC", Point(1000, 20), {"CATMOR": 3}), False),
        (("SLCONS", LineString([(0, 20), (2000, 20)]), {}), False),
    ],
)
def test_only_what_stands_in_the_water_is_cut_out(tmp_path, feature, is_solid):
    water = union_of(lay_out(write_cell(tmp_path / "CELL.000", WATER, feature))[0])
    assert water.contains(Point(1000, 10)) != is_solid
    assert is_solid or water.area == pytest.approx(CANAL.area, rel=0.003)


def test_a_wreck_with_a_depth_over_it_is_a_shoal(tmp_path):
    water, _ = lay_out(write_cell(tmp_path / "CELL.000", WATER, ("WRECKS", Point(700, 5), {"VALSOU": 1.2})))
    assert [each.depth_m for each in water if union_of([each]).contains(Point(700, 5))] == [1.2]


def test_a_margin_with_only_a_greatest_depth_may_have_none_at_all(tmp_path):
    margin = ("DEPARE", box(0, 20, 2000, 30), {"DRVAL1": "", "DRVAL2": 3.4})
    water, (fairway,) = lay_out(write_cell(tmp_path / "CELL.000", WATER, margin))
    assert {each.depth_m for each in water} == {0.0, 3.4}
    assert fairway.width_m == pytest.approx([40, 40], abs=0.1)


def test_the_axis_names_the_fairway(tmp_path):
    axis = ("wtwaxs", LineString(ALONG), {"OBJNAM": "Long Canal"})
    _, (fairway,) = lay_out(write_cell(tmp_path / "CELL.000", WATER, axis))
    assert fairway.name == "Long Canal"


@pytest.mark.parametrize("issued", [0, 4])
def test_updates_are_applied_to_a_new_or_a_reissued_cell(tmp_path, issued):
    cell = write_cell(tmp_path / "CELL.000", WATER, update=issued)
    for number, pier in enumerate((PIER, SECOND_PIER), start=issued + 1):
        write_cell(tmp_path / f"CELL.{number:03}", pier, update=number)
    assert shapely.get_num_interior_rings(union_of(lay_out(cell)[0])) == 2


def test_an_exchange_set_keeps_its_updates_in_folders(tmp_path):
    for number, feature in enumerate((WATER, PIER)):
        (tmp_path / str(number)).mkdir()
        write_cell(tmp_path / str(number) / f"CELL.{number:03}", feature, update=number)
    assert len(chart_of(tmp_path).obstacles) == 1


def test_a_missing_update_is_refused(tmp_path):
    write_cell(tmp_path / "CELL.002", PIER, update=2)
    with pytest.raises(InputError, match=r"update \.001 is missing"):
        chart_of(write_cell(tmp_path / "CELL.000", WATER))


@pytest.mark.parametrize("fault", ["edition", "garbage", "cut"])
def test_an_update_that_does_not_fit_is_refused(tmp_path, fault):
    update = write_cell(tmp_path / "CELL.001", PIER, update=1, edition=2 if fault == "edition" else 1)
    whole = update.read_bytes()
    update.write_bytes({"edition": whole, "garbage": b"Not found", "cut": whole[:-20]}[fault])
    with pytest.raises(InputError, match="damaged"):
        chart_of(write_cell(tmp_path / "CELL.000", WATER))


def test_a_cell_that_is_cut_short_is_refused(tmp_path):
    cell = write_cell(tmp_path / "CELL.000", WATER, PIER)
    cell.write_bytes(cell.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged"):
        chart_of(cell)
