"""A ship's manoeuvres, each with the constraint that bound, and the spells for which each party steered."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from vaarweg.simulation.results.summary_file import ManoeuvreSummary, SpellSummary
from vaarweg.simulation.world.steering import Cause, Move, SteeredBy
from vaarweg.simulation.world.voyage import Voyage

BREAK_PERIODS = 4.0  # a shorter break does not end a manoeuvre
LEAST_PERIODS = 2.0  # a plan that is given up sooner has hardly moved the ship
STOPPED = 0.05  # of the cruising speed
UNBOUND = "No constraint bound. The plan chose this by its own costs."


def spells(voyage: Voyage) -> list[SpellSummary]:
    found, from_s = [], 0
    for by, seconds in groupby(each.by for each in voyage.steering):
        to_s = from_s + len(list(seconds))
        found.append(SpellSummary(from_s=from_s, to_s=to_s, by=by))
        from_s = to_s
    return found


def manoeuvres(voyage: Voyage, named: Callable[[str], str]) -> Iterator[ManoeuvreSummary]:
    """One for each constraint that bound in a spell off the route, or below speed."""
    period_s = voyage.passage.tuning.period_s
    for move in Move:
        for spell in _unbroken(voyage, move, max(BREAK_PERIODS * period_s, 1.0)):
            for cause, seconds in _by_cause(spell).items():
                if len(seconds) >= LEAST_PERIODS * period_s:
                    yield _summary(voyage, cause, seconds, named)


def _unbroken(voyage: Voyage, move: Move, break_s: float) -> list[dict[int, Cause]]:
    found: list[dict[int, Cause]] = []
    for second, steering in enumerate(voyage.steering):
        for cause in (each for each in steering.causes if each.move is move):
            if not found or second - next(reversed(found[-1])) > break_s:
                found.append({})
            found[-1][second] = cause
    return found


def _by_cause(spell: dict[int, Cause]) -> dict[Cause, list[int]]:
    """Seconds in which nothing binds belong to the manoeuvre that they lead into, or come out of."""
    cause = next((each for each in spell.values() if each.reason), next(iter(spell.values())))
    first: dict[tuple[str | None, str | None], Cause] = {}  # one duty can bind as several kinds in turn
    seconds: dict[Cause, list[int]] = {}
    for second, each in spell.items():
        cause = each if each.reason else cause
        seconds.setdefault(first.setdefault((cause.reason, cause.other), cause), []).append(second)
    return seconds


def _summary(
    voyage: Voyage, cause: Cause, seconds: list[int], named: Callable[[str], str]
) -> ManoeuvreSummary:
    from_s, to_s = seconds[0], seconds[-1] + 1
    steered = Counter(voyage.steering[second].by for second in seconds)
    during, whom = slice(from_s, to_s + 1), named(f" for {cause.other}") if cause.other else ""
    if steered.keys() == {SteeredBy.PERSON}:  # the person may have done something else
        advice = "slow down" if cause.move is Move.SLOW else f"keep to {cause.move}"
        does = f"is advised to {advice}"
    elif cause.move is Move.SLOW:
        least_mps = min(state.speed_mps for state in voyage.states[during])
        stops = least_mps < STOPPED * voyage.passage.vessel.speed_mps
        does = "stops" if stops else f"slows to {least_mps:.1f} m/s"
    else:
        sign = 1 if cause.move is Move.STARBOARD else -1
        most_m = max(sign * station.cross_track_m for station in voyage.stations[during])
        does = f"keeps up to {most_m:.1f} m to {cause.move}" if most_m >= 0.05 else f"steers to {cause.move}"
    return ManoeuvreSummary(
        from_s=from_s,
        to_s=to_s,
        ship=voyage.name,
        move=cause.move,
        text=f"{voyage.name} {does}{whom}.",
        constraint=cause.constraint,
        reason=named(cause.reason or UNBOUND),
        other=whom.removeprefix(" for ") or None,
        steered_s=dict(steered.most_common()),
    )
