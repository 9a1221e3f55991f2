"""Runs the chain beside each trip of a log. The skipper steers, so the advice changes nothing."""

import cmath
import gc
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard import events
from vaarweg.onboard.assembly.parts import rounds_of, worker_of
from vaarweg.onboard.assembly.regions import law_of
from vaarweg.onboard.core import Core
from vaarweg.onboard.navigation.filter import as_vector
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.simulation.shadow.diary import Diary
from vaarweg.simulation.shadow.own_ship import OwnShip, Trip, suggestions
from vaarweg.simulation.shadow.passages import ASSUMED_WIDTH_M, passages_of
from vaarweg.simulation.shadow.set_up import SetUp
from vaarweg.simulation.shadow.summary_file import Episode, ShadowSummary
from vaarweg.simulation.shadow.traffic import HEARD_BEFORE_S, Traffic

PLANNER = "fairway"  # the others order thrust or need a convoy, and give a skipper no advice
SHORTEST_CYCLE_S = 2.0
MOST_REMEMBERED = 50_000  # reports, for the start of the next trip
MOST_SKETCHES = 500


class Shadow:
    def __init__(self, path: Path, mmsi: int | None, config: ShipConfig | None, chart: Path | None) -> None:
        """Raises InputError."""
        self._path, self._own = path, OwnShip(path, mmsi)
        self._set_up = set_up = SetUp(self._own, config, chart)
        self._traffic, self._law = Traffic(path, set_up.frame), law_of(set_up.regime, set_up.frame)
        self._worker = worker_of(set_up.regime, PLANNER)
        self._heard: deque[AisReport] = deque(maxlen=MOST_REMEMBERED)

    def run(self, on_progress: Callable[[float], None] = lambda share: None) -> ShadowSummary:
        set_up, episodes = self._set_up, list[Episode]()
        sailed_s = uncharted_s = left_out_s = run_m = 0.0
        for whole in self._own.trips(set_up.frame):
            vessel, offset_m = set_up.vessel()
            for trip, passage, charted in passages_of(whole, vessel, set_up.water_around):
                if passage is None:
                    left_out_s += trip.duration_s
                    continue
                for episode in self._beside(trip, passage, offset_m, on_progress):
                    episode.sketch *= len(episodes) < MOST_SKETCHES
                    episodes.append(episode)
                gc.collect()  # a core refers to itself, and those of past trips would pile up
                sailed_s, uncharted_s = (
                    sailed_s + trip.duration_s,
                    uncharted_s + trip.duration_s * (not charted),
                )
                run_m += float(np.hypot(np.diff(trip.east), np.diff(trip.north)).sum())
        self._note(sailed_s, uncharted_s, left_out_s, len(episodes))
        vessel, kinds = set_up.vessel()[0], [said.kind for each in episodes for said in each.said]
        return ShadowSummary(
            name=vessel.name,
            mmsi=self._own.mmsi,
            length_m=vessel.hull.length_m,
            beam_m=vessel.hull.beam_m,
            rules=set_up.regime.rules,
            hours=round(sailed_s / 3600, 4),
            distance_km=round(run_m / 1000, 2),
            encounters=sum(each.is_encounter for each in episodes),
            advice=kinds.count("advice"),
            alarms=kinds.count("alarm"),
            notes=[*set_up.notes, *self._traffic.notes],
            skipped=dict(self._traffic.skipped + self._own.skipped),
            episodes=sorted(episodes, key=lambda each: each.said[0].time),
        )

    def _beside(
        self,
        trip: Trip,
        passage: Passage,
        offset_m: tuple[float, float],
        on_progress: Callable[[float], None],
    ) -> Iterator[Episode]:
        core = Core(passage, rounds_of(PLANNER), self._law, PLANNER, controls=Controls.NONE)
        diary, step_s = Diary(core, trip, self._set_up.frame), max(passage.tuning.period_s, SHORTEST_CYCLE_S)
        for report in self._heard:
            core.handle(report)
        for now_s in np.arange(step_s * np.ceil(trip.times[0] / step_s), trip.times[-1], step_s).tolist():
            for report in self._traffic.until(now_s):
                self._heard.append(report)
                core.handle(report)
            while self._heard and self._heard[0].time_s < now_s - HEARD_BEFORE_S:
                self._heard.popleft()
            fix, poor = _fix(trip, passage, offset_m, now_s), self._law.poor_visibility
            waiting: deque[events.Event] = deque(
                [events.Beat(now_s, fix, poor_visibility=poor), events.Tick(now_s)]
            )
            while waiting:
                for output in core.handle(waiting.popleft()):
                    if isinstance(output, events.PlanRequest | events.RulingRequest):
                        waiting.append(self._worker.answer(output, now_s))
                    elif isinstance(output, events.Alarm) and output.active:
                        yield diary.note_alarm(output)
            if core.decided:
                yield from diary.note_cycle(core.decided)
            on_progress(self._traffic.share_read)
        yield from diary.end()

    def _note(self, sailed_s: float, uncharted_s: float, left_out_s: float, episodes: int) -> None:
        note = self._set_up.note
        if not sailed_s:
            others = suggestions(self._path)
            note("The ship does not sail in this log." + f" Try --mmsi with one of: {others}." * bool(others))
        if uncharted_s:
            note(
                f"There is no chart for {uncharted_s / sailed_s:.0%} of the time. The water is then taken "
                f"to be {ASSUMED_WIDTH_M:.0f} m wide, with the ship in the middle, so advice may point at "
                "the bank. Give --chart."
            )
        if left_out_s:
            note(f"For {left_out_s:.0f} s the ship manoeuvred too tightly for a route. That is left out.")
        if episodes > MOST_SKETCHES:
            note(f"Only the first {MOST_SKETCHES} entries have a drawing.")


def _fix(trip: Trip, passage: Passage, offset_m: tuple[float, float], now_s: float) -> Fix:
    """The course through the water stands in for the heading."""
    antenna, course, speed_mps = trip.at(now_s)
    velocity = cmath.rect(speed_mps, course) - as_vector(passage.waterway.current_at(antenna))
    heading = cmath.phase(velocity) % cmath.tau
    return Fix(now_s, antenna.moved(heading, *offset_m), heading, abs(velocity))


def shadow(
    path: Path,
    mmsi: int | None,
    config: ShipConfig | None,
    chart: Path | None,
    on_progress: Callable[[float], None],
) -> ShadowSummary:
    """Raises InputError."""
    try:
        return Shadow(path, mmsi, config, chart).run(on_progress)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Name a log of NMEA or AIS.") from None
