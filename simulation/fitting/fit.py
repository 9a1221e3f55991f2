"""Fits the profile, and judges for each figure how much the trial has really shown."""

import math
from functools import partial
from typing import Literal

import numpy as np
from pydantic import BaseModel

from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.simulation.fitting import shown, skid
from vaarweg.simulation.fitting.responses import heading_misses, speed_misses, under_orders
from vaarweg.simulation.fitting.search import Found, search
from vaarweg.simulation.fitting.trial import FEWEST_SAMPLES, Trial, running_median

# As `VesselSettings` allows, but for a response that is quicker than a beat.
LIMITS = {
    "response_s": (0.2, 120.0),
    "min_turn_radius_m": (0.05, 5000.0),
    "max_decel_mps2": (0.001, 10.0),
    "max_accel_mps2": (0.001, 10.0),
    "speed_mps": (0.05, 20.0),
    "throttle_s": (0.2, 120.0),
    "pivot_m": (0.01, 400.0),
}
ADVICE = {
    "response_s": "order more turns of about 10 degrees, let each settle, and record the orders",
    "min_turn_radius_m": "order a turn of 90 degrees or more each way at full speed",
    "max_decel_mps2": "order a stop from full speed",
    "max_accel_mps2": "order full speed from a stop",
    "speed_mps": "order more than the ship can make, on a straight run",
    "throttle_s": "order small changes of speed as well, and let each settle",
    "helm_fade": "order the same turns at full speed and at half speed",
    "pivot_m": "turn both ways, and record the course over the ground as well as the heading",
}
LESS_IS_BETTER = ("response_s", "min_turn_radius_m")
CLOSEST = 0.02  # no figure is claimed more closely than this share
WIDEST_RANGE = 1.6  # its top over its bottom, for a figure to count as measured
WIDEST_FADES = 0.5
CLEARLY_BETTER = 0.8
LEAST_EXPLAINED = 0.9  # of the variance
LEAST_ORDERED_TURN = math.radians(8)
PRESSED = 1.3  # an order must ask for this many times a limit to show it


class Figure(BaseModel):
    verdict: Literal["measured", "bound", "not shown"]
    value: float | None = None  # of a bound: what the ship was seen to do, so it may do better
    low: float | None = None
    high: float | None = None
    advice: str | None = None


class Residual(BaseModel):
    rms: float
    worst: float
    explained: float  # the share of the variance
    followed: bool  # if not, nothing is taken from this fit


class Fit(BaseModel):
    version: Literal[1] = 1
    samples: int
    duration_s: float
    figures: dict[str, Figure]
    heading_deg: Residual | None = None  # None where the orders are unknown, or hardly change
    speed_mps: Residual | None = None


def fit_profile(trial: Trial) -> Fit:
    figures = {name: Figure(verdict="not shown", advice=advice) for name, advice in ADVICE.items()}
    fit = Fit(samples=len(trial.time_s), duration_s=round(float(np.ptp(trial.time_s)), 1), figures=figures)
    if (top_mps := shown.speed_mps(trial)) is None:
        return fit
    _bound(fit, "speed_mps", top_mps)
    _bound(fit, "min_turn_radius_m", shown.turn_radius_m(trial, top_mps))
    _bound(fit, "max_decel_mps2", shown.change_of_speed_mps2(trial, top_mps, -1))
    _bound(fit, "max_accel_mps2", shown.change_of_speed_mps2(trial, top_mps, 1))
    _fit_turning(fit, trial, top_mps)
    _fit_speed(fit, trial, top_mps)
    if (pivot_m := skid.pivot_m(trial, top_mps)) and pivot_m[1] > 0:
        _measure(fit, "pivot_m", *pivot_m)
    return fit


def _fit_turning(fit: Fit, trial: Trial, top_mps: float) -> None:
    at = np.flatnonzero(under_orders(trial, trial.ordered_heading))
    if len(at) < FEWEST_SAMPLES or np.ptp(np.unwrap(trial.ordered_heading[at - 1])) < LEAST_ORDERED_TURN:
        return
    limits = {name: LIMITS[name] for name in ("response_s", "min_turn_radius_m")}
    turned, pace = abs(np.diff(running_median(trial.heading, 2)))[at - 1], trial.speed_mps[at] / top_mps
    at_two_speeds = (
        min(turned[pace > 0.85].sum(), turned[(pace > 0.3) & (pace < 0.7)].sum()) > LEAST_ORDERED_TURN
    )
    limits["at_half_speed"] = 1.0, 2.0
    found = search(partial(heading_misses, trial, top_mps), limits, any_offset=True)
    fit.heading_deg = _residual(np.degrees(found.misses), np.degrees(trial.heading[at]))
    if not fit.heading_deg.followed:
        return
    # An order may have come at any time between two samples.
    (low_s, high_s), response_s = found.ranges["response_s"], found.best["response_s"]
    low_s, high_s = low_s - trial.step_s / 2, high_s + trial.step_s / 2
    _bound(fit, "response_s", high_s)
    _measure(fit, "response_s", response_s, low_s, high_s)
    low, high = (round(each - 1, 2) for each in found.ranges["at_half_speed"])
    if at_two_speeds and high - low < WIDEST_FADES:
        value = round(found.best["at_half_speed"] - 1, 2)
        fit.figures["helm_fade"] = Figure(verdict="measured", value=value, low=low, high=high)
    asked = np.abs(wrap(trial.ordered_heading[at - 1] - trial.heading[at])) / response_s
    at_speed = trial.speed_mps[at] > top_mps / 2
    asked_shares = at_speed * asked * found.best["min_turn_radius_m"] / top_mps
    if trial.step_s < response_s / 2:  # or the log cannot tell a late turn from a wide one
        _limit(fit, trial, found, "min_turn_radius_m", asked_shares)


