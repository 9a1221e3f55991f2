"""Whether the PLC takes what it is ordered. It has no I/O or clock."""

import math
from collections import deque
from collections.abc import Mapping

from vaarweg.config.autopilots.modbus import Accepted
from vaarweg.config.autopilots.registers import ReadBack, Register, Switch

MAY_LAG_S = 1.0  # so any order that has stood this recently will do
MISMATCH_LASTS_S = 2.0
LEAST_READINGS = 3  # two with a stall between them do not show that it lasted
TOLERANCES = {"heading": 1.0, "speed": 0.05}
LEVER_TOLERANCE = 0.02


class ReadBackWatch:
    def __init__(self, accepted: Accepted, names: tuple[str, ...]) -> None:
        self.registers: dict[str, ReadBack | Switch] = {
            name: register for name, register in accepted if register and name in names
        }
        self._written: deque[tuple[float, Mapping[str, float]]] = deque()
        self._differing: dict[str, tuple[float, int]] = {}  # since when, and in how many readings

    def wrote(self, now_s: float, values: Mapping[str, float]) -> None:
        self._written.append((now_s, values))
        while len(self._written) > 1 and self._written[1][0] < now_s - MAY_LAG_S:
            self._written.popleft()

    def forget(self) -> None:
        """What the PLC does when we are not steering is not checked."""
        self._written.clear()
        self._differing.clear()

    def mismatch(self, now_s: float, words: Mapping[Register, list[int]]) -> str | None:
        for name, register in self.registers.items():
            accepted = register.decode(words[register])
            ordered = [values[name] for _, values in self._written if name in values]
            if not ordered or any(self._agree(name, accepted, each) for each in ordered):
                self._differing.pop(name, None)
                continue
            since_s, readings = self._differing.get(name, (now_s, 0))
            self._differing[name] = since_s, readings + 1
            if now_s - since_s >= MISMATCH_LASTS_S and readings + 1 >= LEAST_READINGS:
                return f"{name} reads back as {accepted:.4g}, not {ordered[-1]:.4g}"
        return None

    def _agree(self, name: str, accepted: float, ordered: float) -> bool:
        register, error = self.registers[name], accepted - ordered
        if isinstance(register, Switch) or not math.isfinite(error):
            return error == 0
        tolerance = register.tolerance or max(TOLERANCES.get(name, LEVER_TOLERANCE), register.step)
        return abs(math.remainder(error, 360) if name == "heading" else error) <= tolerance
