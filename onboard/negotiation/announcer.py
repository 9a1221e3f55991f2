"""Keeps our own intention up to date."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vaarweg.guidance.planning import Neighbour, Plan
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.convoys import Company
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.negotiation.turns import Negotiation
from vaarweg.onboard.tracking.shared_sights import sights_of

LASTS_PERIODS = 8.0
RETRACTION_LASTS_S = 1.0


class Announcer:
    def __init__(self, passage: Passage, plan: Plan, swaps_roles: bool, planner: str) -> None:
        vessel = passage.vessel
        self.passage = passage
        self.intention = Intention(
            time_s=float(plan.track.times[0]),
            mmsi=vessel.mmsi,
            sequence=0,
            name=vessel.name,
            hull=vessel.hull,
            displacement_t=vessel.displacement_t,
            follows_starboard_side=self._follows_starboard_side(plan, {}),
            track=plan.track,
            proposal=plan.track,
            duties={},
            cannot_clear=frozenset(),
            rounds=0,
            settled=False,
            next_cycle_in_s=0.0,
            expires_in_s=max(LASTS_PERIODS * passage.scales.period_s, 2 * RETRACTION_LASTS_S),
            particulars=vessel.particulars,
            blue_sign=self._asks_for_starboard(plan),
            departing=self._is_departing(plan),
            swaps_roles=swaps_roles,
            planner=planner,
        )

    def adopt(
        self, plan: Plan, shared: Track, cannot_clear: frozenset[int], terms: Mapping[int, Floats]
    ) -> None:
        on_starboard_side = self._follows_starboard_side(plan, self.intention.duties)
        self.intention = replace(
            self.intention,
            track=plan.track,
            proposal=shared,
            cannot_clear=frozenset(mmsi for mmsi in cannot_clear if mmsi > 0),  # the rest are ours alone
            terms=terms,
            follows_starboard_side=on_starboard_side,
            blue_sign=self._asks_for_starboard(plan),
            departing=self._is_departing(plan),
        )

    def keep_company(self, company: Company | None) -> None:
        self.intention = replace(self.intention, company=company)

    def point_out(self, obstacles: Sequence[Neighbour]) -> None:
        if company := self.intention.company:
            self.keep_company(replace(company, sights=sights_of(obstacles)))

    def announce(self, now_s: float, duties: Mapping[int, Duty], negotiation: Negotiation) -> Intention:
        self.intention = replace(
            self.intention,
            time_s=now_s,
            sequence=self.intention.sequence + 1,
            duties=duties,
            rounds=negotiation.rounds,
            settled=negotiation.settled,
            next_cycle_in_s=negotiation.ends_s - now_s,
        )
        return self.intention

    def retraction(self, now_s: float) -> Intention:
        """Tells the others at once not to count on our last plan."""
        self.intention = replace(self.intention, sequence=self.intention.sequence + 1)
        cannot_clear = frozenset(self.intention.duties)
        return replace(
            self.intention,
            time_s=now_s,
            cannot_clear=cannot_clear,
            expires_in_s=RETRACTION_LASTS_S,
            company=None,
        )

    def _asks_for_starboard(self, plan: Plan) -> bool:
        """By her route where she will soon be, which is where a meeting is agreed for."""
        if not self.passage.vessel.blue_sign:
            return False
        lane = self.passage.lane(float(plan.along_m[len(plan.along_m) // 2]))
        return lane is not None and lane.on_port_side

    def _is_departing(self, plan: Plan) -> bool:
        """At the start of her route, and not yet up to speed."""
        vessel = self.passage.vessel
        return bool(plan.along_m[0] < vessel.hull.length_m and plan.speeds_mps[0] < vessel.speed_mps / 2)

    def _follows_starboard_side(self, plan: Plan, duties: Mapping[int, Duty]) -> bool:
        """By her route, so that giving way gains her no rights. Pulling out to overtake does lose them."""
        overtaking = any(duty.overtakes for duty in duties.values())
        offset_m = min(0.0, float(plan.cross_track_m.min())) if overtaking else 0.0
        return self.passage.follows_starboard_side(float(plan.along_m[0]), offset_m)