def _fit_speed(fit: Fit, trial: Trial, top_mps: float) -> None:
    at = np.flatnonzero(under_orders(trial, trial.ordered_speed_mps))
    ordered_mps, made_mps = trial.ordered_speed_mps[at - 1], running_median(trial.speed_mps, 2)[at]
    if len(at) < FEWEST_SAMPLES or np.ptp(ordered_mps) < top_mps / 2:
        return
    limits = {
        "throttle_s": LIMITS["throttle_s"],
        "max_accel_mps2": LIMITS["max_accel_mps2"],
        "max_decel_mps2": LIMITS["max_decel_mps2"],
        "speed_mps": (0.8 * top_mps, 1.3 * top_mps),
    }
    found, response = search(partial(speed_misses, trial), limits), fit.figures["response_s"]
    if response.verdict == "measured" and response.value:  # one lag for both, unless the trial shows two
        tied = search(partial(speed_misses, trial), limits | {"throttle_s": (response.value, response.value)})
        found = found if np.std(found.misses) < CLEARLY_BETTER * np.std(tied.misses) else tied
    fit.speed_mps = _residual(found.misses, trial.speed_mps[at])
    if not fit.speed_mps.followed:
        return
    best, (low_s, high_s) = found.best, found.ranges["throttle_s"]
    if low_s < high_s:
        _measure(fit, "throttle_s", best["throttle_s"], low_s - trial.step_s / 2, high_s + trial.step_s / 2)
    asked_mps2 = (np.clip(ordered_mps, 0.0, best["speed_mps"]) - made_mps) / best["throttle_s"]
    for name, sign in (("max_accel_mps2", 1), ("max_decel_mps2", -1)):
        if fit.figures[name].value:  # the ship covered most of the range between stopped and full speed
            _limit(fit, trial, found, name, sign * asked_mps2 / best[name])
    if found.ranges["speed_mps"][1] < min(0.9 * ordered_mps.max(), 1.1 * top_mps):
        _measure(fit, "speed_mps", best["speed_mps"], *found.ranges["speed_mps"])


def _limit(fit: Fit, trial: Trial, found: Found, name: str, asked_shares: Floats) -> None:
    """A limit can hide the model's errors, so it counts only if the orders kept the ship at that limit."""
    if (
        np.count_nonzero(asked_shares > PRESSED) * trial.step_s
        >= found.best.get("response_s", found.best.get("throttle_s", 0.0)) / 2
    ):
        _measure(fit, name, found.best[name], *found.ranges[name])


def _measure(fit: Fit, name: str, value: float, low: float, high: float) -> None:
    low, high = min(low, (1 - CLOSEST) * value), max(high, (1 + CLOSEST) * value)
    if LIMITS[name][0] < low and high < min(LIMITS[name][1], WIDEST_RANGE * low):
        low, high = _rounded(low, -0.5), _rounded(high, 0.5)
        fit.figures[name] = Figure(verdict="measured", value=_rounded(value), low=low, high=high)


def _bound(fit: Fit, name: str, value: float | None) -> None:
    if value and LIMITS[name][0] <= value <= LIMITS[name][1]:
        safe_side = 0.5 if name in LESS_IS_BETTER else -0.5
        fit.figures[name] = Figure(verdict="bound", value=_rounded(value, safe_side), advice=ADVICE[name])


def _residual(misses: Floats, values: Floats) -> Residual:
    squared = float(np.mean(misses**2))
    explained = max(0.0, 1 - squared / max(float(values.var()), 1e-12))
    return Residual(
        rms=round(math.sqrt(squared), 3),
        worst=round(float(np.abs(misses).max()), 3),
        explained=round(explained, 4),
        followed=explained >= LEAST_EXPLAINED,
    )


def _rounded(value: float, lean: float = 0.0) -> float:
    """To three digits. A lean of 0.5 rounds up, and -0.5 down."""
    decimals = 2 - math.floor(math.log10(value))
    return round(value + lean * 0.1**decimals, decimals)
