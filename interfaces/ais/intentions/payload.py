"""An intention in the 66 application bytes of a three-slot message. docs/messages.md has the layout."""

import cmath
import math
import zlib
from itertools import pairwise
from typing import Any

import numpy as np

from vaarweg.interfaces.ais.intentions import rulings
from vaarweg.interfaces.ais.intentions.bits import BitReader, decimal, flags, signed, unsigned
from vaarweg.interfaces.ais.intentions.knots import best_knots, fitted
from vaarweg.interfaces.fleet.fields import MAX_SPEED_MPS, require_near_origin
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track

VERSION = 1
BITS = 528
CHECK_BITS = 12
MOST_SHIPS = 3
MOST_LEGS = 9  # each ship that is named takes the room of one
MOMENTS = 64
LONGEST_S = 2047
STAMPS = 30_000  # tenths of a second, after which the time stamp starts again
LARGEST_RUN = 1023  # units
HEADINGS = 256
LASTS_INTERVALS = 2.5  # so that one lost message does no harm

SIZE = -2, 2  # the least power of ten, and the bits for the power
WEIGHT = -6, 4
FLAGS = "follows_starboard_side", "blue_sign", "departing", "swaps_roles"


def pack(intention: Intention, frame: LocalFrame, every_s: float) -> str:
    """Raises ValueError for one that does not fit."""
    ships, stamp = _most_important_ships(intention), round(10 * intention.time_s)
    fields = (
        unsigned(VERSION, 2),
        unsigned(stamp % STAMPS, 15),
        unsigned(math.ceil(every_s), 8),
        decimal(intention.hull.length_m, *SIZE),
        decimal(intention.hull.beam_m, *SIZE),
        decimal(intention.displacement_t, *WEIGHT),
        rulings.pack_particulars(intention.particulars),
        flags(*(getattr(intention, name) for name in FLAGS)),
        unsigned(len(ships), 2),
        *(_pack_ship(mmsi, intention) for mmsi in ships),
        _pack_track(intention, stamp / 10, MOST_LEGS - len(ships), frame),
    )
    body = "".join(fields).ljust(BITS - CHECK_BITS, "0")
    return body + _check(intention.mmsi, body)


def is_intact(mmsi: int, bits: str) -> bool:
    """Anyone may use the test code, and the parts of two messages can get mixed up."""
    body, check = bits[:-CHECK_BITS], bits[-CHECK_BITS:]
    return len(bits) == BITS and int(body[:2], 2) == VERSION and check == _check(mmsi, body)


def stamp_of(bits: str, now_s: float) -> float:
    """The time on the sender's clock: of the times that the stamp can mean, the nearest to ours."""
    stamp = int(bits[2:17], 2)
    return (stamp + STAMPS * round((10 * now_s - stamp) / STAMPS)) / 10


def unpack(mmsi: int, bits: str, frame: LocalFrame, time_s: float) -> Intention:
    """Raises ValueError or IndexError for one that is implausible."""
    reader = BitReader(bits[17:])
    every_s = reader.unsigned(8)
    hull, displacement_t = Hull(reader.decimal(*SIZE), reader.decimal(*SIZE)), reader.decimal(*WEIGHT)
    if not (every_s and displacement_t and 0.2 <= hull.length_m <= 400 and 0.05 <= hull.beam_m <= 70):
        raise ValueError("has no valid size or interval")
    particulars = rulings.unpack_particulars(reader)
    flag_values: dict[str, Any] = {name: reader.flag() for name in FLAGS}
    count = reader.unsigned(2)
    ships = [(reader.unsigned(30), rulings.unpack_duty(reader), reader.flag()) for _ in range(count)]
    track = _unpack_track(reader, time_s, MOST_LEGS - len(ships), frame)
    lasts_s = min(LASTS_INTERVALS * every_s, float(track.times[-1] - time_s))
    return Intention(
        time_s=time_s,
        mmsi=mmsi,
        sequence=0,  # so that only its time can put it before one that came through a broker
        name=str(mmsi),
        hull=hull,
        displacement_t=displacement_t,
        track=track,
        proposal=track,
        duties={other: duty for other, duty, _ in ships if duty and other != mmsi},
        cannot_clear=frozenset(other for other, _, cannot_clear in ships if cannot_clear),
        rounds=1,
        settled=True,
        next_cycle_in_s=lasts_s,  # so that no ship waits for this sender's turn
        expires_in_s=lasts_s,
        particulars=particulars,
        **flag_values,
    )


