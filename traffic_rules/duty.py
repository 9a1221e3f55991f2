"""From a ruling between two ships to the own ship's duty, whichever rule set made it."""

import math
from dataclasses import replace

from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.traffic_rules.ruling import Encounter, Party, RuleSet, Ruling

DEMANDS = {Role.STAND_ON: 0, Role.MUTUAL: 1, Role.GIVE_WAY: 1}
SAME_TIME_S = 1.0


def duty_under(rules: RuleSet, meeting: Encounter) -> Duty:
    """The own ship stands on only if it does so in every reading that its sensors allow."""
    duty = _duty(rules, meeting)
    for doubt in meeting.doubts:
        if DEMANDS[(stricter := _duty(rules, doubt)).role] > DEMANDS[duty.role]:
            return replace(stricter, reason=f"Keep clear when in doubt. {stricter.reason}", inferred=True)
    return duty


def cautious_duty(meeting: Encounter) -> Duty:
    """For when the rule set gives no answer: we count on nothing from the other ship."""
    reason = "Keep clear, because the rule set gave no answer."
    duty = Duty(meeting.approach, Role.GIVE_WAY, _other_on(meeting, None), "good seamanship", reason)
    confined, overtakes = is_confined(meeting), _overtakes(meeting)
    manner = Manner.STAY_ASTERN if confined and overtakes else Manner.PLAIN
    return replace(duty, manner=manner, inferred=True, confined=confined, overtakes=overtakes)


def is_confined(meeting: Encounter) -> bool:
    bans = meeting.waters.no_overtaking or meeting.waters.no_convoy_overtaking
    return meeting.narrows or (bans and meeting.approach is Approach.OVERTAKING)


def _duty(rules: RuleSet, meeting: Encounter) -> Duty:
    ruling, conceded = rules.decide(meeting), False
    if meeting.narrows and meeting.approach is Approach.HEAD_ON:
        ruling, conceded = _one_at_a_time(meeting, ruling)
    elif meeting.approach is Approach.HEAD_ON:
        ruling, conceded = _on_the_chosen_side(meeting, ruling)
    role = {None: Role.MUTUAL, meeting.own.mmsi: Role.GIVE_WAY, meeting.other.mmsi: Role.STAND_ON}
    if ruling.gives_way not in role:
        raise ValueError(f"{rules.title} makes {ruling.gives_way!r} give way, which is neither ship's MMSI")
    return Duty(
        meeting.approach,
        role[ruling.gives_way],
        _other_on(meeting, ruling.pass_side and Side(ruling.pass_side)),
        f"{rules.title} {ruling.article}",
        str(ruling.reason),
        conceded,
        Manner(ruling.manner),
        bool(ruling.inferred),
        is_confined(meeting),
        float(ruling.berth_m),
        ruling.signals.get(meeting.own.mmsi, Signal()),
        ruling.signals.get(meeting.other.mmsi, Signal()),
        _overtakes(meeting),
    )


def _one_at_a_time(meeting: Encounter, ruling: Ruling) -> tuple[Ruling, bool]:
    """One ship must wait, and must still be able to stop. True if that departs from the ruling."""
    first, second = sorted(meeting.ships, key=_turn_at_narrows)
    if second.in_narrows:
        reason = "Both are in the narrows, or can no longer stop before it, so both do what they can."
        return replace(ruling, gives_way=None, reason=reason, inferred=True), False
    if ruling.gives_way is None:
        reason = "There is room for one. The ship that is inside, or else arrives first, goes first."
        return replace(ruling, gives_way=second.mmsi, reason=reason, inferred=True), False
    if ruling.gives_way == first.mmsi and first.in_narrows:
        reason = "The ship that should wait is already in the narrows, so the other ship waits."
        return replace(ruling, gives_way=second.mmsi, reason=reason, inferred=True), True
    return ruling, False


def _on_the_chosen_side(meeting: Encounter, ruling: Ruling) -> tuple[Ruling, bool]:
    """To insist on port to port would mean crossing the bow of a ship that has chosen otherwise."""
    if meeting.other.leaves_open is not Side.STARBOARD or ruling.pass_side is Side.STARBOARD:
        return ruling, False
    reason = "The other ship keeps to its port side, and crossing its bow would be more dangerous."
    signals = {meeting.own.mmsi: Signal(blue_sign=not meeting.own.small)}
    return Ruling(None, ruling.article, reason, Side.STARBOARD, inferred=True, signals=signals), True


def _turn_at_narrows(ship: Party) -> tuple[bool, float, float, int]:
    arrival = math.inf if ship.at_narrows_in_s is None else ship.at_narrows_in_s // SAME_TIME_S
    return not ship.in_narrows, arrival, -(ship.displacement_t or ship.length_m * ship.beam_m), ship.mmsi


def _overtakes(meeting: Encounter) -> bool:
    return meeting.approach is Approach.OVERTAKING and meeting.own.overtaking


def _other_on(meeting: Encounter, pass_side: Side | None) -> Side | None:
    if meeting.approach is Approach.HEAD_ON:
        return pass_side or Side.PORT  # the custom, where the law names no side
    return pass_side.opposite if pass_side and _overtakes(meeting) else pass_side
