"""What a Signal K server or gpsd may send."""

import json
import math
from dataclasses import astuple

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.signalk import ALBA, COURSE, HEADING, OWN, POSITION, SPEED, delta, greeted, place, stamp
from vaarweg.interfaces.gpsd.session import CLASSES, WATCH, GpsdSession
from vaarweg.interfaces.signalk import own_ship, targets
from vaarweg.nautical.messages import PositionReport

KEYS = st.sampled_from(["latitude", "longitude", "overall", "id", "name", "state", "path", "value", "values"])
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.floats(0, 7) | st.integers() | st.just(10**400) | st.text(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=4,
)
VALUES = st.fixed_dictionaries(
    {"path": st.sampled_from(["", *own_ship.READ, *targets.READ]), "value": ANYTHING | st.just(place(5))}
)
STAMPS = st.integers(-5, 9).map(stamp) | st.sampled_from(["0001-01-01T00:00:00+23:00", "9999-12-31", 7, None])
UPDATES = st.fixed_dictionaries({"timestamp": STAMPS, "values": st.lists(VALUES, max_size=6)})
DELTAS = st.fixed_dictionaries(
    {"context": st.sampled_from([OWN, ALBA]), "updates": st.lists(UPDATES, max_size=3)}
)
BROKEN = st.dictionaries(st.sampled_from(["context", "updates", "version", "self", "timestamp"]), ANYTHING)
ANGLES = st.floats(0, 6.28)


def flat(value):
    return [x for each in value for x in flat(each)] if isinstance(value, tuple) else [value]


@settings(max_examples=150)
@given(st.lists((DELTAS | BROKEN).map(json.dumps) | st.text(), max_size=6))
def test_nothing_raises_and_all_that_is_accepted_is_sound(messages):
    decoder = greeted()
    for now_s, text in enumerate(messages):
        for news in decoder.decode(now_s, text) or ():
            assert all(math.isfinite(x) for x in flat(astuple(news)) if isinstance(x, float))
            assert getattr(news, "time_s", now_s) <= now_s
            assert (getattr(news, "name", None) or "").isprintable()
    assert all(name.isprintable() and len(name) <= 80 for name in decoder.unused)


@given(
    st.floats(0, 590), st.floats(-9000, 9000), st.floats(0, 50), ANGLES, ANGLES, st.randoms(), st.booleans()
)
def test_a_ship_comes_back_whole_or_in_parts_in_any_order(
    age_s, north_m, mps, course, heading, chance, whole
):
    values = [(POSITION, place(north_m)), (SPEED, mps), (COURSE, course), (HEADING, heading)]
    chance.shuffle(values)
    decoder, parts = greeted(), [dict(values)] if whole else [dict([each]) for each in values]
    news = [x for part in parts for x in decoder.decode(0, delta(-age_s, part, ALBA))]
    news += decoder.decode(1, delta(1, {})) or ()
    there = approx((0, north_m), abs=1e-3)
    assert news == [PositionReport(approx(-age_s, abs=2e-3), 244000002, there, mps, course, heading)]


@given(st.floats(-1e8, 1e8), st.lists(st.floats(0, 6), min_size=1, max_size=20))
def test_an_own_value_is_never_much_fresher_than_it_is(clock_ahead_s, delays_s):
    decoder, now_s = greeted(), 0.0
    for made_s, delay_s in enumerate([0, 0, *delays_s]):
        now_s = max(now_s, made_s + delay_s)
        news = decoder.decode(now_s, delta(made_s + clock_ahead_s, {HEADING: 1.0}))
        drift_s = 0.002 + 0.01 * now_s
        assert all(abs(each.time_s - made_s) <= drift_s for each in news)
        assert bool(news) == (made_s > 0 and now_s - made_s < 2) or abs(now_s - made_s - 2) <= drift_s


@given(st.lists(st.tuples(st.sampled_from(CLASSES) | ANYTHING, ANYTHING), max_size=8), st.text())
def test_gpsd_is_asked_once_for_each_greeting_and_at_no_other_time(reports, noise):
    session = GpsdSession((sent := []).append)
    for name, value in reports:
        assert session.takes(json.dumps({"class": name, "devices": value, "message": value}))
        assert (session.fault or "").isprintable()
    assert not session.takes(f"${noise}")
    assert sent == [WATCH] * sum(name == "VERSION" for name, _ in reports)
