import json
from datetime import UTC, datetime

import numpy as np
import pytest

from vaarweg.config.errors import InputError
from vaarweg.guidance.constraints.gathering import speed_range_mps
from vaarweg.guidance.planning import Situation
from vaarweg.interfaces.placing import load_ship
from vaarweg.interfaces.routes import read_route
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.assembly.parts import passage_of
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world.simulator import simulate

BOAT = {"name": "Fuut", "mmsi": 244000001, "length_m": 12, "beam_m": 4, "speed_mps": 3.0}
DEPARTURE = datetime(2027, 3, 1, 8, tzinfo=UTC)


def sailed_m(folder, stations_m, due_s):
    path = folder / "timed.json"
    timed = {"route": [[0, each] for each in stations_m], "legs": [{"due_s": each} for each in due_s]}
    path.write_text(
        json.dumps({"ships": [BOAT | timed | {"at_rest": True, "cross_track_m": 30}], "duration_s": 400})
    )
    return np.array([each.along_m for each in simulate(load_scenario(path)).voyages[0].stations])


def passage_aboard(folder, **settings):
    (folder / "route.csv").write_text("latitude,longitude,due (min)\n52.0,4.0,\n52.001,4.0,2\n")
    ship = {
        "vessel": BOAT,
        "route": "route.csv",
        "sources": [{"name": "gps", "url": "tcp://127.0.0.1:10110"}],
    }
    (folder / "ship.json").write_text(json.dumps(ship | {"cross_track_m": 30} | settings))
    return passage_of(load_ship(folder / "ship.json"))


def test_a_ship_waits_where_its_route_does_and_is_not_early(tmp_path):
    stations_m, due_s = [0, 100, 100, 200], [80, 140, 220]
    along_m = sailed_m(tmp_path, stations_m, due_s)
    ahead_m = along_m - np.interp(np.arange(len(along_m)), [0, *due_s], stations_m)
    assert ahead_m.max() < 1.5
    assert len(along_m) == pytest.approx(220, abs=6)


def test_a_ship_catches_up_after_a_leg_that_is_too_fast_for_it(tmp_path):
    along_m = sailed_m(tmp_path, [0, 100, 250, 300], [10, 150, 200])
    assert along_m[10] < 30
    assert along_m[150] == pytest.approx(250, abs=2)


def test_times_that_run_backwards_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"legs\[1\].due_s: should be later"):
        sailed_m(tmp_path, [0, 100, 200], [80, 70])


@pytest.mark.parametrize(("since_s", "speed_mps"), [(-30, 0.0), (0, 0.0), (10, 2.04), (60, 3.0)])
def test_aboard_the_times_count_from_the_departure(tmp_path, since_s, speed_mps):
    passage, now_s = (
        passage_aboard(tmp_path, departure=DEPARTURE.isoformat()),
        DEPARTURE.timestamp() + since_s,
    )
    fix, station = Fix(now_s, passage.start, 0.0, 0.0), passage.locate(passage.start, None)
    situation = Situation(passage, fix, station, now_s + np.arange(5.0), (), None)
    assert speed_range_mps(situation)[1][0] == pytest.approx(speed_mps, abs=0.01)


def test_aboard_a_timed_route_with_no_departure_is_refused(tmp_path):
    with pytest.raises(InputError, match="is timed, so say when"):
        passage_aboard(tmp_path)


def test_a_wait_in_a_route_file_is_kept(tmp_path):
    rows = "latitude,longitude,due (s)", "52.0,4.0,20", "52.001,4.0,90", "52.001,4.0,120", "52.002,4.0,200"
    (tmp_path / "route.csv").write_text("\n".join(rows))
    assert [each.due_s for each in read_route(tmp_path / "route.csv").waypoints] == [None, 20, 90, 120, 200]
