import re
import tomllib

import pytest
from pydantic import BaseModel

from vaarweg.commands.init import init
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.waterway import Waterway


@pytest.mark.parametrize(("profile", "length_m"), [("model-boat", 2), ("launch", 12), ("barge", 67)])
def test_each_profile_can_sail_its_route_and_cannot_steer_yet(tmp_path, profile, length_m):
    init(Profile(profile), tmp_path / "ship.toml", mmsi=244123456)
    config = load_ship(tmp_path / "ship.toml")
    waterway = Waterway([each.fairway() for each in config.fairways])
    passage = Passage(config.vessel.vessel(1), [Point(*point) for point in config.route], waterway)
    assert (passage.vessel.hull.length_m, passage.vessel.mmsi) == (length_m, 244123456)
    assert passage.follows_starboard_side(0.0)
    assert (config.autopilot, config.ais.send_intentions_to) == (None, None)


def test_with_the_comments_switched_on_every_key_is_there(tmp_path):
    path = tmp_path / "ship.toml"
    init(out=path)
    path.write_text(re.sub(r"(?m)^# (\w+ = |\[+[\w.]+\]+$)", r"\1", path.read_text()))
    text = path.read_text()
    path.write_text(re.sub(r"(?m)^chart = .*", "", text))
    assert path.read_text() != text
    config = load_ship(path)
    config.model_fields_set.update(("chart", "legs", "water"))  # these come from files
    assert "`follows = " in text
    config.model_fields_set.add("follows")  # in place of the route
    assert "`destination = " in text
    config.model_fields_set.add("destination")  # likewise
    for table in "bridges", "cables", "locks", "berths", "marks":  # which mostly come from the chart
        assert f"[[{table}]]" in text
        config.model_fields_set.add(table)
    assert "`keep_course = " in text and "[sources.signalk]" in text
    config.model_fields_set.add("keep_course")  # in place of the route and the water
    config.sources[0].model_fields_set.add("signalk")
    config.sources[0].model_fields_set.add("mavlink")  # of another kind of source
    config.lidars[0].model_fields_set.update(("topic", "mavlink", "component"))  # likewise
    for other_kinds in "modbus", "mavlink", "controller":  # which an NMEA autopilot refuses
        assert f"[autopilot.{other_kinds}]" in text
        config.autopilot.model_fields_set.add(other_kinds)
    tables = [value for _, value in config if isinstance(value, BaseModel)]
    for table in config, *tables, *config.sources, *config.lidars, *config.fairways:
        assert table.model_fields_set == set(type(table).model_fields)
    assert set(re.findall(r'"\w+://([^:"]+)', path.read_text())) == {"127.0.0.1"}


@pytest.mark.parametrize("name", ["007", "true", 'De "Hoop" \\ $mmsi', "A\n[mqtt]", "Zeeëgel ⚓🚢", "a\x7fb"])
def test_a_name_stays_text(tmp_path, name):
    init(out=tmp_path / "ship.toml", name=name)
    assert tomllib.loads((tmp_path / "ship.toml").read_text(encoding="utf-8"))["vessel"]["name"] == name


def test_an_existing_file_is_kept(tmp_path):
    (tmp_path / "ship.toml").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        init(out=tmp_path / "ship.toml")
    assert (tmp_path / "ship.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("ship.toml", {"mmsi": 0}, "mmsi: should be greater"),
        ("ship.toml", {"name": " "}, "name: "),
        ("ship.conf", {}, "should end in .toml"),
        ("absent/ship.toml", {}, "cannot be written"),
    ],
)
def test_bad_input_leaves_no_file(tmp_path, file, options, message):
    with pytest.raises(InputError, match=message):
        init(out=tmp_path / file, **options)
    assert not list(tmp_path.iterdir())
