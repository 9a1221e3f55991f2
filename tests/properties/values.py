"""Strategies for places, ships and plans, and comparisons that know that angles wrap."""

import math
from functools import cache

import numpy as np
from hypothesis import strategies as st

from vaarweg.nautical.duties import MOST_BLASTS, Duty, Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.particulars import Particulars
from vaarweg.nautical.tracks import Track


@cache
def between(low, high):
    """Hypothesis's own floats crowd at zero and at the ends, so half are spread evenly."""
    evenly = st.sampled_from(np.linspace(low, high, 1009).tolist())
    return evenly | st.floats(low, high).map(lambda number: round(number, 12))  # Shapely underflows


def points(within_m):
    return st.builds(Point, between(-within_m, within_m), between(-within_m, within_m))


def record(kind, **given):
    """Fields with a default are drawn too."""
    return st.builds(kind, **dict.fromkeys(kind.__dataclass_fields__, ...) | given)


angles = between(-2 * math.tau, 2 * math.tau)
bearings = st.floats(0, math.tau, exclude_max=True)
mmsis = st.integers(1, 999_999_999)
moments = between(1.6e9, 2.0e9)
origins = st.tuples(between(-80, 80), between(-180, 180))
frames = origins.map(lambda origin: LocalFrame(*origin))
hulls = st.builds(Hull, between(0.2, 400), between(0.05, 70))
particulars = record(Particulars)
signals = st.builds(Signal, st.booleans(), st.text("LSV", max_size=MOST_BLASTS))
words = st.text(st.characters(codec="utf-8"), max_size=12)
duties = record(
    Duty, article=words, reason=words, berth_m=between(0, 5000), signal=signals, her_signal=signals
)


@st.composite
def tracks(draw, start_s=0.0, within_m=20_000):
    """That a ship could sail: at a steady speed, on a steady turn of up to half a circle."""
    steps, step_s, speed_mps = draw(st.integers(1, 40)), draw(between(1, 8)), draw(between(0, 15))
    start, heading = draw(points(within_m)), draw(angles) + np.linspace(0, draw(between(-3, 3)), steps + 1)
    east, north = (np.cumsum(step_s * speed_mps * part(heading)) for part in (np.sin, np.cos))
    return Track(start_s + step_s * np.arange(steps + 1.0), start[0] + east, start[1] + north, heading)


def apart_deg(one, other):
    return float(np.degrees(abs(wrap(one - other))).max())
