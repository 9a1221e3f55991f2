"""Sails a scenario on a virtual clock. A ship knows only what its sensors and the link deliver."""

import math
import random
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaarweg.guidance import los
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.scans import Cloud
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard import events
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Action, Alarm, Beat, Command, Event, Mode, ModeChanged, Tick
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.onboard.missions.placeholder import NoRoute
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.scenarios.followers import arrive_with
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.scenarios.scenario_file import ShipSettings
from vaarweg.simulation.world.dynamics import YAW_LAG_SHARE, Ship
from vaarweg.simulation.world.hulls import launch
from vaarweg.simulation.world.instruments import EXACT, Instruments, Receiver
from vaarweg.simulation.world.keepers import Keeper, Lights
from vaarweg.simulation.world.lidar import Lidar, Scenery
from vaarweg.simulation.world.link import Link
from vaarweg.simulation.world.sensor_noise import SensorNoise
from vaarweg.simulation.world.transponder import TRANSPONDERS
from vaarweg.simulation.world.voyage import Voyage
from vaarweg.simulation.world.wind import wind_of


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    voyages: tuple[Voyage, ...]
    messages_sent: int
    messages_lost: int


class Participant:
    def __init__(
        self,
        passage: Passage,
        core: Core | None,
        chance: random.Random,
        ship: Ship | None = None,
        ais_intervals: float = 1.0,
        ais_class: str = "A",
    ) -> None:
        cruising = Fix(0.0, passage.start, passage.line.direction_at(0.0), passage.vessel.speed_mps)
        self.passage, self.core = passage, core
        self.ship = ship or Ship(passage.vessel, passage.waterway, cruising)
        start = self.ship.state
        self.transponder = TRANSPONDERS[ais_class](self.ship, chance, ais_intervals)
        self.voyage = Voyage(passage, cooperative=core is not None, due_to_arrive=core is not None)
        self.station = passage.locate(start.position, None)
        self.order = Order(0.0, None, start.speed_mps)
        self.lidars: list[Lidar] = []
        self.leader: int | None = None
        self.instruments: Instruments | None = None  # without them its core is told the truth
        self.leeway = 0.0
        self.keeper: Keeper | None = None

    def fix(self) -> Fix | None:
        return self.instruments.fix(self.ship) if self.instruments else self.ship.state

    def record(self) -> None:
        if self.core and self.leader is None and self.core.passage is not self.passage:  # the next stage
            self.passage = self.core.passage
            self.station = self.passage.locate(self.ship.state.position, None)
        self.station = self.passage.locate(self.ship.state.position, self.station)
        self.voyage.states.append(self.ship.state)
        self.voyage.stations.append(self.station)
        self.voyage.note_obstacles(self.core.decided if self.core else None)
        self.voyage.note_way(self.core)
        self.voyage.note_steering(self.core)
        if not (self.core and self.passage.ends_at_rest):
            self.voyage.arrived = self.leader is None and self.station.along_m >= self.passage.line.length_m
        elif self.core.mission.arrived and not self.voyage.arrived:
            self.voyage.arrived, self.voyage.lay_from_s = True, self.ship.state.time_s

    @property
    def leaves(self) -> bool:
        """At its last waypoint, unless it is to hold there."""
        return bool(self.core and self.core.mission.arrived and not self.passage.ends_at_rest)

    def follow_script(self) -> None:
        state = self.ship.state
        self.station = self.passage.locate(state.position, self.station)
        if self.passage.vessel.blue_sign:
            lane = self.passage.lane(self.station.along_m)
            self.transponder.blue_sign = lane is not None and lane.on_port_side
        if any(self.ship.blown):  # the skipper knows the wind
            state = replace(state, leeway_mps=self.ship.blown.seen_from(Point(0.0, 0.0), state.heading)[1])
        heading = los.heading_for(self.passage, state, self.station, offset_m=0.0)
        here_m = np.array([self.station.along_m])
        speed_mps = self.passage.top_speeds_mps(here_m) - self.passage.current(here_m)[0]
        self.order = Order(state.time_s, heading, float(speed_mps[0]))


