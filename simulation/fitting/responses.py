"""`world.dynamics.Ship` under a trial's orders, for many profiles at once. A test keeps them equal."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.handling import LEAST_FLOW
from vaarweg.simulation.fitting.trial import Trial, running_median
from vaarweg.simulation.world.dynamics import YAW_LAG_SHARE

LONGEST_STEP_S = 0.25

Misses: TypeAlias = Iterator[Floats]  # for each sample that followed an order, how far each profile is off


def under_orders(trial: Trial, orders: Floats) -> Flags:
    """The samples that followed a known order."""
    return np.concatenate(([False], np.isfinite(orders[:-1]))) & ~trial.after_gap


def heading_misses(
    trial: Trial, top_mps: float, response_s: Floats, min_turn_radius_m: Floats, at_half_speed: Floats
) -> Misses:
    """At the measured speed, so that an error in the speed is not counted as an error in turning.

    `at_half_speed` is how many times as long the response is there, which is 1 more than `helm_fade`.
    """
    # Noise in the speed would keep lowering the rate of turn, so a long trial is smoothed more.
    speeds_mps = running_median(trial.speed_mps, min(2 + len(trial.time_s) // 200, 25))
    headings = running_median(trial.heading, 1)
    heading = rate = np.zeros_like(response_s)
    for index, starts, steps, step_s in _steps(trial, trial.ordered_heading):
        if starts:
            before = max(index - 5, 0)
            swing = (headings[index] - headings[before]) / (trial.time_s[index] - trial.time_s[before])
            heading, rate = np.full_like(rate, headings[index - 1]), np.full_like(rate, swing)
        # The order is unwrapped near the measured heading, so that every profile turns as the ship did.
        was = headings[index - 1]
        order = was + math.remainder(trial.ordered_heading[index - 1] - was, math.tau)
        most = speeds_mps[index] / min_turn_radius_m
        lag_s = response_s * (
            1 + (at_half_speed - 1) * (1 / max(speeds_mps[index] / top_mps, LEAST_FLOW) - 1)
        )
        taken_up = np.minimum(1.0, step_s / YAW_LAG_SHARE / lag_s)
        for _ in range(steps):
            rate = rate + taken_up * ((order - heading) / lag_s - rate)
            rate = np.minimum(np.maximum(rate, -most), most)
            heading = heading + rate * step_s
        yield heading - trial.heading[index]


def speed_misses(
    trial: Trial, throttle_s: Floats, max_accel_mps2: Floats, max_decel_mps2: Floats, speed_mps: Floats
) -> Misses:
    speeds_mps, now_mps = running_median(trial.speed_mps, 2), np.zeros_like(speed_mps)
    for index, starts, steps, step_s in _steps(trial, trial.ordered_speed_mps):
        if starts:
            now_mps = np.full_like(now_mps, speeds_mps[index - 1])
        order_mps = np.minimum(max(trial.ordered_speed_mps[index - 1], 0.0), speed_mps)
        for _ in range(steps):
            wanted_mps2 = (order_mps - now_mps) / throttle_s
            now_mps = now_mps + step_s * np.minimum(np.maximum(wanted_mps2, -max_decel_mps2), max_accel_mps2)
        yield now_mps - trial.speed_mps[index]


def _steps(trial: Trial, orders: Floats) -> Iterator[tuple[int, bool, int, float]]:
    """A sample, whether the model starts again just before it, and the steps that lead up to it."""
    followed = under_orders(trial, orders)
    for index in np.flatnonzero(followed).tolist():
        span_s = float(trial.time_s[index] - trial.time_s[index - 1])
        steps = math.ceil(span_s / LONGEST_STEP_S)
        yield index, not followed[index - 1], steps, span_s / steps
