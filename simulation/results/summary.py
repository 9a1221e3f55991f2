"""What a run came to: its faults, delays and encounters."""

from collections.abc import Callable, Iterator

from vaarweg.nautical.duties import Duty, Role
from vaarweg.onboard.events import Decision, Source, Topic
from vaarweg.simulation.results.compliance import judge
from vaarweg.simulation.results.hindsight import Hindsight, Sailed
from vaarweg.simulation.results.summary_file import (
    EncounterSummary,
    LogSummary,
    NoticeSummary,
    ObjectSummary,
    RiskSummary,
    ShipSummary,
    SignalSummary,
    Summary,
)
from vaarweg.simulation.scenarios.scenario import time_alone_s
from vaarweg.simulation.world.voyage import Voyage

AMPLE_TIME = 1.5  # times her time alone: a shorter run may simply have ended before she could arrive


def summarise(hindsight: Hindsight) -> Summary:
    run, settings, log = hindsight.run, hindsight.run.scenario.settings, hindsight.run.scenario.traffic
    followers = {ship.name for ship in settings.ships if ship.follows}
    ships = [_ship(each, each.voyage, each.name in followers) for each in hindsight.ships if each.voyage]
    delays = [ship.delay for ship in ships if ship.delay is not None and ship.control == "cooperative"]
    notices = [
        NoticeSummary(
            time_s=notice.time_s, ship=voyage.name, topic=notice.topic, text=_named(notice.text, hindsight)
        )
        for voyage in run.voyages
        for notice in voyage.notices
    ]
    signals = [
        SignalSummary(time_s=each.time_s, ship=voyage.name, blue_sign=each.blue_sign, sound=each.sound)
        for voyage in run.voyages
        for each in voyage.signals
    ]
    contacts = list(_contacts(hindsight))
    return Summary(
        name=run.scenario.name,
        seed=settings.seed,
        rules=settings.rules,
        planner=settings.planner,
        duration_s=hindsight.end_s,
        faults=[*contacts, *(fault for voyage in run.voyages for fault in _faults(voyage, hindsight.end_s))],
        contacts=len(contacts),
        least_clearance_m=min(
            (round(float(each.gaps_m.min()), 2) for each in hindsight.all_gaps), default=None
        ),
        mean_delay=round(sum(delays) / len(delays), 4) if delays else None,
        cycles=sum(ship.cycles for ship in ships),
        conflict_cycles=sum(ship.conflict_cycles for ship in ships),
        fallback_cycles=sum(ship.fallback_cycles for ship in ships),
        deadlocks=sum(notice.topic is Topic.DEADLOCK for notice in notices),
        messages_sent=run.messages_sent,
        messages_lost=run.messages_lost,
        ais_log=LogSummary(lines=log.lines, reports=len(log.reports), skipped=log.skipped)
        if log and settings.traffic
        else None,
        ships=ships,
        encounters=_encounters(hindsight),
        objects=_objects(hindsight),
        notices=sorted(notices, key=lambda notice: notice.time_s),
        signals=sorted(signals, key=lambda signal: signal.time_s),
        # Out of sight of one another there is no stand-on ship, and rule 19 is not judged.
        compliance=judge(hindsight.ships)
        if settings.rules == "colregs" and not settings.poor_visibility
        else [],
    )


def _named(text: str, hindsight: Hindsight) -> str:
    """A ship whose name was not yet heard went by her MMSI."""
    for ship in hindsight.ships:
        text = text.replace(f" {ship.mmsi}", f" {ship.name}")
    return text


