from dataclasses import replace

import numpy as np
import pytest

from vaarweg.config.documents import load
from vaarweg.simulation.demo.scene import SCENE, load_scene
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import prepare, time_alone_s
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile
from vaarweg.simulation.world.simulator import simulate


@pytest.fixture(scope="module")
def scene():
    return load_scene()


def test_every_route_is_afloat_and_outlasts_the_scene_by_more_than_a_plan(scene):
    for passage in scene.passages:
        places = passage.line.place(np.arange(0, passage.line.length_m, 20.0))
        assert scene.waterway.afloat(passage.vessel.hull, *places).all()
        assert time_alone_s(passage) > scene.duration_s + passage.tuning.horizon_s


def test_the_scene_opens_with_encounters_and_no_alarm(scene):
    run = simulate(replace(scene, duration_s=60))

    assert sum(any(duty.time_s < 10 for duty in voyage.duties) for voyage in run.voyages) >= 3
    assert summarise(Hindsight(run)).contacts == 0
    assert [
        each.text for v in run.voyages for each in v.notices if each.topic in ("alarm", "last_moment")
    ] == []


def test_a_ship_alone_sails_its_route_through_the_lock_and_needs_no_other_plan():
    settings = load(SCENE, ScenarioFile)
    ships = [ship for ship in settings.ships if ship.name == "Zilvermeeuw"]
    (voyage,) = simulate(
        prepare(settings.model_copy(update={"ships": ships, "duration_s": 520}), SCENE)
    ).voyages

    assert {each.source for each in voyage.decisions} == {"route"}
    assert len(voyage.proceeds_s) == 2 and voyage.states[-1].position.north_m < -100
