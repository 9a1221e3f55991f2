"""One cycle of serial negotiation: whose turn it is, and when there is no more to say."""

import math
from collections.abc import Mapping

from vaarweg.guidance.planning import Proposal, Rounds
from vaarweg.guidance.tuning import Tuning
from vaarweg.nautical.geometry import Flags
from vaarweg.nautical.hulls import Sweeps, separation
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.events import Heard
from vaarweg.traffic_rules.order import decides_first, weight


class Negotiation:
    def __init__(self, limits: Rounds, now_s: float, tuning: Tuning) -> None:
        self.cycle = math.floor(now_s / tuning.period_s)
        self.ends_s = (self.cycle + 1) * tuning.period_s
        self.rounds = 0
        self.settled = False
        self.last_round: Proposal | None = None
        self._limits, self._tuning = limits, tuning
        self._patience_s = tuning.patience_periods * tuning.period_s
        self._waiting_since_s = now_s
        self._planned_against: dict[int, Track] = {}

    def awaited(self, own: Intention, peers: Mapping[int, Heard], now_s: float) -> list[Intention]:
        """The partners that have yet to speak before our next turn."""
        partners = [peers[mmsi] for mmsi in own.duties if mmsi in peers]
        serial = not self._limits.parallel
        return [
            heard.intention
            for heard in partners
            if _rounds_of(heard, now_s) < self.rounds + (serial and decides_first(heard.intention, own))
        ]

    def timer_has_run_out(self, now_s: float) -> bool:
        return now_s - self._waiting_since_s >= self._patience_s

    def may_go_out_of_turn(
        self, own: Intention, awaited: list[Intention], now_s: float, deadlocked: bool
    ) -> bool:
        """After the timer the lightest goes first. After twice the timer nobody waits."""
        lightest = not deadlocked and all(weight(own) < weight(other) for other in awaited)
        return now_s - self._waiting_since_s >= self._patience_s * (1 if lightest else 2)

    def begin_round(self, own: Intention, peers: Mapping[int, Heard]) -> None:
        self._planned_against = {mmsi: peers[mmsi].intention.track for mmsi in own.duties if mmsi in peers}

    def end_round(self, now_s: float, proposal: Proposal | None) -> None:
        """Without a proposal there is nothing to refine."""
        self.rounds += 1
        self.last_round = proposal
        converged = proposal is None or (proposal.settled and self.rounds >= self._limits.least)
        self.settled = converged or self.rounds >= self._limits.most
        self._waiting_since_s = now_s

    def hear(self, heard: Heard, own: Intention) -> None:
        """A partner whose new plan comes too close to ours reopens the negotiation."""
        other, before = heard.intention, self._planned_against.get(heard.intention.mmsi)
        if self.settled and before is not None and self.rounds < self._limits.most:
            moved = other.track.distances_to(before) > self._tuning.moved_beams * other.hull.beam_m
            least_m = self._tuning.stand_on_beams * max(own.hull.beam_m, other.hull.beam_m)
            if moved.any() and _comes_too_close(
                other, own, moved & (other.track.times <= before.times[-1]), least_m
            ):
                self.settled, self._waiting_since_s = False, heard.time_s


def _rounds_of(heard: Heard, now_s: float) -> float:
    """Counted from the message's arrival, so that it holds whatever the sender's period and clock."""
    if now_s >= heard.time_s + heard.intention.next_cycle_in_s - 1e-9:
        return 0
    return math.inf if heard.intention.settled else heard.intention.rounds


def _comes_too_close(other: Intention, own: Intention, moments: Flags, least_m: float) -> bool:
    """Otherwise our plan is still safe, and what might be gained can wait for the next cycle."""
    times = other.track.times
    ours, lengths_m = own.track.at(times), own.hull.length_m + other.hull.length_m
    moments = moments & (times <= own.track.times[-1])
    run_m = sum(math.dist(track.position(0), track.position(-1)) for track in (ours, other.track))
    if not (moments & (ours.distances_to(other.track) < lengths_m + least_m + 2 * run_m / len(times))).any():
        return False
    gap_m = separation(Sweeps.of([ours], [own.hull]), Sweeps.of([other.track], [other.hull])).gap_m
    return bool((moments & (gap_m[0] < least_m)).any())
