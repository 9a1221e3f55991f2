"""Whether the PLC takes what it is ordered. It has no I/O or clock."""

import math
from collections import deque
from collections.abc import Mapping

from config.autopilots.modbus import Accepted
from config.autopilots.registers import ReadBack, Register, Switch

MAY_LAG_S = 1.0  # so any order this recent will do
MISMATCH_LASTS_S = 2.0
TOLERANCES = {"heading": 1.0, "speed": 0.05}
LEVER_TOLERANCE = 0.02


class ReadBackWatch:
    def __init__(self, accepted: Accepted, names: tuple[str, ...]) -> None:
        self.registers: dict[str, ReadBack | Switch] = {
            name: register for name, register in accepted if register and name in names
        }
        self._written: deque[tuple[float, Mapping[str, float]]] = deque()
        self._differs_since_s: dict[str, float] = {}

    def wrote(self, now_s: float, values: Mapping[str, float]) -> None:
        self._written.append((now_s, values))
        while self._written[0][0] < now_s - MAY_LAG_S:
            self._written.popleft()

    def forget(self) -> None:
        """What the PLC does when we are not steering is its own affair."""
        self._written.clear()
        self._differs_since_s.clear()

    def mismatch(self, now_s: float, words: Mapping[Register, list[int]]) -> str | None:
        for name, register in self.registers.items():
            accepted = register.decode(words[register])
            ordered = [values[name] for _, values in self._written if name in values]
            if not ordered or any(self._agree(name, accepted, each) for each in ordered):
                self._differs_since_s.pop(name, None)
            elif now_s - self._differs_since_s.setdefault(name, now_s) >= MISMATCH_LASTS_S:
                return f"{name} reads back as {accepted:.4g}, not {ordered[-1]:.4g}"
        return None

    def _agree(self, name: str, accepted: float, ordered: float) -> bool:
        register, error = self.registers[name], accepted - ordered
        if isinstance(register, Switch) or not math.isfinite(error):
            return error == 0
        tolerance = register.tolerance or max(TOLERANCES.get(name, LEVER_TOLERANCE), register.step)
        return abs(math.remainder(error, 360) if name == "heading" else error) <= tolerance
