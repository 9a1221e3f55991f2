import numpy as np
import pytest

from tests.builders import meeting_document, sailed, scenario_of, ship_entry
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.simulation.campaign.conditions import usual_for
from vaarweg.simulation.campaign.generator import Generator
from vaarweg.simulation.campaign.set_up import Kind, vessel_and_waters
from vaarweg.simulation.campaign.witness import can_be_sailed
from vaarweg.simulation.campaign.workers import Job, sail

OWN_WATERS = """
origin = { lat = 52.0, lon = 5.0 }
route = [[15, 0], [15, 1500], [315, 2500]]
legs = [{ speed_mps = 2.5 }, { speed_mps = 2.0 }]
sources = [{ name = "gnss", url = "tcp://127.0.0.1:10110" }]
vessel = { name = "Kluut", mmsi = 244000001, length_m = 40, beam_m = 6, speed_mps = 3 }
"""
CROSSROADS = """
fairways = [
    { centreline = [[0, -300], [0, 1500], [390, 2800]], width_m = 70 },
    { centreline = [[-1500, 900], [1500, 900]], width_m = 60 },
]
"""
LAKE = "water = [{ outline = [[-90000, -500], [90000, -500], [90000, 3000], [-90000, 3000]] }]"


def generator(vessel="barge", own_waters=False, **changes):
    set_up = vessel_and_waters(str(vessel), own_waters)
    conditions = usual_for(set_up.vessel, changes.get("scale", 1))
    return Generator(set_up.model_copy(update={"conditions": conditions, **changes}))


@pytest.mark.parametrize("profile", Profile)
def test_every_kind_can_be_drawn_for_every_profile(profile):
    drawn = generator(profile)
    assert [scenario_of(drawn.document(seed)).name.split()[0] for seed in range(6)] == [
        k.title() for k in Kind
    ]


def test_a_seed_fixes_its_scenario():
    assert generator().document(7) == generator().document(7) != generator().document(13)


def test_ships_that_avoid_nothing_would_often_collide():
    def collide(document):
        ships = [ship | {"control": "scripted"} for ship in document["ships"][:2]]
        return sailed(scenario_of(document | {"ships": ships, "duration_s": 230}))[1].contacts

    assert sum(collide(generator().document(seed)) for seed in range(12)) >= 4


def test_a_scale_model_sails_the_same_encounter_by_froudes_law():
    full, model = (scenario_of(generator(scale=scale).document(5)) for scale in (1.0, 25.0))
    assert model.duration_s == pytest.approx(full.duration_s / 5)
    assert model.settings.wind.speed_mps == pytest.approx(full.settings.wind.speed_mps / 5)
    assert (model.settings.link.ais_intervals, model.settings.gnss.position_m) == (0.2, 0.02)
    for large, small in zip(full.settings.ships, model.settings.ships, strict=True):
        assert np.array(small.route) == pytest.approx(np.array(large.route) / 25, rel=1e-5)
        assert (small.speed_mps, small.response_s) == pytest.approx(
            (large.speed_mps / 5, large.response_s / 5)
        )
        assert (small.max_decel_mps2, small.dynamics) == (large.max_decel_mps2, large.dynamics)


@pytest.mark.parametrize(
    ("width_m", "other_start_m", "possible"), [(60, 450, True), (20, 450, False), (60, -330, False)]
)
def test_an_encounter_needs_the_water_and_the_time_to_keep_clear(width_m, other_start_m, possible):
    ships = [
        ship_entry("A", [[0, -450], [0, 250]]),
        ship_entry("B", [[0, other_start_m], [0, -1200]], control="scripted"),
    ]
    fairways = [{"centreline": [[0, -1500], [0, 1500]], "width_m": width_m}]
    assert can_be_sailed(scenario_of(meeting_document(ships=ships, fairways=fairways))) == possible


@pytest.mark.parametrize(("water", "kinds"), [(CROSSROADS, 3), (LAKE, 2), ("cross_track_m = 40", 2)])
def test_traffic_is_placed_along_the_own_route_which_keeps_its_limits(tmp_path, water, kinds):
    (tmp_path / "ship.toml").write_text(OWN_WATERS + water)
    drawn = generator(tmp_path / "ship.toml", own_waters=True)
    assert len({drawn.kind_of(seed) for seed in range(6)}) == kinds
    for seed in range(kinds):
        scenario = scenario_of(drawn.document(seed))
        own = scenario.settings.ships[0]
        assert own.name == "Kluut" and np.ptp(scenario.waterway.water.bounds) < 10_000
        assert [leg.speed_mps for leg in own.legs] == [2.5 if y < 1500 else 2.0 for _, y in own.route[:-1]]
        assert all(x == pytest.approx(15 + 0.3 * max(0, y - 1500), abs=0.01) for x, y in own.route)


def test_a_kind_that_the_route_does_not_have_is_refused(tmp_path):
    (tmp_path / "ship.toml").write_text(starter_config(Profile.LAUNCH))
    with pytest.raises(InputError, match="there can be: meeting, overtaking"):
        generator(tmp_path / "ship.toml", own_waters=True, kinds=(Kind.CROSSING,))


@pytest.mark.parametrize("seed", [500671, 500177], ids=["past a silent ship", "in a narrows"])
def test_runs_in_wind_that_leave_no_room_for_a_kept_plan_are_clean(seed):
    _, summary = sailed(scenario_of(generator().document(seed)))
    assert summary.faults == [] and summary.least_clearance_m > 4


@pytest.mark.parametrize("seed", [700132, 809602])
def test_a_barge_does_not_creep_into_a_silent_oncoming_ship_in_a_cross_wind(seed):
    score = sail(generator(), Job(seed, "fairway", keeps_report=False)).score
    assert score.clearance_m > 2
