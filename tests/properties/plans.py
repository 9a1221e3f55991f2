"""Strategies for intentions."""

import numpy as np
from hypothesis import strategies as st

from tests.properties.values import (
    angles,
    between,
    duties,
    hulls,
    mmsis,
    moments,
    particulars,
    points,
    record,
    tracks,
    words,
)
from vaarweg.nautical.convoys import MOST_LEVELS, Company, Sight, Way
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track

sights = st.builds(Sight, points(20_000), angles, hulls, points(10))
companies = record(
    Company,
    leader=mmsis,
    level=st.integers(0, MOST_LEVELS),
    leader_silent_s=between(0, 1000),
    way=st.builds(Way, moments, st.lists(points(20_000), min_size=2, max_size=4).map(np.array)),
    top_speed_mps=between(0.05, 20),
    sights=st.lists(sights, max_size=2).map(tuple),
)
terms = st.lists(between(-1e6, 1e6), max_size=4).map(np.array)


@st.composite
def intentions(draw):
    mmsi, track = draw(mmsis), draw(tracks(draw(moments)))
    others = mmsis.filter(lambda other: other != mmsi)
    aside = st.builds(
        lambda by: Track(track.times, track.east + by[0], track.north + by[1], track.heading), points(99)
    )
    return Intention(
        time_s=float(track.times[0]),
        mmsi=mmsi,
        sequence=draw(st.integers(0, 2**53 - 1)),
        name=draw(st.text(st.characters(categories=["L", "N", "P"]), min_size=1, max_size=12)),
        hull=draw(hulls),
        displacement_t=draw(between(0.001, 1e6)),
        track=track,
        proposal=draw(st.just(track) | aside),
        duties=draw(st.dictionaries(others, duties, max_size=2)),
        cannot_clear=draw(st.frozensets(others, max_size=1)),
        rounds=draw(st.integers(0, 1000)),
        next_cycle_in_s=draw(between(0, 600)),
        expires_in_s=draw(between(1, 600)),
        particulars=draw(particulars),
        planner=draw(words),
        terms=draw(st.dictionaries(others, terms, max_size=2)),
        company=draw(st.none() | companies),
        **{
            flag: draw(st.booleans())
            for flag in ("follows_starboard_side", "settled", "blue_sign", "departing", "swaps_roles")
        },
    )
