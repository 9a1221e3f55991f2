"""What the ship was seen to do, whoever steered. It can do at least that, so a planner may rely on it."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.simulation.fitting.trial import Trial, noise_in, running_median

LEAST_TURN = math.radians(40)  # a shorter one would count a brief peak in the rate of turn
MOST_OF_TOP_SPEED = 0.8  # a shorter stretch would show the drag or the thrust at one speed only
LEAST_SPEED_MPS = 0.15  # a moored receiver can show this


def speed_mps(trial: Trial) -> float | None:
    """The highest speed that was kept for a while."""
    reach = max(4, min(len(trial.time_s) // 40, round(15 / trial.step_s)))
    kept_up = running_median(trial.speed_mps, reach)
    best = float(kept_up.max()) - 3 * noise_in(trial.speed_mps) / math.sqrt(reach)
    return best if best > max(LEAST_SPEED_MPS, 4 * noise_in(trial.speed_mps)) else None


def change_of_speed_mps2(trial: Trial, top_mps: float, sign: int) -> float | None:
    """The mean rate over most of the range between stopped and `top_mps`: gaining for 1, losing for -1."""
    return _steepest(trial, trial.time_s, sign * trial.speed_mps, MOST_OF_TOP_SPEED * top_mps)


def turn_radius_m(trial: Trial, top_mps: float) -> float | None:
    """To the worse side. Thrusters can turn a ship on the spot, so a slow turn counts as sailed at speed."""
    speeds_mps = np.maximum(running_median(trial.speed_mps, 2), MOST_OF_TOP_SPEED * top_mps)
    sailed_m = np.cumsum(speeds_mps * np.diff(trial.time_s, prepend=trial.time_s[0]))
    least = max(LEAST_TURN, 20 * noise_in(trial.heading))
    sides = [_steepest(trial, sailed_m, side * trial.heading, least) for side in (1, -1)]
    return max((1 / curvature for curvature in sides if curvature), default=None)


def _steepest(trial: Trial, run: Floats, values: Floats, least_rise: float) -> float | None:
    """Of all rises of at least that much, less what the noise may have added to the steepest."""
    margin, values, gaps = 3 * noise_in(values), running_median(values, 2), np.cumsum(trial.after_gap)
    best = 0.0
    for span in np.unique(np.geomspace(4, len(run) - 1, 200).astype(int)):
        rises = values[span:] - values[:-span]
        slopes = (rises - margin) / (run[span:] - run[:-span])
        best = max(best, slopes.max(where=(rises >= least_rise) & (gaps[span:] == gaps[:-span]), initial=0.0))
    return float(best) or None
