"""The core: timestamped events in, orders and messages out. It has no I/O, clock or randomness."""

from collections.abc import Iterator

from guidance.passage import Passage
from guidance.planning import Rounds
from nautical.duties import Duty
from nautical.messages import PositionReport, StaticReport
from nautical.vessel import Fix, Order
from onboard import events
from onboard.events import Output, Topic
from onboard.helm import Helm
from onboard.logbook import Logbook
from onboard.lookout import Lookout

FIX_LASTS_PERIODS = 2.0


class Pilot:
    def __init__(self, passage: Passage, rounds: Rounds) -> None:
        self._passage, self._rounds = passage, rounds
        self._logbook = Logbook(passage.vessel.name)
        self._lookout = Lookout(passage, self._logbook)
        self._helm: Helm | None = None

    @property
    def arrived(self) -> bool:
        return self._helm is not None and self._helm.station.along_m >= self._passage.line.length_m

    @property
    def duties(self) -> dict[int, Duty]:
        """Towards each MMSI with which there is an encounter."""
        return self._lookout.priorities.duties

    def handle(self, event: events.Event) -> list[Output]:
        match event, self._helm:
            case PositionReport() | StaticReport() as report, _:
                self._lookout.picture.hear_ais(report)
            case Fix() as fix, None:
                self._helm = Helm(self._passage, self._rounds, self._lookout, self._logbook, fix)
                return [self._helm.announcer.intention]
            case Fix() as fix, Helm() as helm:
                helm.take_fix(fix)
            case events.Heard() as heard, helm:
                self._lookout.hear(heard)
                return list(helm.hear(heard)) if helm else []
            case events.Tick(now_s), _:
                return list(self._tick(now_s))
            case events.Ruled() | events.Planned() | events.Failed() as answer, Helm() as helm:
                return list(helm.take_answer(answer))
        return []

    def _tick(self, now_s: float) -> Iterator[Output]:
        helm = self._helm
        if helm is None or now_s - helm.fix.time_s > FIX_LASTS_PERIODS * self._passage.scales.period_s:
            yield from self._logbook.alarm(now_s, "fix", "has no fresh position, and stops.")
        else:
            self._logbook.clear(Topic.ALARM, "fix")
            if not self.arrived:
                yield from helm.tick(now_s)
                return
        if helm:
            helm.pause()
        yield Order(now_s, None, 0.0)
