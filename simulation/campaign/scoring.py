"""The score of one run, judged from the true tracks."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
from pydantic import BaseModel

from vaarweg.nautical.duties import Approach, Manner, Side
from vaarweg.nautical.geometry import Floats
from vaarweg.onboard.events import Source, Topic
from vaarweg.simulation.campaign.set_up import Kind
from vaarweg.simulation.results.compliance import Compliance
from vaarweg.simulation.results.hindsight import Clearance, Hindsight, Sailed, gaps_between
from vaarweg.simulation.results.summary import groundings, plugin_errors, summarise
from vaarweg.simulation.results.summary_file import EncounterSummary, Summary
from vaarweg.simulation.world.simulator import Run
from vaarweg.simulation.world.voyage import Voyage

JUDGED_EVERY_BEAMS = 0.1  # of distance sailed: a model boat can touch and part between two seconds
NEAR_MISS_BEAMS = 0.25
STILL = 0.15  # of the cruising speed
STAND_OFF_RESPONSES = 5.0
STANDS_ON_ABOVE = 0.8  # of the cruising speed


class Score(BaseModel):
    seed: int
    kind: Kind
    planner: str
    faults: list[str]
    contact: bool = False
    near_miss: bool = False
    grounding: bool = False
    stand_off: bool = False
    not_arrived: bool = False
    clearance_m: float | None = None
    delay: float | None = None
    rulings: int = 0  # that could be judged
    breaches: list[str] = []
    alarms: int = 0
    errors: list[str] = []  # in the software. They are among the faults too
    asked_cycles: int = 0  # in which the route would not do, so that the planner was needed
    fallback_cycles: int = 0
    no_plans: int = 0
    plan_cpu_s: float | None = None  # the mean for one plan. Only this and the next differ when sailed again
    run_cpu_s: float | None = None
    code: str = ""  # a digest of the code and the settings that sailed it


def score(run: Run, kind: Kind) -> Score:
    hindsight = Hindsight(run)
    return score_of(hindsight, summarise(hindsight), kind)


def score_of(hindsight: Hindsight, summary: Summary, kind: Kind) -> Score:
    run, settings = hindsight.run, hindsight.run.scenario.settings
    voyages = [voyage for voyage in run.voyages if voyage.cooperative]
    gaps = [(*_closest(each), *each.ships) for each in hindsight.clearances]
    contacts = [f"{a.name} and {b.name} collide at {at_s:.0f} s." for gap_m, at_s, a, b in gaps if not gap_m]
    near_misses = [
        f"{a.name} and {b.name} pass within {gap_m:.2f} m at {time_s:.0f} s."
        for gap_m, time_s, a, b in gaps
        if 0 < gap_m < NEAR_MISS_BEAMS * max(a.hull.beam_m, b.hull.beam_m)
    ]
    tracks = [each.track.at(_fine_times(0.0, each.track.times[-1], each)) for each in voyages]
    aground, stand_offs = list(chain(*map(groundings, voyages, tracks))), list(_stand_offs(voyages))
    missing = [f"{voyage.name} does not arrive." for voyage in voyages if not voyage.arrived]
    judged = list(_compliance(hindsight, summary))
    errors, cpu_s = list(plugin_errors(voyages)), [s for voyage in voyages for s in voyage.planning_cpu_s]
    asked = [{each.cycle for each in x.decisions if each.source is not Source.ROUTE} for x in voyages]
    return Score(
        seed=settings.seed,
        kind=kind,
        planner=settings.planner,
        faults=[*errors, *contacts, *aground, *near_misses, *missing, *stand_offs],
        contact=bool(contacts),
        near_miss=bool(near_misses),
        grounding=bool(aground),
        stand_off=bool(stand_offs),
        not_arrived=bool(missing),
        clearance_m=min((round(gap_m, 3) for gap_m, *_ in gaps), default=None),
        delay=summary.mean_delay,
        rulings=len(judged),
        breaches=[breach for breach in judged if breach],
        alarms=sum(notice.topic is Topic.ALARM for notice in summary.notices),
        errors=errors,
        asked_cycles=sum(map(len, asked)),
        fallback_cycles=summary.fallback_cycles,
        no_plans=summary.no_plans,
        plan_cpu_s=round(sum(cpu_s) / len(cpu_s), 6) if cpu_s else None,
    )


def _fine_times(from_s: float, to_s: float, voyage: Voyage) -> Floats:
    vessel = voyage.passage.vessel
    per_s = math.ceil(vessel.speed_mps / (JUDGED_EVERY_BEAMS * vessel.hull.beam_m))
    return np.linspace(from_s, to_s, 1 + round(per_s * (to_s - from_s)))


def _closest(clearance: Clearance) -> tuple[float, float]:
    """The gap and its time."""
    a, b = clearance.ships
    assert a.voyage
    times = _fine_times(clearance.times[0], clearance.times[-1], a.voyage)
    gaps_m = gaps_between(a, b, times)
    return float(gaps_m.min()), float(times[gaps_m.argmin()])


def _stand_offs(voyages: list[Voyage]) -> Iterator[str]:
    """Two or more ships have not arrived, and all of them are stopped."""
    under_way, moving = np.zeros((2, max(len(voyage.states) for voyage in voyages)))
    for voyage in voyages:
        made_good_mps = np.diff([station.along_m for station in voyage.stations])
        under_way[: len(made_good_mps)] += 1
        moving[: len(made_good_mps)] += made_good_mps > STILL * voyage.passage.vessel.speed_mps
    edges = np.flatnonzero(np.diff((under_way > 1) & (moving == 0), prepend=False, append=False))
    for from_s, to_s in edges.reshape(-1, 2):
        if to_s - from_s > STAND_OFF_RESPONSES * voyages[0].passage.vessel.response_s:
            yield f"The ships wait for each other from {from_s} s to {to_s} s."


def _compliance(hindsight: Hindsight, summary: Summary) -> Iterator[str]:
    """For each encounter that can be judged, the breach, or nothing."""
    if summary.rules == "colregs":
        finished = (each for each in summary.compliance if each.verdict is not Compliance.UNFINISHED)
        yield from (each.in_words() if each.verdict is Compliance.BREACHED else "" for each in finished)
        return
    for clearance in hindsight.clearances:
        ships, (a, b) = {ship.name: ship for ship in clearance.ships}, clearance.ships
        abeam_s = clearance.times[a.track.at(clearance.times).distances_to(b.track).argmin()]
        rulings = [one for one in summary.encounters if {*one.ships} == {*ships} and one.time_s <= abeam_s]
        # No ship is held to a ruling that the other ignores, or judged on a passing that never came.
        if rulings and a.control == b.control and abeam_s < clearance.times[-1]:
            first, second = (ships[name] for name in rulings[-1].ships)
            yield _breach(rulings[-1], first, second, abeam_s, alone=len(hindsight.ships) == 2)


def _breach(ruling: EncounterSummary, first: Sailed, second: Sailed, abeam_s: float, alone: bool) -> str:
    """`first` is the ship that gives way, if only one does."""
    pose = first.track.at(np.array([abeam_s]))
    ahead_m, starboard_m = second.track.position_at(abeam_s).seen_from(pose.position(0), pose.heading[0])
    side = Side.STARBOARD if starboard_m > 0 else Side.PORT
    alongside = ruling.approach is not Approach.CROSSING and abs(ahead_m) < abs(starboard_m)
    if alongside and ruling.pass_side is side.opposite:
        return f"{first.name} passes with {second.name} to {side}, against {ruling.article}."
    if alone and ruling.gives_way and ruling.manner is Manner.PLAIN and second.voyage:
        during = slice(math.ceil(ruling.time_s), int(abeam_s) + 1)
        along_m = np.array([station.along_m for station in second.voyage.stations[during]])
        passage = second.voyage.passage
        free_mps = passage.top_speeds_mps(along_m) - passage.current(along_m)[0]
        speeds_mps = second.speeds_mps[during]
        if (speeds_mps < STANDS_ON_ABOVE * np.minimum(free_mps, speeds_mps[:1])).any():
            return f"{second.name} slows for {first.name}, which must give way under {ruling.article}."
    return ""
