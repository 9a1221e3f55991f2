"""When the own ship may plan, and what it tells the other ships afterwards."""

from collections.abc import Callable, Sequence

from vaarweg.guidance.planning import Neighbour, Proposal, Rounds
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.values import changed
from vaarweg.onboard.events import Heard, Topic
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.negotiation.announcer import Announcer
from vaarweg.onboard.negotiation.turns import Negotiation
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.requests import Waits
from vaarweg.onboard.rules import Rules
from vaarweg.onboard.tracking.tracker import Tracker
from vaarweg.traffic_rules.order import concessions, deadlocked_with, weight


class Negotiator:
    def __init__(
        self,
        tracker: Tracker,
        rules: Rules,
        rounds: Rounds,
        planner: str,
        logbook: Logbook,
        broadcasts: Callable[[], bool],
    ) -> None:
        self._tracker, self._rules, self._rounds, self._logbook = tracker, rules, rounds, logbook
        self.announcer = Announcer(tracker, rules.priorities.law.swap_roles, planner, logbook, broadcasts)
        self.begin_cycle()

    @property
    def intention(self) -> Intention:
        return self.announcer.intention

    @property
    def last_round(self) -> Proposal | None:
        return self._turns.last_round

    @property
    def cycle_is_over(self) -> bool:
        return self._logbook.now_s >= self._turns.ends_s

    def begin_cycle(self) -> None:
        self._turns = Negotiation(self._rounds, self._logbook.now_s, self._tracker.passage.tuning)

    def hear(self, heard: Heard) -> None:
        self._turns.hear(heard, self.intention)

    def introduce(self) -> None:
        self.begin_cycle()
        self.announcer.announce(self._rules.priorities.rulings, self._turns)

    def announce_duties(self) -> None:
        self._rules.note_duties()
        if (rulings := self._rules.priorities.rulings) != self.intention.duties:
            self.announcer.announce(rulings, self._turns)

    def our_turn(self) -> Waits[None]:
        while not self._may_plan():
            yield

    def announce(self, decided: Decided, obstacles: Sequence[Neighbour]) -> Decided:
        """It ends the round, and says where that leaves the negotiation."""
        turns = self._turns
        turns.end_round(self._logbook.now_s, decided.proposal)
        self.announcer.adopt(decided.plan, decided.proposal, decided.review.verdict.too_close, obstacles)
        self.announcer.announce(self._rules.priorities.rulings, turns)
        return changed(decided, cycle=turns.cycle, rounds=turns.rounds, settled=turns.settled)

    def _may_plan(self) -> bool:
        turns, own, now_s = self._turns, self.intention, self._logbook.now_s
        if turns.settled or self.cycle_is_over:
            return False
        peers = self._tracker.picture.peers(now_s)
        awaited = turns.awaited(own, peers, now_s)
        if awaited and not turns.timer_has_run_out(now_s):
            return False
        # Also when nobody is awaited, as ships that negotiate over AIS never are.
        ring = deadlocked_with(own, (heard.intention for heard in peers.values()))
        if conceded := concessions(own, ring):
            self._rules.priorities.concede(conceded)
            names = ", ".join(ship.name for ship in sorted(ring.values(), key=weight))
            text = f"Deadlock: {names} each give way to another. {own.name} decides first."
            self._logbook.notice(Topic.DEADLOCK, text)
            self.announce_duties()
        elif awaited and not turns.may_go_out_of_turn(own, awaited, now_s, deadlocked=bool(ring)):
            return False
        turns.begin_round(own, peers)
        return True
