"""All that a screen shows at one moment. Places are metres east and north, and headings are on that plane."""

import hashlib
import math
from typing import Protocol

import numpy as np
from pydantic import BaseModel

from vaarweg.guidance.planning import Neighbour
from vaarweg.interfaces.fleet.reports import ReportedSound
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import compass_deg
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Alarm, Level, Mode, Source
from vaarweg.onboard.missions.present_course import KeepCourse
from vaarweg.onboard.supervision.alarms import KINDS, AlarmSound
from vaarweg.onboard.supervision.way_ahead import opening, way_ahead
from vaarweg.onboard.wheelhouse.chart import Outline, outline
from vaarweg.onboard.wheelhouse.instruction import Instruction, Instructor
from vaarweg.onboard.wheelhouse.places import NextPlace, Place, next_place, place_at

MOST_SHIPS = 60
PLAN_POINTS = 25
VECTOR_S = 60.0
STALE_AFTER_S = 30.0
SOUND_SHOWN_S = 20.0


class SignalState(Protocol):
    @property
    def relayed(self) -> bool: ...

    def last_sound(self, now_s: float) -> ReportedSound | None: ...


class OwnShip(BaseModel):
    at: tuple[float, float]
    heading: float
    heading_deg: float  # true
    speed_mps: float  # over the ground
    turn_deg_per_min: float


class OtherShip(BaseModel):
    name: str | None  # None for what only a lidar sees
    at: tuple[float, float]
    heading: float
    length_m: float
    beam_m: float
    track: Outline
    stale: bool
    blue_sign: bool


class ShownAlarm(BaseModel):
    code: str
    level: Level
    advice: str
    detail: str
    active: bool
    sound: AlarmSound  # silent once it is acknowledged


class Proceeding(BaseModel):
    id: str
    place: Place | None  # None for a wait that the route asks


class View(BaseModel):
    id: str = ""  # a command names the view on which it was given
    sheet: str | None = None
    name: str
    length_m: float
    beam_m: float
    reach_m: float
    mode: Mode
    has_throttle: bool
    cannot_engage: dict[str, str]
    instruction: Instruction
    own: OwnShip | None
    plan: Outline
    plan_is_fallback: bool
    ships: list[OtherShip] | None  # None when there is no plan, and so no picture of the traffic
    ships_left_out: int
    no_chart: bool  # it knows no banks, so no water is drawn
    next_place: NextPlace | None
    green: list[str]
    red: list[str]
    proceed: Proceeding | None
    blue_sign: bool
    signals_relayed: bool
    sound: ReportedSound | None
    alarms: list[ShownAlarm]


class Viewer:
    def __init__(self, core: Core, frame: LocalFrame, signals: SignalState) -> None:
        self._core, self._frame, self._signals = core, frame, signals
        self._instructor = Instructor(core, frame)

    def view(self, now_s: float) -> View:
        core, supervisor, vessel = self._core, self._core.supervisor, self._core.passage.vessel
        fix, way, sound = supervisor.beat.fix, way_ahead(core.mission, None), self._signals.last_sound(now_s)
        decided, sounding = core.decided if fix else None, supervisor.panel.unacknowledged
        plan, ships = [], list[Neighbour]()
        if fix and decided:
            track = decided.plan.track.at(np.linspace(now_s, decided.plan.track.times[-1], PLAN_POINTS))
            plan = outline(np.column_stack((track.east, track.north)))
            ships = sorted(
                decided.situation.each_once, key=lambda x: math.dist(x.track.position(0), fix.position)
            )
        return View(
            name=vessel.name,
            length_m=vessel.hull.length_m,
            beam_m=vessel.hull.beam_m,
            reach_m=round(core.passage.reach_m, 1),
            mode=supervisor.engagement.mode,
            has_throttle=supervisor.has_throttle,
            cannot_engage={fault.value: reason for fault, reason in supervisor.refusals().items()},
            instruction=self._instructor.instruction(now_s),
            own=self._own(fix) if fix else None,
            plan=plan,
            plan_is_fallback=bool(decided and decided.source is Source.FALLBACK),
            ships=[self._other(ship, now_s) for ship in ships[:MOST_SHIPS]] if decided else None,
            ships_left_out=len(ships[MOST_SHIPS:]) + core.tracker.picture.left_out,
            no_chart=isinstance(core.mission, KeepCourse),
            next_place=next_place(core.mission, now_s) if fix else None,
            green=list(way.green),
            red=list(way.red),
            proceed=self.proceeding(now_s),
            blue_sign=bool(core.rules.blue_sign),
            signals_relayed=self._signals.relayed,
            sound=sound if sound and sound.age_s <= SOUND_SHOWN_S else None,
            alarms=[_shown(alarm, alarm.name in sounding) for alarm in supervisor.panel.shown],
        )

    def proceeding(self, now_s: float) -> Proceeding | None:
        mission, passage, station = self._core.mission, self._core.passage, self._core.station
        if not (station and (opens := opening(mission, now_s))):
            return None
        closure = (
            None if mission.pauses_for_s else mission.greens.next_to_open(passage, station.along_m, now_s)
        )
        digest = hashlib.sha256(repr(opens.key).encode()).hexdigest()[:20]
        return Proceeding(id=digest, place=place_at(passage, closure.touch_m) if closure else None)

    def _own(self, fix: Fix) -> OwnShip:
        current = self._core.passage.waterway.current_at(fix.position)
        current_mps = current[0] * math.sin(fix.heading) + current[1] * math.cos(fix.heading)
        return OwnShip(
            at=fix.position,
            heading=fix.heading,
            heading_deg=compass_deg(fix.heading - self._frame.north_at(fix.position)),
            speed_mps=round(fix.speed_mps + fix.drift_mps + current_mps, 2),
            turn_deg_per_min=round(60 * math.degrees(fix.rate_of_turn), 1),
        )

    def _other(self, ship: Neighbour, now_s: float) -> OtherShip:
        picture, track = self._core.tracker.picture, ship.track.at(now_s + np.linspace(0.0, VECTOR_S, 7))
        points = outline(np.column_stack((track.east, track.north)))
        return OtherShip(
            name=None if ship.obstacle else picture.name_of(ship.mmsi),
            at=points[0],
            heading=round(float(track.heading[0]), 3),
            length_m=ship.hull.length_m,
            beam_m=ship.hull.beam_m,
            track=points,
            stale=ship.age_s > STALE_AFTER_S and not ship.fixed,
            blue_sign=picture.shows_blue_sign(ship.mmsi),
        )


def _shown(alarm: Alarm, sounds: bool) -> ShownAlarm:
    kind = KINDS[alarm.name]
    return ShownAlarm(
        code=alarm.name,
        level=alarm.level,
        advice=kind.advice,
        detail=alarm.text.removeprefix(f"{kind.advice}: "),
        active=alarm.active,
        sound=kind.sound if sounds else AlarmSound.SILENT,
    )
