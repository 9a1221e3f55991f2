"""The real daemon on a virtual clock, and ships to meet. The own ship sails north at 3 m/s."""

import asyncio
import math
from functools import wraps
from inspect import Parameter, signature

import pytest

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.onboard.assembly.parts import worker_of
from vaarweg.onboard.events import Mode
from vaarweg.onboard.service import daemon
from vaarweg.simulation.sea_trial.scripted_ship import ScriptedShip
from vaarweg.simulation.sea_trial.trial import CANAL_WIDTH_M, LANE_M, SeaTrial
from vaarweg.simulation.sea_trial.virtual_loop import VirtualLoop

ROUTE_M = 4000.0
LEAST_GAP_M = 0.6 * 8.2  # what the guard demands of these hulls
STOPS_WITHIN_S = 110


class InlineWorker:
    """The real worker without its process, which takes longer to start than these voyages do to sail."""

    ready, busy, pid = True, False, None

    def __init__(self, config, clock, on_answer):
        self._worker, self._clock, self._on_answer = worker_of(config, config.planner), clock, on_answer

    def ask(self, request):
        asyncio.get_running_loop().call_soon(self._on_answer, self._worker.answer(request, self._clock()))

    async def run(self):
        await asyncio.Event().wait()


def on_trial(test):
    """For an async test whose first argument is a `SeaTrial` that is not yet under way."""
    return _on_trial(test, InlineWorker)


def on_trial_with_worker_process(test):
    return _on_trial(test, daemon.PlannerProcess)


def _on_trial(test, worker):
    @wraps(test)
    def run(tmp_path, **fixtures):
        async def voyage():
            await test(SeaTrial(tmp_path, ROUTE_M), **fixtures)

        with pytest.MonkeyPatch.context() as patch, asyncio.Runner(loop_factory=VirtualLoop) as runner:
            patch.setattr(daemon, "PlannerProcess", worker)
            runner.run(voyage())

    _, *others = signature(test).parameters.values()
    run.__signature__ = signature(test).replace(
        parameters=[Parameter("tmp_path", Parameter.POSITIONAL_OR_KEYWORD), *others]
    )
    return run


def oncoming(trial, ahead_m=700.0, east_m=LANE_M, mmsi=244_000_000, **more):
    """By default on the own ship's line, so that they collide unless the own ship acts."""
    start = Point(east_m, trial.ship.state.position.north_m + ahead_m)
    trial.traffic.append(ScriptedShip(mmsi, Hull(60, 8), start, math.pi, 3.0, trial.now_s(), **more))
    return trial.traffic[-1]


def without(*kinds):
    return lambda lines: [line for line in lines if line[3:6] not in kinds]


def alarms(trial):
    return {alarm.name: alarm.text for alarm in trial.status.alarms}


async def passes_clear(trial, other):
    """Sails on until they are past. Gives the alarms on the way."""
    raised = {}
    while other.position(trial.now_s()).north_m > trial.ship.state.position.north_m - 70:
        await trial.sail(2)
        raised |= alarms(trial)
    assert LEAST_GAP_M <= trial.least_clearance_m < math.inf
    assert is_afloat(trial)
    return raised


async def comes_to_rest(trial):
    assert trial.status.mode is Mode.SAFE_STOP
    await trial.sail(STOPS_WITHIN_S)
    assert trial.ship.state.speed_mps < 0.1
    assert is_afloat(trial)
    assert "safe_stop" in alarms(trial)


def is_afloat(trial):
    state = trial.ship.state
    across_m = 67 / 2 * abs(math.sin(state.heading)) + 8.2 / 2
    return abs(state.position.east_m) + across_m < CANAL_WIDTH_M / 2