def _ship(ship: Sailed, voyage: Voyage, follows: bool) -> ShipSummary:
    def cycles(counts: Callable[[Decision], bool]) -> int:
        return len({decision.cycle for decision in voyage.decisions if counts(decision)})

    last_rounds = {decision.cycle: decision for decision in voyage.decisions}.values()
    gaps_m = [decision.consensus_gap_m for decision in last_rounds if decision.source is Source.OPTIMISER]
    risks = [decision.risk for decision in voyage.decisions if decision.risk]
    arrived_s = voyage.states[-1].time_s if voyage.arrived else None
    delay = max(0.0, arrived_s / time_alone_s(voyage.passage) - 1) if arrived_s and not follows else None
    return ShipSummary(
        name=ship.name,
        mmsi=ship.mmsi,
        control=ship.control,
        arrived_s=arrived_s,
        delay=None if delay is None else round(delay, 4),
        cycles=len(last_rounds),
        conflict_cycles=cycles(lambda decision: decision.conflict),
        fallback_cycles=cycles(lambda decision: decision.source is Source.FALLBACK),
        consensus_gap_m=round(sum(gaps_m) / len(gaps_m), 3) if gaps_m else None,
        risk=RiskSummary(
            budget=risks[0].budget,
            most_spent=max(risk.total for risk in risks),
            cycles_over=cycles(lambda decision: bool(decision.risk and decision.risk.over)),
        )
        if risks
        else None,
    )


def _contacts(hindsight: Hindsight) -> Iterator[str]:
    for clearance in hindsight.clearances:
        if (touching := clearance.gaps_m == 0).any():
            a, b = clearance.ships
            collide = "collide" if a.size_known and b.size_known else "may collide"
            yield f"{a.name} and {b.name} {collide} at {clearance.times[touching.argmax()]:.0f} s."
    for passing in hindsight.passings:
        if (touching := passing.gaps_m == 0).any():
            time_s = passing.times[touching.argmax()]
            yield f"{passing.ship.name} hits {passing.thing.name} at {time_s:.0f} s."


def _objects(hindsight: Hindsight) -> list[ObjectSummary]:
    nearest = {each.thing: each for each in sorted(hindsight.passings, key=lambda each: -each.gaps_m.min())}
    entries = (
        ObjectSummary(
            name=thing.name,
            ship=each.ship.name,
            closest_s=each.times[each.gaps_m.argmin()],
            clearance_m=round(float(each.gaps_m.min()), 2),
        )
        for thing, each in nearest.items()
    )
    return sorted(entries, key=lambda entry: entry.closest_s)


def _faults(voyage: Voyage, end_s: float) -> Iterator[str]:
    passage, track = voyage.passage, voyage.track
    afloat = passage.waterway.afloat(passage.vessel.hull, track.east, track.north, track.heading)
    if not afloat.all():
        yield f"{voyage.name} runs aground at {track.times[afloat.argmin()]:.0f} s."
    if voyage.due_to_arrive and not voyage.arrived and end_s >= AMPLE_TIME * time_alone_s(passage):
        yield f"{voyage.name} does not arrive."


def _encounters(hindsight: Hindsight) -> list[EncounterSummary]:
    """Two ships that hold the same ruling make one entry. A changed ruling makes another."""
    names = {ship.mmsi: ship.name for ship in hindsight.ships}
    clearances = {frozenset(ship.mmsi for ship in each.ships): each for each in hindsight.clearances}
    taken = [(each, voyage.passage.vessel.mmsi) for voyage in hindsight.run.voyages for each in voyage.duties]
    cooperating = {ship.mmsi for ship in hindsight.ships if ship.control == "cooperative"}
    latest: dict[frozenset[int], Duty] = {}
    entries = []
    for each, own in sorted(taken, key=lambda pair: pair[0].time_s):
        pair, duty, other = frozenset((own, each.other)), each.duty, each.other
        as_the_lower_sees_it = duty if own < other else duty.mirrored()
        if latest.get(pair) == as_the_lower_sees_it:
            continue
        latest[pair] = as_the_lower_sees_it
        text = duty.in_words(names[own], names.get(other, str(other)), other in cooperating)
        if duty.role is Role.STAND_ON:
            own, other, duty = other, own, duty.mirrored()
        first, second = (names.get(mmsi, str(mmsi)) for mmsi in (own, other))
        closest = clearances[pair].least(each.time_s) if pair in clearances else None
        entries.append(
            EncounterSummary(
                time_s=each.time_s,
                ships=(first, second),
                approach=duty.approach,
                gives_way=first if duty.role is Role.GIVE_WAY else None,
                article=duty.article,
                conceded=duty.conceded,
                manner=duty.manner,
                inferred=duty.inferred,
                pass_side=duty.other_on,
                text=text,
                reason=duty.reason,
                closest_s=closest[0] if closest else None,
                clearance_m=round(closest[1], 2) if closest else None,
            )
        )
    return entries
