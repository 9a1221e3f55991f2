"""The keepers of bridges and locks: lights that follow a timetable, or a green after a wait."""

import math

from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Light
from vaarweg.onboard.missions.tasks import TaskKind
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile


class Lights:
    def __init__(self, settings: ScenarioFile) -> None:
        self._greens_s = settings.greens_s()
        self._green: set[str] = set()

    def changes(self, now_s: float) -> list[Light]:
        green = {key for key, spans in self._greens_s.items() if any(a <= now_s < b for a, b in spans)}
        changed, self._green = sorted(green ^ self._green), green
        return [Light(now_s, key, key in green) for key in changed]


class Keeper:
    """For one ship, where no timetable says when. Its skipper then says proceed."""

    def __init__(self, settings: ScenarioFile) -> None:
        self._after_s, self._timed = settings.proceed_after_s, settings.greens_s().keys()
        self._since_s: float | None = None

    def lets_pass(self, core: Core, now_s: float) -> bool:
        if self._after_s is None or not self._is_asked(core):
            self._since_s = None
        elif self._since_s is None:
            self._since_s = now_s
        elif now_s - self._since_s >= self._after_s:
            self._since_s = None
            return True
        return False

    def _is_asked(self, core: Core) -> bool:
        doing, station = core.mission.doing, core.station
        if not (doing and station and doing.kind in (TaskKind.WAIT, TaskKind.LIE_IN_LOCK)):
            return False
        if (pauses_for_s := core.mission.pauses_for_s) is not None:
            return math.isinf(pauses_for_s)
        closure = next(core.mission.greens.ahead(core.passage, station.along_m), None)
        return closure is not None and closure.can_open and not closure.lights & self._timed
