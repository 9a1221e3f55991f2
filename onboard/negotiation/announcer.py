"""Keeps the own intention up to date, and sends it only while the ship sails by it."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from vaarweg.guidance.planning import Neighbour, Plan, Proposal
from vaarweg.nautical.convoys import Company
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.identities import LocalId
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.values import changed
from vaarweg.onboard.events import LASTS_PERIODS, RETRACTION_LASTS_S
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.negotiation.turns import Negotiation
from vaarweg.onboard.tracking.shared_sights import sights_of
from vaarweg.onboard.tracking.tracker import Tracker


class Announcer:
    def __init__(
        self,
        tracker: Tracker,
        swaps_roles: bool,
        planner: str,
        logbook: Logbook,
        broadcasts: Callable[[], bool],
    ) -> None:
        self._tracker, self._logbook, self._broadcasts = tracker, logbook, broadcasts
        self._is_out = self._is_due = False  # the others have an intention of ours; they lack the newest
        self.company: Company | None = None
        vessel, no_track = tracker.passage.vessel, Track(*np.zeros((4, 1)))
        self.intention = Intention(
            time_s=0.0,
            mmsi=vessel.mmsi,
            sequence=-1,
            name=vessel.name,
            hull=vessel.hull,
            displacement_t=vessel.displacement_t,
            follows_starboard_side=False,
            track=no_track,
            proposal=no_track,
            duties={},
            cannot_clear=frozenset(),
            rounds=0,
            settled=False,
            next_cycle_in_s=0.0,
            expires_in_s=max(LASTS_PERIODS * tracker.passage.tuning.period_s, 2 * RETRACTION_LASTS_S),
            particulars=vessel.particulars,
            swaps_roles=swaps_roles,
            planner=planner,
        )

    def adopt(
        self,
        plan: Plan,
        proposal: Proposal | None = None,
        cannot_clear: frozenset[int] = frozenset(),
        obstacles: Sequence[Neighbour] = (),
    ) -> None:
        passage, vessel, along_m = self._tracker.passage, self._tracker.passage.vessel, plan.along_m
        # By the route, so that giving way gains no rights. Pulling out to overtake does lose them.
        overtaking = any(duty.overtakes for duty in self.intention.duties.values())
        offset_m = min(0.0, float(plan.cross_track_m.min())) if overtaking else 0.0
        # The blue sign is for where the ship will soon be, which is where a meeting is agreed for.
        lane = passage.lane(float(along_m[len(along_m) // 2])) if vessel.blue_sign else None
        self.company = self.company and changed(self.company, sights=sights_of(obstacles))
        self.intention = changed(
            self.intention,
            track=plan.track,
            proposal=proposal.shared if proposal else plan.track,
            terms=proposal.terms if proposal else {},
            cannot_clear=frozenset(other for other in cannot_clear if not isinstance(other, LocalId)),
            follows_starboard_side=passage.follows_starboard_side(float(along_m[0]), offset_m),
            blue_sign=lane is not None and lane.on_port_side,
            departing=bool(along_m[0] < vessel.hull.length_m and plan.speeds_mps[0] < vessel.speed_mps / 2),
        )

    def announce(self, duties: Mapping[int, Duty], negotiation: Negotiation) -> None:
        self.intention = changed(
            self.intention,
            time_s=self._logbook.now_s,
            sequence=self.intention.sequence + 1,
            duties=duties,
            rounds=negotiation.rounds,
            settled=negotiation.settled,
            next_cycle_in_s=negotiation.ends_s - self._logbook.now_s,
            company=self.company,
        )
        self._is_due = True
        self.catch_up()

    def catch_up(self) -> None:
        """Nobody may count on a plan that the ship is not sailing."""
        if not self._broadcasts():
            self.withdraw()
        elif self._is_due:
            self._is_out, self._is_due = True, False
            self._logbook.add(self.intention)

    def withdraw(self) -> None:
        if self._is_out:
            self._is_out = False
            self._logbook.add(self.retraction(self._logbook.now_s))

    def pause(self) -> None:
        self._is_due = False

    def retraction(self, now_s: float) -> Intention:
        """Tells the others at once not to count on the last plan."""
        last = self.intention = changed(self.intention, sequence=self.intention.sequence + 1)
        cannot_clear = frozenset(last.duties)
        return changed(
            last, time_s=now_s, cannot_clear=cannot_clear, expires_in_s=RETRACTION_LASTS_S, company=None
        )
