"""Sails a scenario in real time, with each cooperative ship steered over its own socket."""

import asyncio
import math
import random
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Self

from vaarweg.config.autopilots.controller import Drive
from vaarweg.config.errors import InputError
from vaarweg.config.settings import Origin
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.messages import AisReport, PositionReport
from vaarweg.nautical.vessel import Fix, Order, Thrust
from vaarweg.onboard.service.clock import Clock, steady_utc
from vaarweg.simulation.desk.aivdm import aivdm, class_b_aivdm
from vaarweg.simulation.desk.broadcasts import Broadcaster
from vaarweg.simulation.desk.devices import NMEA, Device, Installation, Tables, device_at
from vaarweg.simulation.desk.gear import Gear, NmeaDevice, keep
from vaarweg.simulation.desk.lidar_device import LidarDevice
from vaarweg.simulation.desk.playback import Playback
from vaarweg.simulation.desk.server import Multiplexer
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.scenarios.scenario_file import ShipSettings
from vaarweg.simulation.world.driven_boat import DrivenBoat
from vaarweg.simulation.world.dynamics import YAW_LAG_SHARE
from vaarweg.simulation.world.hulls import launch
from vaarweg.simulation.world.lidar import Scenery
from vaarweg.simulation.world.simulator import Participant
from vaarweg.simulation.world.thruster_boat import ThrusterBoat
from vaarweg.simulation.world.transponder import TRANSPONDERS, ClassBTransponder
from vaarweg.simulation.world.wind import wind_of

DEFAULT_ORIGIN = Origin(lat=52.55, lon=5.2)  # open water, in the Markermeer
STEP_S = 0.2