def _check(mmsi: int, body: str) -> str:
    return unsigned(zlib.crc32((unsigned(mmsi, 30) + body).encode()) % 2**CHECK_BITS, CHECK_BITS)


def _most_important_ships(intention: Intention) -> list[int]:
    """First what the other ship cannot work out by itself, and then the oldest encounters."""

    def rank(mmsi: int) -> tuple[bool, bool]:
        duty = intention.duties.get(mmsi)
        return mmsi not in intention.cannot_clear, not (duty and duty.conceded)

    ships = dict.fromkeys([*intention.duties, *sorted(intention.cannot_clear)])
    return sorted((mmsi for mmsi in ships if 0 < mmsi <= 999_999_999), key=rank)[:MOST_SHIPS]


def _pack_ship(mmsi: int, intention: Intention) -> str:
    duty = rulings.pack_duty(intention.duties.get(mmsi))
    return unsigned(mmsi, 30) + duty + flags(mmsi in intention.cannot_clear)


def _unit_m(code: int) -> float:
    return 0.002 * math.pow(2, code / 4)


def _pack_track(intention: Intention, time_s: float, legs: int, frame: LocalFrame) -> str:
    span_s = max(1, min(LONGEST_S, math.floor(intention.track.times[-1] - time_s)))
    track = intention.track.at(time_s + np.linspace(0, span_s, MOMENTS))
    if not np.isfinite([track.east, track.north, track.heading]).all():
        raise ValueError("the track is not finite")
    knots = best_knots(track, intention.hull.length_m, legs)
    lat_udeg, lon_udeg = (round(1e6 * degrees) for degrees in frame.to_wgs84(track.position(0)))
    places = fitted(track.east - track.east[0], knots) + 1j * fitted(track.north - track.north[0], knots)
    north = frame.north_at(track.position(0))
    places *= cmath.rect(1, north)
    longest_m = abs(np.diff(places)).max()
    unit = next((code for code in range(64) if longest_m < (LARGEST_RUN - 1) * _unit_m(code)), 64)
    runs = np.diff((places / _unit_m(unit)).round())  # rounded first, so that errors do not add up
    headings = [unsigned(round(HEADINGS * x / math.tau) % HEADINGS, 8) for x in track.heading[knots] - north]
    start = signed(lat_udeg, 28) + signed(lon_udeg, 29) + headings[0]
    fields = [start, unsigned(span_s, 11), unsigned(unit, 6)]
    for knot, run, heading in zip(knots[1:], runs, headings[1:], strict=True):
        fields += unsigned(knot, 6), signed(int(run.real), 11), signed(int(run.imag), 11), heading
    return "".join(fields)


def _unpack_track(reader: BitReader, time_s: float, legs: int, frame: LocalFrame) -> Track:
    lat_deg, lon_deg = reader.signed(28) / 1e6, reader.signed(29) / 1e6
    if abs(lat_deg) > 89 or abs(lon_deg) > 180:
        raise ValueError("has no valid position")
    require_near_origin(math.hypot(*(start := frame.to_local(lat_deg, lon_deg))))
    knots, runs, headings = [0], [0j], [reader.unsigned(8)]
    span_s, unit_m = reader.unsigned(11), _unit_m(reader.unsigned(6))
    for _ in range(legs):
        knots.append(reader.unsigned(6))
        runs.append(unit_m * complex(reader.signed(11), reader.signed(11)))
        headings.append(reader.unsigned(8))
    if not span_s or knots[-1] != MOMENTS - 1 or any(a >= b for a, b in pairwise(knots)):
        raise ValueError("the times should rise")
    times = time_s + np.linspace(0, span_s, MOMENTS)
    if (np.abs(runs[1:]) > MAX_SPEED_MPS * np.diff(times[knots]) + 2 * unit_m).any():
        raise ValueError("is faster than any ship")
    north = frame.north_at(start)  # which differs between ships with other origins
    places = complex(*start) + np.cumsum(runs) * cmath.rect(1, -north)
    heading = np.unwrap(np.array(headings) * math.tau / HEADINGS) + north
    return Track(times[knots], places.real, places.imag, heading).at(times)
