"""What she was seen to do, whoever steered. She can do at least that, so a planner may count on it."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.simulation.fitting.trial import Trial, noise_in, running_median

LEAST_TURN = math.radians(40)  # a shorter one would credit her with a moment's swing
MOST_OF_HER_SPEED = 0.8  # a shorter stretch would credit her with the drag or the pull of one speed only
LEAST_WAY_MPS = 0.15  # a moored receiver can show this


def speed_mps(trial: Trial) -> float | None:
    """The best that she kept up."""
    reach = max(4, min(len(trial.time_s) // 40, round(15 / trial.step_s)))
    kept_up = running_median(trial.speed_mps, reach)
    best = float(kept_up.max()) - 3 * noise_in(trial.speed_mps) / math.sqrt(reach)
    return best if best > max(LEAST_WAY_MPS, 4 * noise_in(trial.speed_mps)) else None


def change_of_speed_mps2(trial: Trial, top_mps: float, sign: int) -> float | None:
    """Her mean rate over most of the way between stopped and `top_mps`: gaining for 1, losing for -1."""
    return _steepest(trial, trial.time_s, sign * trial.speed_mps, MOST_OF_HER_SPEED * top_mps)


def turn_radius_m(trial: Trial, top_mps: float) -> float | None:
    """To her worse side. Thrusters can spin her on the spot, so a slow turn counts as sailed at speed."""
    speeds_mps = np.maximum(running_median(trial.speed_mps, 2), MOST_OF_HER_SPEED * top_mps)
    sailed_m = np.cumsum(speeds_mps * np.diff(trial.time_s, prepend=trial.time_s[0]))
    least = max(LEAST_TURN, 20 * noise_in(trial.heading))
    sides = [_steepest(trial, sailed_m, side * trial.heading, least) for side in (1, -1)]
    return max((1 / curvature for curvature in sides if curvature), default=None)


def _steepest(trial: Trial, run: Floats, values: Floats, least_rise: float) -> float | None:
    """Of all rises of at least that much, less what the noise may have added to the luckiest."""
    margin, values, gaps = 3 * noise_in(values), running_median(values, 2), np.cumsum(trial.after_gap)
    best = 0.0
    for span in np.unique(np.geomspace(4, len(run) - 1, 200).astype(int)):
        rises = values[span:] - values[:-span]
        slopes = (rises - margin) / (run[span:] - run[:-span])
        best = max(best, slopes.max(where=(rises >= least_rise) & (gaps[span:] == gaps[:-span]), initial=0.0))
    return float(best) or None
