"""What the wheelhouse tells a skipper who does as it says, three seconds late."""

import json
import math
import re
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
import shapely

from tests.builders import passage, scenario_of, ship_entry
from tests.sea import Sea
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.events import Action, Beat, Tick
from vaarweg.onboard.missions.present_course import CourseLine
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.onboard.supervision.alarms import KINDS
from vaarweg.onboard.wheelhouse.chart import Square
from vaarweg.onboard.wheelhouse.instruction import Do
from vaarweg.onboard.wheelhouse.reasons import Why
from vaarweg.onboard.wheelhouse.server import PAGE
from vaarweg.onboard.wheelhouse.view import Viewer

LATE_S = 3
BARGE = {"length_m": 67, "beam_m": 8.2, "air_draught_m": 5}


def viewer_of(sea):
    return Viewer(sea.core, LocalFrame(52, 5), Signaller(None, lambda: 0.0, lambda: False))


def voyage(route, **water):
    return scenario_of({"ships": [ship_entry("A", route, **BARGE)], **water}).passages[0]


class Skipper:
    def __init__(self, voyage):
        self.sea, self.views, self.hulls = Sea(voyage, engaged=False), [], []
        self._viewer = viewer_of(self.sea)

    def sail(self, seconds, alba_at=None):
        sea = self.sea
        for _ in range(seconds):
            state = sea.ship.state
            if alba_at and len(self.views) % 5 == 0:
                sea.tell(StaticReport(state.time_s, 2, "ALBA", Dimensions(30, 30, 4, 4)))
                sea.tell(PositionReport(state.time_s, 2, alba_at(len(self.views)), 3.0, math.pi, math.pi))
            sea.tell(Beat(state.time_s, state))
            sea.tell(Tick(state.time_s))
            self.views.append(view := self._viewer.view(state.time_s))
            self.hulls.append(
                sea.ship.vessel.hull.outlines(*np.array([[*state.position, state.heading]]).T)[0]
            )
            told, current_mps = self.views[-LATE_S - 1 :][0].instruction, view.own.speed_mps - state.speed_mps
            sea.ship.advance(
                Order(0, math.radians(told.heading_deg), told.speed_mps - current_mps), state.time_s + 1
            )
        return view

    def phases(self):
        said = ((view.instruction.do, view.instruction.reason.why) for view in self.views)
        return [(*words, len(list(run))) for words, run in groupby(said)]


def test_it_slows_the_ship_for_one_that_has_the_narrows_first_and_the_words_hold_still():
    line = [[0, y] for y in (-1200, -220, -60, 60, 220, 2200)]
    river = {"centreline": line, "width_m": [64, 64, 18, 18, 64, 64], "current_mps": -0.3}
    route = [[15, -700], [15, -380], [0, -170], [0, 170], [15, 380], [15, 1500]]
    skipper = Skipper(voyage(route, fairways=[river]))
    last = skipper.sail(400, lambda time_s: Point(-3, 600 - 3 * time_s))

    early = skipper.views[15].instruction
    assert (early.do, early.reason.why, early.reason.ship) == (Do.SLOW, Why.NARROWS_THEIRS, "ALBA")
    assert early.by_hand and round(3.6 * early.speed_mps, 1) in (4, 5, 6, 7)
    alba = [shapely.box(-7, 570 - 3 * k, 1, 630 - 3 * k) for k in range(400)]
    assert shapely.distance(skipper.hulls, alba).min() > 6 and last.own.at[1] > 0
    assert shapely.contains(skipper.sea.core.passage.waterway.water, skipper.hulls).all()
    assert len(skipper.phases()) <= 14 and min(lasts_s for *_, lasts_s in skipper.phases()[:-1]) >= 2


def test_it_brings_the_ship_to_rest_before_a_lock_and_on_again_after_the_green():
    lock = {"name": "Born", "gates": [{"line": [[-30, y], [30, y]]} for y in (100, 230)]}
    canal = {"centreline": [[0, -3000], [0, 3000]], "width_m": 30}
    skipper = Skipper(voyage([[0, -300], [0, 1900]], fairways=[canal], locks=[lock]))
    view = skipper.sail(220)
    assert [do for do, why, _ in skipper.phases() if why is Why.NO_GREEN][-3:] == [Do.SLOW, Do.STOP, Do.WAIT]
    assert len(skipper.phases()) <= 6 and abs(view.own.speed_mps) < 0.05
    assert view.instruction.reason.place.name == view.proceed.place.name == "Born"
    assert view.next_place.state == "closed"
    assert view.next_place.distance_m == pytest.approx(100 - 67 / 2 - view.own.at[1], abs=2)

    assert skipper.sea.command(Action.PROCEED).accepted
    view = skipper.sail(10)
    assert (view.instruction.do, view.next_place.state, view.proceed) == (Do.SPEED_UP, "green", None)
    sheet = Square(skipper.sea.core.passage, Point(0, 0)).sheet(with_route=True)
    assert [each.at[1] for each in sheet.structures if each.light in view.green] == pytest.approx([100])
    assert skipper.sail(100).next_place.state == "closed"  # the far gate


def test_with_no_route_it_says_that_it_has_no_chart_and_still_names_the_ship_to_avoid():
    skipper = Skipper(CourseLine(passage().vessel, Point(0, 0), 0.0))
    skipper.sea.ship.state = replace(skipper.sea.ship.state, speed_mps=2.5)
    view = skipper.sail(15)
    assert (view.no_chart, view.instruction.do, view.instruction.reason.why) == (
        True,
        Do.KEEP,
        Why.PRESENT_COURSE,
    )
    assert list(view.cannot_engage) == ["route"]
    told = skipper.sail(25, lambda time_s: Point(0, 600 - 3 * time_s)).instruction
    assert told.reason.ship == "ALBA" and 3 < told.heading_deg < 90


def test_without_a_position_it_gives_no_advice_and_draws_nothing():
    sea = Sea(passage(), engaged=False).meet((20, 300), math.pi).sail(9)
    viewer = viewer_of(sea)
    assert [ship.name for ship in viewer.view(10.0).ships] == ["FUUT"]
    view = viewer.view(sea.sail(1, fix=None, has_position=False).ship.state.time_s)
    assert (view.instruction.do, view.instruction.reason.why) == (Do.NO_ADVICE, Why.NO_POSITION)
    assert (view.instruction.heading_deg, view.own, view.ships, view.plan) == (None, None, None, [])


@pytest.mark.parametrize("throttle", [True, False])
def test_a_stop_is_the_skippers_work_on_a_ship_with_no_throttle(throttle):
    sea = Sea(passage(), throttle=throttle)
    sea.command(Action.STOP)
    told = viewer_of(sea).view(sea.sail(2).ship.state.time_s).instruction
    assert (told.do, told.reason.why, told.by_hand) == (Do.STOP, Why.SAFE_STOP, not throttle)


def words_in(language):
    return json.loads((PAGE / "words" / f"{language}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("language", ["nl", "de", "fr"])
def test_every_alarm_and_every_sentence_is_translated(language):
    """For a new alarm, add a line to each file in onboard/wheelhouse/page/words."""

    def gaps(book):
        return {
            (part, key): set(re.findall(r"{\w+}", text)) for part in book for key, text in book[part].items()
        }

    english, words = words_in("en"), words_in(language)
    assert set(words.pop("alarms")) == set(KINDS)
    assert gaps(words) == gaps(english)
    assert set(english["do"]) == set(english["doing"]) == set(Do) and set(english["why"]) == set(Why)