class Simulator:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        chance = random.Random(scenario.settings.seed)
        self._link = Link(scenario.settings.link, chance)
        noise = scenario.settings.sensor_noise
        self._noise = SensorNoise(noise, scenario.settings.seed) if noise else None
        self._wind, self._lights = wind_of(scenario.settings), Lights(scenario.settings)
        self._recorded = deque(scenario.traffic.reports if scenario.traffic else ())
        self._everyone: list[Participant] = []
        self._workers: dict[int, Worker] = {}
        for ship, passage in zip(scenario.settings.ships, scenario.passages, strict=True):
            self._everyone.append(self._participant(ship, passage, chance))
            self._disturb(ship, self._everyone[-1])
        self._under_way = {each.passage.vessel.mmsi: each for each in self._everyone}
        longest_step_s = min(
            min(YAW_LAG_SHARE * p.vessel.response_s, p.tuning.patience_periods * p.tuning.period_s)
            for p in scenario.passages
        )
        self._steps_per_s: int = 2 ** max(0, math.ceil(-math.log2(longest_step_s)))

    def _participant(self, ship: ShipSettings, passage: Passage, chance: random.Random) -> Participant:
        scenario, vessel, hull = self._scenario, passage.vessel, launch(self._scenario, ship, passage)
        intervals = scenario.settings.link.ais_intervals
        if ship.control == "scripted":
            return Participant(passage, None, chance, hull, intervals, ship.ais_class)
        planner, self._workers[vessel.mmsi], rounds = scenario.planner_of(ship)
        leader = scenario.settings.leader_of(ship)
        known = NoRoute(vessel, passage.waterway) if leader else passage
        core = Core(known, rounds, scenario.law, planner, ship.lidars, leader)
        each = Participant(passage, core, chance, hull, intervals, ship.ais_class)
        each.lidars = [
            Lidar(lidar, (scenario.settings.seed, vessel.mmsi, k)) for k, lidar in enumerate(ship.lidars)
        ]
        each.leader, each.keeper = leader, Keeper(scenario.settings)
        return each

    def _disturb(self, ship: ShipSettings, each: Participant) -> None:
        settings, gnss = self._scenario.settings, self._scenario.settings.gnss
        seed, each.leeway = f"{settings.seed} {each.passage.vessel.mmsi}", ship.leeway
        if gnss:
            each.transponder.receiver = Receiver(gnss, f"ais {seed}")
        if self._wind:
            each.ship.feel_wind(self._wind.drift_at(0.0, each.leeway), for_s=math.inf)
        if each.core and (gnss or self._wind or ship.dynamics):
            each.instruments = Instruments(each.passage, Receiver(gnss or EXACT, f"gnss {seed}"))

    def _record(self) -> None:
        """A ship leaves the run when it arrives, and its followers with it."""
        for each in self._under_way.values():
            each.record()
        for mmsi, each in list(self._under_way.items()):
            if each.voyage.arrived and each.leader is None and not each.passage.ends_at_rest:
                followers = [other.voyage for other in self._under_way.values() if other.leader == mmsi]
                arrive_with(each.voyage, followers)
                for voyage in (each.voyage, *followers):
                    del self._under_way[voyage.passage.vessel.mmsi]

    def run(self, on_progress: Callable[[float], None] | None = None) -> Run:
        for sender in self._everyone:
            for report in sender.transponder.already_heard():
                self._tell_all(report)
        waited_for = [each for each in self._everyone if each.core] or self._everyone
        for second in range(math.floor(self._scenario.duration_s) + 1):
            self._record()
            if not any(each.passage.vessel.mmsi in self._under_way for each in waited_for):
                break
            for step in range(self._steps_per_s):
                self._step(second + step / self._steps_per_s, second + (step + 1) / self._steps_per_s)
            if on_progress:
                on_progress(min(each.station.along_m / each.passage.line.length_m for each in waited_for))
        voyages = tuple(each.voyage for each in self._everyone)
        return Run(self._scenario, voyages, self._link.sent, self._link.lost)

    def _step(self, now_s: float, next_s: float) -> None:
        while self._recorded and self._recorded[0].time_s <= now_s:
            self._tell_all(self._recorded.popleft())
        for light in self._lights.changes(now_s):
            self._tell_all(light)
        for each in self._under_way.values():
            for report in each.transponder.due():
                self._link.send(report, self._listeners())
            self._beat(each)
            self._scan(each)
        self._deliver(now_s)
        for each in self._under_way.values():
            self.tell(each, Tick(now_s))
            self._engage(each)  # a follower has only now taken its leader's route
        self._deliver(now_s)
        for each in self._under_way.values():
            if each.core is None:
                each.follow_script()
            if self._wind:
                each.ship.feel_wind(self._wind.drift_at(now_s, each.leeway), next_s - now_s)
            each.ship.advance(each.order, next_s)

    def _beat(self, each: Participant) -> None:
        now_s, fix = each.ship.state.time_s, each.fix()
        self.tell(each, Beat(now_s, fix, fix is not None, poor_visibility=self._scenario.law.poor_visibility))
        self._engage(each)
        if each.core and each.keeper and each.keeper.lets_pass(each.core, now_s):
            self.tell(each, Command(now_s, Action.PROCEED))
            each.voyage.proceeds_s.append(now_s)

    def _engage(self, each: Participant) -> None:
        """The skipper does so whenever the ship allows it, and steers by its advice meanwhile."""
        supervisor = each.core.supervisor if each.core else None
        if supervisor and supervisor.engagement.mode is not Mode.ENGAGED and not supervisor.refusals():
            self.tell(each, Command(each.ship.state.time_s, Action.ENGAGE))

    def tell(self, to: Participant, event: Event) -> None:
        """Hand an event to a ship's core, and carry out what comes of it. Requests are answered in line."""
        if self._noise:
            event = self._noise.blurred(event)
        for output in to.core.handle(event) if to.core else ():
            if isinstance(output, Intention | ModeChanged | Alarm) and to.leaves:
                continue
            match output:
                case Order():
                    to.order = output
                case Intention():
                    self._link.send(output, self._listeners())
                case events.PlanRequest() | events.RulingRequest():
                    self.tell(to, self._answer(to, output))
                case events.Signalled():
                    to.transponder.blue_sign = output.blue_sign
            to.voyage.note(output, event.time_s)

    def _answer(self, to: Participant, request: events.Request) -> events.Answer:
        began_s, of_planner = time.process_time(), isinstance(request, events.PlanRequest)
        answer = self._workers[to.passage.vessel.mmsi].answer(request, to.ship.state.time_s)
        if of_planner:
            to.voyage.planning_cpu_s.append(time.process_time() - began_s)
        if isinstance(answer, events.Failed):
            to.voyage.note_failure(answer, answer.time_s, of_planner)
        return answer

    def _scan(self, own: Participant) -> None:
        for lidar in own.lidars:
            if lidar.is_due(own.ship.state.time_s):
                others = [each.ship for each in self._under_way.values() if each is not own]
                hulls = ((ship.vessel.hull, ship.state) for ship in others)
                walls = self._scenery.around(own.ship.state, lidar.reach_m, hulls)
                self.see(own, lidar, lidar.sweep(own.ship.state, walls))

    def see(self, own: Participant, lidar: Lidar, cloud: Cloud) -> None:
        self.tell(own, thinned(cloud, lidar.settings, own.passage.vessel.hull))

    @cached_property
    def _scenery(self) -> Scenery:
        return Scenery(self._scenario.waterway, self._scenario.objects)

    def _tell_all(self, event: Event) -> None:
        for each in self._under_way.values():
            self.tell(each, event)

    def _deliver(self, now_s: float) -> None:
        for mmsi, event in self._link.deliveries(now_s):
            if mmsi in self._under_way:
                self.tell(self._under_way[mmsi], event)

    def _listeners(self) -> list[int]:
        return [mmsi for mmsi, each in self._under_way.items() if each.core]


def simulate(scenario: Scenario, on_progress: Callable[[float], None] | None = None) -> Run:
    """The same scenario and seed give the same run."""
    return Simulator(scenario).run(on_progress)
