"""Turns what a real ship knew and decided into a run, so that it gets the same report as a simulated one."""

import math
from collections import Counter
from dataclasses import replace

from vaarweg.config.errors import InputError
from vaarweg.interfaces.ais.log import AisLog
from vaarweg.nautical.messages import AisReport, Dimensions, Intention, PositionReport, StaticReport
from vaarweg.onboard import events
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Beat, Event, Output, Reroute
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile, ShipSettings
from vaarweg.simulation.world.simulator import Run
from vaarweg.simulation.world.voyage import Voyage


class ReplayedVoyage:
    """Its times run from the ship's first fix."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._voyage = Voyage(core.passage, cooperative=True, due_to_arrive=False)
        self._on_ais: list[AisReport] = []
        self._claimed: list[AisReport] = []
        self._plan_asked: int | None = None  # the number of the last request for one
        self.start_s: float | None = None

    def note(self, event: Event, outputs: list[Output]) -> None:
        if isinstance(event, PositionReport | StaticReport):
            self._on_ais.append(event)
        elif isinstance(event, events.Heard):
            self._claimed += _as_reports(event.intention)
        elif isinstance(event, Beat) and event.fix and self.start_s is None:
            self.start_s = event.time_s
        elif isinstance(event, Reroute):
            self._voyage.passage, self._voyage.arrived = event.passage, False
        if self.start_s is None:
            return
        voyage, time_s = self._voyage, event.time_s - self.start_s
        if isinstance(event, Beat) and event.fix and (station := self._core.station):
            while len(voyage.states) <= time_s + 0.1 and not voyage.arrived:
                voyage.states.append(replace(event.fix, time_s=float(len(voyage.states))))
                voyage.stations.append(station)
                voyage.note_obstacles(self._core.decided)
                voyage.note_way(self._core)
                voyage.note_steering(self._core)
                voyage.arrived = self._core.mission.arrived
        if isinstance(event, events.Command) and event.action is events.Action.PROCEED:
            voyage.proceeds_s.append(time_s)
        if isinstance(event, events.Failed):
            voyage.note_failure(event, time_s, of_planner=event.number == self._plan_asked)
        for output in outputs:
            if isinstance(output, events.PlanRequest):
                self._plan_asked = output.number
            voyage.note(output, time_s)

    def as_run(self, recording: Recording, worker: Worker) -> Run:
        if self.start_s is None:
            raise InputError(f"{recording.name}: the ship never had a fix, so there is nothing to replay.")
        config, passage = recording.config, self._core.passage
        if passage in self._voyage.passage.stages:
            passage = self._voyage.passage  # the core has only the stages that are left
        ship = ShipSettings(
            route=config.route or [passage.start, passage.start.moved(0.0, 1.0)],
            **config.vessel.model_dump(include=set(ShipSettings.model_fields)),
        )
        settings = ScenarioFile(
            description="Replayed from a recording. Other ships are where the own ship heard them to be.",
            rules=config.rules,
            planner=config.planner,
            ships=[ship],
        )
        # A ship's intentions are more precise than its AIS, so they are used where we have them.
        cooperating = {config.vessel.mmsi, *(report.mmsi for report in self._claimed)}
        heard = [*self._claimed, *(report for report in self._on_ais if report.mmsi not in cooperating)]
        reports = [replace(each, time_s=each.time_s - self.start_s) for each in heard]
        reports.sort(key=lambda each: each.time_s)
        traffic = AisLog(reports, len(reports), Counter(), None)
        duration_s, rounds = self._voyage.states[-1].time_s, worker.planner.rounds
        scenario = Scenario(
            recording.name, settings, duration_s, passage.waterway, (passage,), worker, rounds, traffic
        )
        return Run(scenario, (self._voyage,), messages_sent=0, messages_lost=0)


def _as_reports(intention: Intention) -> list[AisReport]:
    track, hull, time_s = intention.track, intention.hull, float(intention.track.times[0])
    speed_mps = math.dist(track.position(0), track.position(1)) / float(track.times[1] - time_s)
    dimensions = Dimensions(hull.length_m / 2, hull.length_m / 2, hull.beam_m / 2, hull.beam_m / 2)
    heading = float(track.heading[0])
    return [
        StaticReport(time_s, intention.mmsi, intention.name, dimensions),
        PositionReport(time_s, intention.mmsi, track.position(0), speed_mps, heading, heading),
    ]
