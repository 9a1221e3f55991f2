"""Notices a fix that jumps while Vaarweg steers. Either side of the jump may be the false one."""

import math

from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.onboard.supervision.engagement import Fault

JUMP_BEAMS = 2.0
LEAST_JUMP_M = 10.0  # a plain receiver wanders by several metres
HEADING_JUMP = math.radians(30)


class FixWatch:
    def __init__(self, vessel: Vessel) -> None:
        self._jump_m = max(LEAST_JUMP_M, JUMP_BEAMS * vessel.hull.beam_m)
        self._last: Fix | None = None
        self.jumps: dict[Fault, str] = {}  # until someone who has looked out of the window engages again

    def observe(self, fix: Fix | None, steering: bool) -> None:
        last, self._last = self._last, fix
        if not steering:
            self.jumps.clear()
        elif last and fix:
            elapsed_s = fix.time_s - last.time_s
            off_m = math.dist(fix.position, last.position.moved(last.heading, last.speed_mps * elapsed_s))
            turn = abs(wrap(fix.heading - last.heading - last.rate_of_turn * elapsed_s))
            if turn > HEADING_JUMP:
                self.jumps[Fault.HEADING] = f"the heading has jumped {math.degrees(turn):.0f} degrees"
            elif off_m > self._jump_m:
                self.jumps[Fault.POSITION] = f"the position has jumped {off_m:.0f} m"
