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
    EXCUSED = "excused"  # she did not stand on, because she had to act for a third ship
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
        self._pressed = seen.at_risk(PLAINLY_NOT_ACTING_S, held_from=start)[self._during]

    def may_act_at(self, time_s: float) -> bool:
        times = self.seen.times[self._during]
        free = times[self._pressed] if self.kind.stands_on else times
        return len(free) > 0 and bool(free[0] <= time_s <= times[-1])

    def stopped_standing_on_s(self) -> float | None:
        """When she changed course or speed, if that was before rule 17(a)(ii) let her."""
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
        yield from self._clear()

    def _port_to_port(self) -> Iterator[str]:
        seen = self.seen
        if not self.finished:
            return
        if seen.she_starboard_m[self.closest] > 0:
            yield "She passed starboard to starboard (rule 14)."
        clear_as_she_was = (
            seen.she_starboard_m[self.start] < 0 and seen.approach()[1][self.start] >= seen.lengths_m
        )
        if self._turned.max() < APPARENT_TURN and not clear_as_she_was:
            turned_deg = math.degrees(self._turned.max())
            yield f"She altered only {turned_deg:.0f}° to starboard (rules 8(b) and 14)."

    def _not_close_ahead(self) -> Iterator[str]:
        ahead_m, starboard_m = self.seen.we_ahead_m[self.start :], self.seen.we_starboard_m[self.start :]
        crossings_m = ahead_m[1:][(np.diff(np.signbit(starboard_m))) & (ahead_m[1:] > 0)]
        if len(crossings_m) and crossings_m.min() < CLOSE_AHEAD_LENGTHS * self.seen.lengths_m:
            rule = {ColregKind.OVERTAKING: 13, ColregKind.CROSSING_GIVE_WAY: 15}.get(self.kind, 16)
            yield f"She crossed {crossings_m.min():.0f} m ahead (rule {rule})."

    def _no_turn_to_port(self) -> Iterator[str]:
        # Coming back to her course after a turn to starboard is no turn to port.
        to_port = np.maximum(self._turned, self.seen.off_course[self._during]) < -STEADY_COURSE
        # Her side is taken from the course that we held, or a hard turn would itself put her to starboard.
        bearing = np.arctan2(self.seen.she_starboard_m, self.seen.she_ahead_m)[self._during] + self._turned
        barred = to_port & self._pressed & (wrap(bearing) < 0)
        if barred.any():
            time_s = self.seen.times[self.start + barred.argmax()]
            yield f"She turned to port at {time_s:.0f} s for a ship on her port side (rule 17(c))."

    def _clear(self) -> Iterator[str]:
        if self.kind.stands_on:
            if self.clearance_m == 0:
                yield "She did not avoid the collision (rule 17(b))."
        elif self.clearance_m < (due_m := max(self.seen.own.hull.length_m, self.seen.other.hull.length_m)):
            yield f"She passed within {due_m:.0f} m, the longer ship's length (rule 8(d))."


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


def _finding(encounter: JudgedEncounter, all_hers: list[JudgedEncounter]) -> Finding:
    seen, remarks = encounter.seen, list(encounter.breaches())
    verdict = (
        Compliance.BREACHED
        if remarks
        else Compliance.COMPLIED
        if encounter.finished
        else Compliance.UNFINISHED
    )
    if (time_s := encounter.stopped_standing_on_s()) is not None:
        if third := next((each for each in all_hers if each.may_act_at(time_s)), None):
            remarks.append(f"She had to act for {third.seen.other.name} at {time_s:.0f} s.")
            verdict = Compliance.EXCUSED if verdict is Compliance.COMPLIED else verdict
        else:
            remarks.append(
                f"She changed course or speed at {time_s:.0f} s, when she was to stand on (rule 17(a))."
            )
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
