"""The results of a run: its faults, delays and encounters."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from vaarweg.nautical.duties import Duty, Role
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.events import Decision, Failed, Source, Topic
from vaarweg.simulation.results.compliance import judge
from vaarweg.simulation.results.hindsight import Hindsight, Sailed
from vaarweg.simulation.results.manoeuvres import manoeuvres, spells
from vaarweg.simulation.results.strikes import strikes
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
from vaarweg.simulation.scenarios.scenario import time_alone_s, waiting_s
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile
from vaarweg.simulation.world.voyage import Voyage

AMPLE_TIME = 1.5  # times a ship's time alone: a shorter run may have ended before it could arrive


def summarise(hindsight: Hindsight) -> Summary:
    run, settings, log = hindsight.run, hindsight.run.scenario.settings, hindsight.run.scenario.traffic
    followers = {ship.name for ship in settings.ships if ship.follows}
    ships = [_ship(each, each.voyage, each.name in followers) for each in hindsight.ships if each.voyage]
    delays = [ship.delay for ship in ships if ship.delay is not None and ship.control == "cooperative"]
    notices = [
        NoticeSummary(time_s=one.time_s, ship=voyage.name, topic=one.topic, text=_named(one.text, hindsight))
        for voyage in run.voyages
        for one in voyage.notices
    ]
    gaps_m = [round(float(each.gaps_m.min()), 2) for each in hindsight.all_gaps]
    ais_log = log and LogSummary(
        lines=log.lines, reports=len(log.reports), skipped=log.skipped, unused=log.unused
    )
    # Out of sight of one another there is no stand-on ship, and rule 19 is not judged.
    under_colregs = settings.rules == "colregs" and not settings.poor_visibility
    signals = [
        SignalSummary(time_s=each.time_s, ship=voyage.name, blue_sign=each.blue_sign, sound=each.sound)
        for voyage in run.voyages
        for each in voyage.signals
    ]
    contacts = list(_contacts(hindsight))
    named = partial(_named, hindsight=hindsight)
    moves = [each for voyage in run.voyages for each in manoeuvres(voyage, named)]
    return Summary(
        name=run.scenario.name,
        seed=settings.seed,
        rules=settings.rules,
        planner=settings.planner,
        duration_s=hindsight.end_s,
        faults=[
            *plugin_errors(run.voyages),
            *contacts,
            *(fault for voyage in run.voyages for fault in _faults(voyage, hindsight.end_s, settings)),
        ],
        contacts=len(contacts),
        least_clearance_m=min(gaps_m, default=None),
        mean_delay=round(sum(delays) / len(delays), 4) if delays else None,
        cycles=sum(ship.cycles for ship in ships),
        conflict_cycles=sum(ship.conflict_cycles for ship in ships),
        fallback_cycles=sum(ship.fallback_cycles for ship in ships),
        errors=sum(len(voyage.errors) for voyage in run.voyages),
        no_plans=sum(voyage.no_plans for voyage in run.voyages),
        deadlocks=sum(notice.topic is Topic.DEADLOCK for notice in notices),
        messages_sent=run.messages_sent,
        messages_lost=run.messages_lost,
        ais_log=ais_log if settings.traffic else None,
        ships=ships,
        encounters=_encounters(hindsight),
        manoeuvres=sorted(moves, key=lambda each: each.from_s),
        objects=_objects(hindsight),
        notices=sorted(notices, key=lambda notice: notice.time_s),
        signals=sorted(signals, key=lambda signal: signal.time_s),
        compliance=judge(hindsight.ships) if under_colregs else [],
    )


def last_rounds(voyage: Voyage) -> list[Decision]:
    """One decision for each planning cycle."""
    return list({decision.cycle: decision for decision in voyage.decisions}.values())


def fallback_cycles(voyage: Voyage) -> int:
    return len({each.cycle for each in voyage.decisions if each.source is Source.FALLBACK})


def plugin_errors(voyages: Sequence[Voyage]) -> Iterator[str]:
    """One for each place. It is a fault even though the fallback may have kept the ship safe."""
    places: dict[str | None, list[tuple[Failed, str]]] = {}
    raised = [(failed, voyage.name) for voyage in voyages for failed in voyage.errors]
    for failed, name in sorted(raised, key=lambda each: each[0].time_s):
        places.setdefault(failed.error, []).append((failed, name))
    for place, ((first, name), *others) in places.items():
        often = f"{1 + len(others)} times, first" if others else "once,"
        yield f"{place}: {first.reason.rstrip('.')} ({often} aboard {name} at {first.time_s:.0f} s)."


def groundings(voyage: Voyage, track: Track) -> Iterator[str]:
    hull, waterways = voyage.passage.vessel.hull, {stage.waterway for stage in voyage.passage.stages}
    afloat = np.any([each.afloat(hull, track.east, track.north, track.heading) for each in waterways], axis=0)
    if not afloat.all():
        yield f"{voyage.name} runs aground at {track.times[afloat.argmin()]:.0f} s."


def _named(text: str, hindsight: Hindsight) -> str:
    """A notice gives the MMSI of a ship whose name was not yet received."""
    for ship in (each for each in hindsight.ships if str(each.mmsi) not in each.name):
        text = text.replace(f" {ship.mmsi}", f" {ship.name}")
    return text


def _ship(ship: Sailed, voyage: Voyage, follows: bool) -> ShipSummary:
    gaps_m = [each.consensus_gap_m for each in last_rounds(voyage) if each.source is Source.OPTIMISER]
    arrived_s = voyage.arrived_s
    alone_s = time_alone_s(voyage.passage) + sum(
        x.wait_s for x in voyage.passage.stages if x.wait_s < math.inf
    )
    delay = max(0.0, arrived_s / alone_s - 1) if arrived_s and not follows else None
    return ShipSummary(
        name=ship.name,
        mmsi=ship.mmsi,
        control=ship.control,
        arrived_s=arrived_s,
        delay=None if delay is None else round(delay, 4),
        cycles=len(last_rounds(voyage)),
        conflict_cycles=len({each.cycle for each in voyage.decisions if each.conflict}),
        fallback_cycles=fallback_cycles(voyage),
        consensus_gap_m=round(sum(gaps_m) / len(gaps_m), 3) if gaps_m else None,
        risk=_risk(voyage.decisions),
        steered=spells(voyage),
    )


def _risk(decisions: list[Decision]) -> RiskSummary | None:
    if not (risks := [each.risk for each in decisions if each.risk]):
        return None
    over = {each.cycle for each in decisions if each.risk and each.risk.over}
    return RiskSummary(budget=risks[0].budget, most_spent=max(r.total for r in risks), cycles_over=len(over))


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
    entries = []
    for thing, each in nearest.items():
        time_s, gap = each.times[each.gaps_m.argmin()], round(float(each.gaps_m.min()), 2)
        entries.append(ObjectSummary(name=thing.name, ship=each.ship.name, closest_s=time_s, clearance_m=gap))
    return sorted(entries, key=lambda entry: entry.closest_s)


def _faults(voyage: Voyage, end_s: float, settings: ScenarioFile) -> Iterator[str]:
    struck = list(strikes(voyage, settings.greens_s())) if voyage.cooperative else []
    yield from struck or groundings(voyage, voyage.track)
    ample_s = AMPLE_TIME * time_alone_s(voyage.passage) + waiting_s(settings, voyage.passage)
    if voyage.due_to_arrive and not voyage.arrived and end_s >= ample_s:
        for_good = (x.reason for stage in voyage.passage.stages for x in stage.closures if not x.can_open)
        yield f"{voyage.name} does not arrive. {next(for_good, '')}".strip()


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
        of_lower_mmsi = duty if own < other else duty.mirrored()
        if latest.get(pair) == of_lower_mmsi:
            continue
        latest[pair] = of_lower_mmsi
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
