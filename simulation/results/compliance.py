"""Whether each cooperative ship kept COLREGs, judged from the true tracks alone."""

import math
from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np
from pydantic import BaseModel

from vaarweg.nautical.geometry import wrap
from vaarweg.simulation.results.bearings import Bearings, ColregKind
from vaarweg.simulation.results.hindsight import Sailed

APPARENT_TURN = math.radians(10)
CLOSE_AHEAD_LENGTHS = 4.0  # of the two ships together
STEADY_COURSE = math.radians(5)
STEADY_SPEED = 0.1
PLAINLY_NOT_ACTING_S = 360.0  # before the closest point, with the risk still there


class Compliance(StrEnum):
    COMPLIED = "complied"
    EXCUSED = "excused"  # the ship did not stand on, because it had to act for a third ship
    BREACHED = "breached"
    UNFINISHED = "unfinished"  # a track ends before they have passed


class Finding(BaseModel):
    ship: str
    other: str
    kind: ColregKind
    time_s: float
    closest_s: float
    clearance_m: float
    verdict: Compliance
    remarks: list[str]

    def in_words(self) -> str:
        remarks = "".join(f" {remark}" for remark in self.remarks)
        return (
            f"{self.ship} with {self.other}, {self.kind.in_words}: {self.verdict}, "
            f"{self.clearance_m:.0f} m clear.{remarks}"
        )


class JudgedEncounter:
    """From the onset of risk, which fixes its kind, to the closest point."""

    def __init__(self, seen: Bearings, start: int, kind: ColregKind) -> None:
        self.seen, self.start, self.kind = seen, start, kind
        self.closest = start + int(seen.range_m[start:].argmin())
        self.clearance_m = seen.clearance_m(start)
        self.finished = self.closest < len(seen.times) - 1 or not seen.at_risk()[-1]
        self._during = slice(start, self.closest + 1)
        self._turned = wrap(seen.off_course - seen.off_course[start])[self._during]
        self._must_act = seen.at_risk(PLAINLY_NOT_ACTING_S, held_from=start)[self._during]

    def may_act_at(self, time_s: float) -> bool:
        times = self.seen.times[self._during]
        free = times[self._must_act] if self.kind.stands_on else times
        return len(free) > 0 and bool(free[0] <= time_s <= times[-1])

    def stopped_standing_on_s(self) -> float | None:
        """When the own ship changed course or speed, if that was before rule 17(a)(ii) allowed it."""
        speeds_mps = self.seen.speeds_mps[self._during]
        changed = abs(self._turned) > STEADY_COURSE
        changed |= abs(speeds_mps - speeds_mps[0]) > STEADY_SPEED * max(speeds_mps[0], 0.5)
        if not self.kind.stands_on or not changed.any():
            return None
        time_s = float(self.seen.times[self.start + changed.argmax()])
        return None if self.may_act_at(time_s) else time_s

    def breaches(self) -> Iterator[str]:
        if self.kind is ColregKind.HEAD_ON:
            yield from self._port_to_port()
        elif self.kind is ColregKind.CROSSING_STAND_ON:
            yield from self._no_turn_to_port()
        elif not self.kind.stands_on:
            yield from self._not_close_ahead()
        longer_m = max(self.seen.own.hull.length_m, self.seen.other.hull.length_m)
        if self.kind.stands_on and self.clearance_m == 0:
            yield "Did not avoid the collision (rule 17(b))."
        elif not self.kind.stands_on and self.clearance_m < longer_m:
            yield f"Passed within {longer_m:.0f} m, the longer ship's length (rule 8(d))."

    def _port_to_port(self) -> Iterator[str]:
        seen, start = self.seen, self.start
        if not self.finished:
            return
        if seen.other_starboard_m[self.closest] > 0:
            yield "Passed starboard to starboard (rule 14)."
        was_clear = seen.other_starboard_m[start] < 0 and seen.approach()[1][start] >= seen.lengths_m
        if self._turned.max() < APPARENT_TURN and not was_clear:
            turned_deg = math.degrees(self._turned.max())
            yield f"Altered only {turned_deg:.0f}° to starboard (rules 8(b) and 14)."

    def _not_close_ahead(self) -> Iterator[str]:
        ahead_m, starboard_m = self.seen.own_ahead_m[self.start :], self.seen.own_starboard_m[self.start :]
        crossings_m = ahead_m[1:][(np.diff(np.signbit(starboard_m))) & (ahead_m[1:] > 0)]
        if len(crossings_m) and crossings_m.min() < CLOSE_AHEAD_LENGTHS * self.seen.lengths_m:
            rule = {ColregKind.OVERTAKING: 13, ColregKind.CROSSING_GIVE_WAY: 15}.get(self.kind, 16)
            yield f"Crossed {crossings_m.min():.0f} m ahead (rule {rule})."

    def _no_turn_to_port(self) -> Iterator[str]:
        # Coming back to the course after a turn to starboard is no turn to port.
        to_port = np.maximum(self._turned, self.seen.off_course[self._during]) < -STEADY_COURSE
        # The bearing is taken from the original course, or a hard turn would put the other ship to starboard.
        bearing = np.arctan2(self.seen.other_starboard_m, self.seen.other_ahead_m)[self._during]
        barred = to_port & self._must_act & (wrap(bearing + self._turned) < 0)
        if barred.any():
            time_s = self.seen.times[self.start + barred.argmax()]
            yield f"Turned to port at {time_s:.0f} s for a ship on the port side (rule 17(c))."


def judge(ships: Sequence[Sailed]) -> list[Finding]:
    findings = []
    for own in (ship for ship in ships if ship.control == "cooperative"):
        encounters = [each for other in ships if other is not own and (each := _encounter(own, other))]
        findings += [_finding(each, encounters) for each in encounters]
    return sorted(findings, key=lambda finding: finding.time_s)


def _encounter(own: Sailed, other: Sailed) -> JudgedEncounter | None:
    times = np.intersect1d(own.track.times, other.track.times)
    if len(times) < 2:
        return None
    seen = Bearings(own, other, times)
    if (start := seen.onset()) is None or (kind := seen.kind(start)) is None:
        return None
    return JudgedEncounter(seen, start, kind)


def _finding(encounter: JudgedEncounter, same_ship: list[JudgedEncounter]) -> Finding:
    seen, remarks = encounter.seen, list(encounter.breaches())
    verdict = Compliance.COMPLIED if encounter.finished else Compliance.UNFINISHED
    if remarks:
        verdict = Compliance.BREACHED
    if (time_s := encounter.stopped_standing_on_s()) is not None:
        if third := next((each for each in same_ship if each.may_act_at(time_s)), None):
            remarks.append(f"Had to act for {third.seen.other.name} at {time_s:.0f} s.")
            verdict = Compliance.EXCUSED if verdict is Compliance.COMPLIED else verdict
        else:
            remarks.append(f"Changed course or speed at {time_s:.0f} s instead of standing on (rule 17(a)).")
            verdict = Compliance.BREACHED
    return Finding(
        ship=seen.own.name,
        other=seen.other.name,
        kind=encounter.kind,
        time_s=seen.times[encounter.start],
        closest_s=seen.times[encounter.closest],
        clearance_m=round(encounter.clearance_m, 2),
        verdict=verdict,
        remarks=remarks,
    )
