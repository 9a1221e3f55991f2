"""The pivot point, from how the ship moves sideways as it turns."""

import math

import numpy as np

from vaarweg.simulation.fitting.shown import LEAST_TURN
from vaarweg.simulation.fitting.trial import FEWEST_SAMPLES, Trial, running_median

PARTS = 4  # of the turning: leaving out each in turn shows how sure the figure is
LAGS_STEPS = 0.0, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0  # with which the skid may follow the turn


def pivot_m(trial: Trial, top_mps: float) -> tuple[float, float, float] | None:
    """Ahead of where the course was measured: the best, least and most. A steady drift is left out."""
    under_way = np.isfinite(trial.sway_mps) & (trial.speed_mps > top_mps / 3) & ~trial.after_gap
    rates = np.gradient(running_median(trial.heading, 1), trial.time_s)
    if under_way.sum() < FEWEST_SAMPLES or np.ptp(trial.heading[under_way]) < LEAST_TURN / 2:
        return None
    sway_mps, reach = trial.sway_mps[under_way], np.arange(min(len(rates), 200))
    fades = (np.exp(-reach / max(lag, 1e-9)) for lag in LAGS_STEPS)
    lagged = [np.convolve(rates, fade / fade.sum())[: len(rates)][under_way] for fade in fades]
    turn = min(
        lagged, key=lambda each: float(np.var(sway_mps - np.polyval(np.polyfit(each, sway_mps, 1), each)))
    )
    best, part = -np.polyfit(turn, sway_mps, 1)[0], np.cumsum(abs(turn)) * PARTS // (1.001 * abs(turn).sum())
    if any(np.std(turn[part != k]) < np.std(turn) / 4 for k in range(PARTS)):
        return None
    others = [-np.polyfit(turn[part != k], sway_mps[part != k], 1)[0] for k in range(PARTS)]
    doubt_m = 2 * math.sqrt(PARTS - 1) * float(np.std(others))
    return float(best), float(best - doubt_m), float(best + doubt_m)
