"""Whether an encounter can be sailed safely, shown by simple manoeuvres that use no planner."""

import math
from collections.abc import Sequence
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.hulls import Hull, Sweeps, separation
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.world.wind import sway_mps

MOMENTS = 240
REACTS_AFTER_RESPONSES = 3.0
POWER_SHARE = 0.6  # of the ship's acceleration and braking
SIDESTEP_SLOPE = 1 / 10
SIDESTEP_BEAMS = (0.0, 1.5, -1.5, 3.0, -3.0, 4.5, -4.5)
SLOWED_TO = (0.6, 0.3, 0.0)  # of the cruising speed
SLOWED_FOR = (0.15, 0.3, 0.45)  # of the run
CLEAR_BEAMS = 1.0  # of the wider ship
LEAST_SPEED_IN_DRIFTS = 3.0  # in a wind a ship keeps this many times the speed at which it would drift


class Drift(NamedTuple):
    at_rest_mps: float  # beam on
    towards: float


class Options(NamedTuple):
    """Indexed [manoeuvre, moment]."""

    passage: Passage
    east: Floats
    north: Floats
    heading: Floats
    under_way: Flags

    def only(self, some: Flags | list[int]) -> "Options":
        poses = self.east[some], self.north[some], self.heading[some]
        return Options(self.passage, *poses, self.under_way[some])

    @property
    def hull(self) -> Hull:
        return self.passage.vessel.hull

    @property
    def sweeps(self) -> Sweeps:
        return Sweeps.along(self.east, self.north, self.heading, self.hull.length_m, self.hull.beam_m)


def can_be_sailed(scenario: Scenario) -> bool:
    """In some order, each cooperative ship has a sidestep and a slowing that clear the earlier ships."""
    times, settings = np.linspace(0.0, scenario.duration_s, MOMENTS), scenario.settings
    wind_mps, wind_from = settings.wind.speed_mps if settings.wind else 0.0, settings.wind_from_deg or 0.0
    scripted, cooperative = list[Options](), list[Options]()
    for ship, passage in zip(settings.ships, scenario.passages, strict=True):
        drift = Drift(ship.leeway * wind_mps, math.radians(wind_from + 180))
        if ship.control == "scripted":
            scripted.append(_sailed(passage, times, [(0.0, 1.0, 0.0)], drift))
            continue
        least = LEAST_SPEED_IN_DRIFTS * drift.at_rest_mps / ship.speed_mps
        slowings = [(1.0, 0.0), *product(np.clip(SLOWED_TO, least, 1.0), SLOWED_FOR)]
        manoeuvres = [(beams, *each) for each in slowings for beams in SIDESTEP_BEAMS]
        options = _sailed(passage, times, manoeuvres, drift)
        cooperative.append(options.only(~options.under_way[:, -1]))  # those that arrive
    return any(_all_clear([*scripted, *order]) for order in permutations(cooperative))


def _all_clear(ships: Sequence[Options]) -> bool:
    chosen = list[Options]()
    for options in ships:
        clear, sweeps = np.ones(len(options.east), bool), options.sweeps
        for other in chosen:
            least_m = CLEAR_BEAMS * max(options.hull.beam_m, other.hull.beam_m)
            near = separation(sweeps, other.sweeps).gap_m < least_m
            clear &= ~(near & options.under_way & other.under_way).any(axis=1)
        choice = next(filter(_afloat, (options.only([k]) for k in np.flatnonzero(clear).tolist())), None)
        if choice is None:
            return False
        chosen.append(choice)
    return True


def _afloat(one: Options) -> bool:
    poses = (rows[one.under_way] for rows in (one.east, one.north, one.heading))
    return bool(one.passage.waterway.afloat(one.hull, *poses).all())


def _sailed(passage: Passage, times: Floats, moves: Sequence[tuple[float, ...]], drift: Drift) -> Options:
    vessel, (beams, slowed_to, slowed_for) = passage.vessel, np.array(moves).T[..., None]
    reacts_s, step_s = REACTS_AFTER_RESPONSES * vessel.response_s, times[1]
    acting_s, for_s = np.maximum(times - reacts_s, 0.0), slowed_for * times[-1]
    braked_mps = vessel.speed_mps - POWER_SHARE * vessel.max_decel_mps2 * np.minimum(acting_s, for_s)
    regained_mps = POWER_SHARE * vessel.max_accel_mps2 * np.maximum(acting_s - for_s, 0.0)
    speeds_mps = np.maximum(braked_mps, slowed_to * vessel.speed_mps) + regained_mps
    speeds_mps = np.minimum(speeds_mps, vessel.speed_mps)
    along_m = np.zeros(speeds_mps.shape)
    for _ in range(3):  # the current depends on where the ship is
        ground_mps = np.minimum(speeds_mps + passage.current(along_m)[0], passage.top_speeds_mps(along_m))
        along_m[:, 1:] = np.cumsum(np.maximum(ground_mps[:, :-1], 0.0) * step_s, axis=1)

    stations_m = np.linspace(0.0, passage.line.length_m, MOMENTS)
    most_m = SIDESTEP_SLOPE * np.maximum(stations_m - reacts_s * vessel.speed_mps, 0.0)
    wanted_m = np.clip(beams * vessel.hull.beam_m, -most_m, most_m)
    offsets_m = _gentle(np.where(beams == 0, 0.0, np.clip(wanted_m, *passage.room(stations_m))), stations_m)
    slopes = np.gradient(offsets_m, stations_m, axis=1)
    offset_m, slope = (
        np.array([np.interp(at_m, stations_m, row) for at_m, row in zip(along_m, rows, strict=True)])
        for rows in (offsets_m, slopes)
    )
    east, north, direction = passage.line.place(along_m, offset_m)
    crab = np.arctan2(sway_mps(drift.at_rest_mps * np.sin(drift.towards - direction), speeds_mps), speeds_mps)
    return Options(passage, east, north, direction + np.arctan(slope) - crab, along_m < passage.line.length_m)


def _gentle(offsets_m: Floats, stations_m: Floats) -> Floats:
    """Reduces the offsets wherever the ship could not reach them, or return, at the slope of a sidestep."""
    run_m, size_m = SIDESTEP_SLOPE * stations_m, abs(offsets_m)
    size_m = np.minimum.accumulate(size_m - run_m, axis=1) + run_m
    size_m = np.minimum.accumulate((size_m + run_m)[:, ::-1], axis=1)[:, ::-1] - run_m
    return np.asarray(np.copysign(size_m, offsets_m))
