"""What a ship did in a trial, and its orders."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vaarweg.config.errors import InputError
from vaarweg.nautical.geometry import Flags, Floats, unwrap

SHORTEST_STEP_S = 0.15  # a faster log is thinned
FEWEST_SAMPLES = 30
LONGEST_S = 2 * 3600
GAP_STEPS = 5
FASTEST_MPS = 52.0
DAY_S = 86_400


class Sample(NamedTuple):
    """An order that is not known is NaN. One that is known holds until the next sample."""

    time_s: float
    heading: float
    speed_mps: float
    ordered_heading: float = math.nan
    ordered_speed_mps: float = math.nan
    sway_mps: float = math.nan  # to starboard


@dataclass(frozen=True)
class Trial:
    time_s: Floats
    heading: Floats  # with no jump at north
    speed_mps: Floats
    ordered_heading: Floats
    ordered_speed_mps: Floats
    sway_mps: Floats

    @cached_property
    def step_s(self) -> float:
        return float(np.median(np.diff(self.time_s)))

    @cached_property
    def after_gap(self) -> Flags:
        return np.diff(self.time_s, prepend=-math.inf) > GAP_STEPS * self.step_s


def trial_of(samples: Iterable[Sample], source: str, between_s: tuple[float, float] = (0, math.inf)) -> Trial:
    """`between_s` counts from the first sample. Raises InputError."""
    kept: list[Sample] = []
    first_s = None
    for sample in samples:
        first_s = sample.time_s if first_s is None else first_s
        time_s = sample.time_s - first_s
        if time_s > between_s[1]:
            break
        if time_s >= between_s[0] and (not kept or time_s - kept[-1].time_s >= SHORTEST_STEP_S):
            kept.append(sample._replace(time_s=time_s))
            if time_s - kept[0].time_s > LONGEST_S:
                remedy = "Pick out the trial with --from and --to."
                raise InputError(f"{source}: lasts more than {LONGEST_S // 3600} hours. {remedy}")
    if len(kept) < FEWEST_SAMPLES:
        where = "" if between_s == (0, math.inf) else " between --from and --to"
        raise InputError(
            f"{source}: has {len(kept)} moments with a time, a heading and a speed{where}. "
            f"A trial needs at least {FEWEST_SAMPLES}."
        )
    times_s, headings, speeds_mps, *others = np.array(kept).T
    return Trial(times_s, unwrap(headings), np.maximum(speeds_mps, 0.0), *others)


def running_median(values: Floats, reach: int) -> Floats:
    """It drops a sensor's spikes, and leaves a ramp as it is."""
    windows = sliding_window_view(np.pad(values, reach, mode="reflect"), 2 * reach + 1)
    return np.asarray(np.median(windows, axis=1))


def noise_in(values: Floats) -> float:
    """The standard deviation of what changes from one sample to the next."""
    return float(1.4826 * np.median(np.abs(np.diff(values, 2))) / math.sqrt(6))
