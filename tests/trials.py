"""Sea trials on the planner's model, or on a driven boat under the built-in controller."""

import math
from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np

from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.config.settings import VesselSettings
from vaarweg.interfaces.autopilots.controller import Controller
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.simulation.world.driven_boat import DrivenBoat
from vaarweg.simulation.world.dynamics import Ship

BEAT_S = 0.2
DRIVES = ("twin_thrusters", "rudder_and_throttle")
STILL_WATER = Waterway([Fairway("lake", [Point(0, 0), Point(0, 1000)], [1000, 1000], 0.0)])


def vessel_of(name, length_m, speed_mps, accel_mps2, decel_mps2, radius_m):
    return VesselSettings(
        name=name,
        length_m=length_m,
        beam_m=length_m / 5,
        speed_mps=speed_mps,
        max_accel_mps2=accel_mps2,
        max_decel_mps2=decel_mps2,
        min_turn_radius_m=radius_m,
    ).vessel(1)


MODEL = vessel_of("model", 1.0, 0.6, 0.15, 0.2, 1.5)
LAUNCH = vessel_of("launch", 12.0, 3.5, 0.25, 0.3, 18.0)
BARGE = vessel_of("barge", 67.0, 3.0, 0.035, 0.045, 85.0)
FLEET = (MODEL, LAUNCH, BARGE)


class Run(NamedTuple):
    """Each row has the ship's true state, and the order and levers that followed it."""

    time_s: np.ndarray
    heading: np.ndarray
    speed_mps: np.ndarray
    ordered_heading: np.ndarray
    ordered_speed_mps: np.ndarray
    levers: np.ndarray


def off_by(vessel, factor):
    """Quicker and stronger than the ship's profile by this factor."""
    return replace(
        vessel,
        response_lag_s=vessel.response_s / factor,
        max_accel_mps2=vessel.max_accel_mps2 * factor,
        max_decel_mps2=vessel.max_decel_mps2 * factor,
        min_turn_radius_m=vessel.min_turn_radius_m / factor,
    )


def turn_leg(vessel, heading_deg, swing_deg):
    lasts_s = math.radians(swing_deg) * vessel.min_turn_radius_m / vessel.speed_mps + 8 * vessel.response_s
    return lasts_s, heading_deg, vessel.speed_mps


def zig_zag_and_stop(vessel):
    """Legs of (seconds, heading in degrees, speed), across north."""
    turns = [(0, 0), (15, 15), (345, 30), (60, 75), (300, 120), (0, 60)]
    settle_s = 8 * vessel.response_s
    return [
        *(turn_leg(vessel, *turn) for turn in turns),
        (vessel.stopping_s + settle_s, 0, 0.0),
        (vessel.speed_mps / vessel.max_accel_mps2 + settle_s, 0, vessel.speed_mps),
    ]


def sail(vessel, legs, drive=None, truth=None, noise=0.0, wind=(0.0, 0.0), seed=0):
    """With no drive the ship is the planner's model. A noise of 1 is 0.5 degrees, and 2% of the speed."""
    start, random = Fix(0.0, Point(0.0, 0.0), 0.0, vessel.speed_mps), np.random.default_rng(seed)
    if drive:
        boat = DrivenBoat(truth or vessel, STILL_WATER, start, drive)
        boat.wind_ahead, boat.wind_turning = wind
        controller = Controller(ControllerSettings(drive=drive), vessel)
    else:
        boat = Ship(truth or vessel, STILL_WATER, start)
    rows, levers = [], []
    for lasts_s, heading_deg, speed_mps in legs:
        for _ in range(round(lasts_s / BEAT_S)):
            now = boat.state
            order = Order(now.time_s, math.radians(heading_deg), speed_mps)
            rows.append((now.time_s, now.heading, now.speed_mps, order.heading, speed_mps))
            if drive:
                heading = (now.heading + noise * math.radians(0.5) * random.normal()) % math.tau
                seen_mps = max(0.0, now.speed_mps + noise * 0.02 * vessel.speed_mps * random.normal())
                controller.observe(Fix(now.time_s, now.position, heading, seen_mps))
                levers.append(astuple(sent := controller.levers(order)))
                boat.drive(sent, len(rows) * BEAT_S)
            else:
                boat.advance(order, len(rows) * BEAT_S)
    return Run(*np.array(rows).T, np.array(levers))