class Desk:
    """Times in `states` and `orders` are those of `now_s`. The ships do not move until `start`."""

    def __init__(
        self,
        scenario: Scenario,
        first_port: int = 0,
        clock: Clock | None = None,
        autopilot: str = NMEA,
        drive: Drive | None = None,
    ) -> None:
        """`clock` gives Unix seconds, and must keep pace with the event loop's. Raises InputError."""
        if drive and autopilot == NMEA:
            raise InputError("drive: an NMEA autopilot takes no levers. Choose another autopilot.")
        self.scenario, self.origin = scenario, scenario.settings.origin or DEFAULT_ORIGIN
        self.frame, self._first_port = self.origin.frame(), first_port
        chance = random.Random(scenario.settings.seed)
        self._everyone = {
            ship.name: Participant(
                passage, None, chance, launch(scenario, ship, passage), 1.0, ship.ais_class
            )
            for ship, passage in zip(scenario.settings.ships, scenario.passages, strict=True)
        }
        steered = [ship for ship in scenario.settings.ships if ship.control == "cooperative"]
        self._gear = {ship.name: Gear(ship.speed_mps) for ship in steered}
        self._networks = {
            name: Multiplexer(partial(self._hear, name), partial(self._greeting, name)) for name in self._gear
        }
        self._class_b = {
            each.ship.vessel.mmsi
            for each in self._everyone.values()
            if isinstance(each.transponder, ClassBTransponder)
        }
        self.broadcasters = {
            ship.name: Broadcaster(self._everyone[ship.name].ship.vessel.mmsi, ship.ais_class == "A")
            for ship in steered
        }
        self._playback = Playback(scenario.traffic.reports if scenario.traffic else ())
        self._wind, self._leeways = wind_of(scenario.settings), {ship.name: ship.leeway for ship in steered}
        self._clock = clock or steady_utc()
        self._opened_s, self._stepped_s = self._clock(), 0.0
        self._closing = AsyncExitStack()
        self.started_s: float | None = None
        self.ports: dict[str, int] = {}
        self.tables: dict[str, Tables] = {}  # what each device needs in its ship's configuration
        self.devices = {ship.name: self._fit(ship, autopilot, drive, chance) for ship in steered}
        self.ships = {name: each.ship for name, each in self._everyone.items()}
        self.states: dict[str, list[Fix]] = {name: [ship.state] for name, ship in self.ships.items()}
        self.orders = {name: gear.received for name, gear in self._gear.items()}
        self.lidars = {ship.name: self._fit_lidars(ship) for ship in steered if ship.lidars}

    def _fit_lidars(self, ship: ShipSettings) -> list[LidarDevice]:
        scenery = Scenery(self.scenario.waterway, self.scenario.objects)
        seed = self.scenario.settings.seed, self.ships[ship.name].vessel.mmsi
        return [LidarDevice(lidar, scenery, (*seed, k)) for k, lidar in enumerate(ship.lidars)]

    def _fit(self, ship: ShipSettings, autopilot: str, drive: Drive | None, chance: random.Random) -> Device:
        each = self._everyone[ship.name]
        if drive and not isinstance(each.ship, ThrusterBoat):
            each.ship = DrivenBoat(each.ship.vessel, each.passage.waterway, each.ship.state, drive)
            each.transponder = TRANSPONDERS[ship.ais_class](each.ship, chance)
        aboard = Installation(each.ship, drive, self.frame, lambda: self.now_s)
        if autopilot == NMEA:
            return NmeaDevice(aboard, self._gear[ship.name], self._networks[ship.name])
        return device_at(aboard, autopilot)

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as closing:
            for number, (name, network) in enumerate(self._networks.items()):
                closing.push_async_callback(network.close)
                port, self.devices[name].port = self._ports_of(number, self.devices[name])
                self.ports[name] = await network.open(port)
            for name, device in self.devices.items():
                closing.push_async_callback(device.close)
                self.tables[name] = await device.open()
                self._tell(name, self._already_heard(name))
            self._closing = closing.pop_all()
        self._sailing = asyncio.create_task(self._sail())
        return self

    def _ports_of(self, number: int, device: Device) -> tuple[int, int]:
        """Of a ship's NMEA network and of its steering gear. Every ship's sensors come first."""
        if not self._first_port:
            return 0, 0
        port = self._first_port + number
        return (0, port) if device.replaces_instruments else (port, port + len(self.devices))

    async def __aexit__(self, *_: object) -> None:
        self._sailing.cancel()
        async with self._closing:
            with suppress(asyncio.CancelledError):
                await self._sailing

    @property
    def now_s(self) -> float:
        """Since the desk was made."""
        return self._clock() - self._opened_s

    def start(self) -> None:
        if self.started_s is None:
            self.started_s = self._stepped_s

    def mute(self, name: str, *sentence_types: str) -> None:
        """Withhold RMC, HDT, ROT, HTD or VDM from the ship's daemon. With none named, everything."""
        self._networks[name].muted.update(sentence_types or [""])

    def unmute(self, name: str) -> None:
        self._networks[name].muted.clear()

    def introduce(self, name: str) -> None:
        """Sends the ship every other ship's size and position now, as on connecting."""
        self._networks[name].send(self._greeting(name))
        self._tell(name, self._already_heard(name))

    def take_over(self, name: str) -> None:
        """Someone takes the helm and holds the course. The device says so, and orders have no effect."""
        self.devices[name].take_over()

    def hand_back(self, name: str) -> None:
        self.devices[name].hand_back()

    def steer_by_hand(self, name: str, heading: float, speed_mps: float) -> None:
        """A skipper turns the autopilot's knob and sets the throttle. It expires like any other order."""
        self._gear[name].set_by_hand(self.now_s, heading, speed_mps)

    async def _sail(self) -> None:
        while True:
            # Unix seconds are coarse: without the extra millisecond a step could be taken twice.
            await asyncio.sleep(STEP_S - self.now_s % STEP_S + 1e-3)
            self._stepped_s, at = self.now_s, datetime.fromtimestamp(self._clock(), UTC)
            reports = [] if self.started_s is None else self._playback.due(self._stepped_s - self.started_s)
            for name, each in self._everyone.items():
                if self._wind and name in self._leeways:
                    each.ship.feel_wind(self._wind.drift_at(self._stepped_s, self._leeways[name]), STEP_S)
                self._advance(each, self.devices.get(name))
                keep(self.states[name], each.ship.state)
                reports += each.transponder.due()
            if self._is_black:
                reports = []
            heard = [(report.mmsi, self._aivdm(report)) for report in reports]
            for name, network in self._networks.items():
                own = self.ships[name].vessel.mmsi
                others = [line for mmsi, lines in heard if mmsi != own for line in lines]
                network.send(self._instruments(name, at) + others)
                self._tell(name, [report for report in reports if report.mmsi != own])
            self._scan()

    @property
    def _is_black(self) -> bool:
        link = self.scenario.settings.link
        return self.started_s is not None and link.is_black(self._stepped_s - self.started_s)

    def _tell(self, name: str, traffic: list[AisReport]) -> None:
        device = self.devices[name]
        device.report([each for each in traffic if device.hears_class_b or each.mmsi not in self._class_b])

    def _scan(self) -> None:
        sailed_s = 0.0 if self.started_s is None else self._stepped_s - self.started_s
        for name, lidars in self.lidars.items():
            others = [(ship.vessel.hull, ship.state) for other, ship in self.ships.items() if other != name]
            for lidar in lidars:
                lidar.scan(self.ships[name].state, sailed_s, others)

    def _advance(self, each: Participant, device: Device | None) -> None:
        ship = each.ship
        if self.started_s is None:
            ship.state = replace(ship.state, time_s=self._stepped_s)
        while ship.state.time_s < self._stepped_s:
            demand = device.demand_at(ship.state.time_s) if device else _scripted(each)
            to_s = min(self._stepped_s, ship.state.time_s + YAW_LAG_SHARE * ship.vessel.response_s)
            if isinstance(demand, Order):
                if device and demand.heading is not None:  # which is from true north
                    north = self.frame.north_at(ship.state.position)
                    demand = replace(demand, heading=demand.heading + north)
                ship.advance(demand, to_s)
            elif isinstance(ship, ThrusterBoat):
                ship.advance(Order(to_s, None, 0.0, Thrust(demand.port, demand.starboard)), to_s)
            else:
                assert isinstance(ship, DrivenBoat)
                ship.drive(demand, to_s)

    def _instruments(self, name: str, at: datetime) -> list[str]:
        ship, gear = self.ships[name], self._gear[name]
        state, velocity = ship.state, ship.ground_velocity
        north = self.frame.north_at(state.position)
        speed_mps, course = math.hypot(*velocity), math.atan2(*velocity) - north
        return [
            sentences.hdt(state.heading - north),
            sentences.rot(ship.rate_of_turn),
            sentences.rmc(at, *self.frame.to_wgs84(state.position), speed_mps, course),
            gear.status(state.time_s, state.heading - north),
        ]

    def _greeting(self, name: str) -> list[str]:
        return [line for report in self._already_heard(name) for line in self._aivdm(report)]

    def _already_heard(self, name: str) -> list[AisReport]:
        others = (each.transponder for other, each in self._everyone.items() if other != name)
        reports = [report for transponder in others for report in transponder.already_heard()]
        return [*reports, *self._playback.statics]

    def _aivdm(self, report: AisReport) -> list[str]:
        sent = self.frame.from_true_north(report) if isinstance(report, PositionReport) else report
        return (class_b_aivdm if report.mmsi in self._class_b else aivdm)(sent, self.frame)

    def _hear(self, name: str, line: str) -> None:
        self._gear[name].hear(self.now_s, line)
        answer, heard = self.broadcasters[name].hear(line)
        for other, network in self._networks.items() if answer else ():
            network.send(answer if other == name else [] if self._is_black else heard)


def _scripted(each: Participant) -> Order:
    if each.station.along_m >= each.passage.line.length_m:
        return replace(each.order, heading=None, speed_mps=0.0)
    each.follow_script()
    return each.order
