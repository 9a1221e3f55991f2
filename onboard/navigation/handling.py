"""Corrects the ship's response time and pivot point from its own turns, within bounds."""

import math

from vaarweg.nautical.geometry import clamp, wrap
from vaarweg.nautical.handling import Handling
from vaarweg.nautical.values import changed
from vaarweg.nautical.vessel import Fix, Order, Vessel

RESPONSE_FACTORS = 0.8, 1.6  # of the stated time
PIVOT_PLAY = 0.15  # in lengths
PLAIN_TURN, HARD_TURN = 0.1, 0.7  # of the tightest: a lesser one is noise, and a harder one is at its limit
TRUST, MEMORY = (
    math.radians(10),
    math.radians(180),
)  # of turning: what the stated figures are worth, and the rest


class HandlingEstimate:
    """Each figure is a ratio of two sums over the turns: of the heading's error, or the skid, to the turn."""

    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._stated = vessel, vessel.handling
        self._last: Fix | None = None
        self._lags, self._pivots_m = _Ratio(1.0), _Ratio(vessel.handling.pivot_m)

    def corrected(self, fix: Fix, order: Order | None) -> Fix:
        """`order` is the one that has steered since the last fix."""
        last, self._last = self._last, fix
        stated, length_m = self._stated, self._vessel.hull.length_m
        if last and 0 < fix.time_s - last.time_s <= stated.response_s:
            self._observe(last, fix, order)
        play_m = PIVOT_PLAY * length_m
        pivot_m = clamp(self._pivots_m.value, stated.pivot_m - play_m, stated.pivot_m + play_m)
        response_s = stated.response_s * clamp(self._lags.value, *RESPONSE_FACTORS)
        handling = Handling(stated.cruising_mps, response_s, stated.helm_fade, max(pivot_m, 0.0))
        return changed(fix, handling=handling)

    def _observe(self, last: Fix, fix: Fix, order: Order | None) -> None:
        vessel, elapsed_s = self._vessel, fix.time_s - last.time_s
        turn = (last.rate_of_turn + fix.rate_of_turn) / 2 * elapsed_s
        tightest = elapsed_s * fix.speed_mps / vessel.min_turn_radius_m
        if fix.speed_mps < vessel.speed_mps / 3 or abs(turn) < PLAIN_TURN * tightest:
            return
        way = math.copysign(1.0, turn)
        self._pivots_m.add(-way * (fix.sway_mps - fix.leeway_mps) * elapsed_s, abs(turn))
        if order and order.heading is not None and not order.thrust and abs(turn) < HARD_TURN * tightest:
            error = wrap(order.heading - fix.heading) + turn / 2
            asked = error * elapsed_s / self._stated.response_at(fix.speed_mps)
            if abs(asked) < tightest:
                self._lags.add(way * asked, abs(turn))


class _Ratio:
    def __init__(self, stated: float) -> None:
        self._stated, self._sum, self._turned = stated, 0.0, 0.0

    def add(self, amount: float, turn: float) -> None:
        kept = math.exp(-turn / MEMORY)
        self._sum, self._turned = kept * self._sum + amount, kept * self._turned + turn

    @property
    def value(self) -> float:
        return (TRUST * self._stated + self._sum) / (TRUST + self._turned)
