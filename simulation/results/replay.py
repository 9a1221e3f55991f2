"""Runs a recorded voyage through the core again, and compares the orders."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from vaarweg.config.ship import ShipConfig
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Order
from vaarweg.onboard import events
from vaarweg.onboard.assembly.parts import core_of, passage_of, worker_of
from vaarweg.onboard.events import Reroute
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.records import INPUTS, Answered, NotAnswered, Rerouted
from vaarweg.onboard.worker import Worker, after_an_error
from vaarweg.simulation.results.replayed_voyage import ReplayedVoyage
from vaarweg.simulation.world.simulator import Run

# On the same machine orders are equal to the last bit. Another processor may round differently.
SAME_HEADING = math.radians(0.01)
SAME_SPEED_MPS = 0.001


@dataclass(frozen=True)
class Replay:
    run: Run
    orders: int
    differing: int
    first_difference_s: float | None  # from the start of the run


def replay(recording: Recording, on_progress: Callable[[float], None] | None = None) -> Replay:
    config = recording.config
    core, worker = core_of(config, recording.has_throttle), worker_of(config, config.planner)
    account = ReplayedVoyage(core)
    request: events.Request | None = None
    order: Order | None = None
    orders, differences_s = 0, []
    for record in recording.records({*INPUTS, "order"}, on_progress):
        if isinstance(record, Order):
            orders += 1
            if not _same(record, order):
                differences_s.append(record.time_s)
            continue
        if isinstance(record, Answered | NotAnswered):
            if request is None or request.number != record.number:
                continue
            record = _answer(worker, request, record)
        elif isinstance(record, Rerouted):
            record = Reroute(record.time_s, passage_of(ShipConfig.model_validate_json(record.config)))
        outputs = core.handle(record)
        if isinstance(record, events.Beat):  # the daemon's tick follows each, and is not recorded
            outputs += core.handle(events.Tick(record.time_s))
        account.note(record, outputs)
        for output in outputs:
            if isinstance(output, Order):
                order = output
            elif isinstance(output, events.PlanRequest | events.RulingRequest):
                request = output
    run = account.as_run(recording, worker)
    first_s = max(0.0, differences_s[0] - (account.start_s or 0.0)) if differences_s else None
    return Replay(run, orders, len(differences_s), first_s)


def _answer(worker: Worker, request: events.Request, record: Answered | NotAnswered) -> events.Answer:
    if isinstance(record, Answered):
        return worker.answer(request, record.time_s)
    alternatives = after_an_error(request) if record.searched else None
    return events.Failed(record.time_s, record.number, record.reason, alternatives, record.error)


def _same(recorded: Order, again: Order | None) -> bool:
    if again is None or again.time_s != recorded.time_s:
        return False
    if abs(again.speed_mps - recorded.speed_mps) > SAME_SPEED_MPS:
        return False
    if again.heading is None or recorded.heading is None:
        return again.heading == recorded.heading
    return abs(wrap(again.heading - recorded.heading)) <= SAME_HEADING
