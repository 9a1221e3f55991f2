"""The solver, the disk and the clock."""

import asyncio
import os
import signal
import sqlite3
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from tests.faults.rig import (
    STOPS_WITHIN_S,
    alarms,
    is_afloat,
    on_trial,
    on_trial_with_worker_process,
    oncoming,
    passes_clear,
)
from vaarweg.guidance.guard import review
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording import recorder
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.service.daemon import Daemon

PROPOSE = FairwayPlanner.propose


def raising(*_):
    raise ArithmeticError("singular")


def giving_nan(*arguments):
    proposal = PROPOSE(*arguments)
    return replace(proposal, plan=replace(proposal.plan, offsets_m=proposal.plan.offsets_m * np.nan))


async def until(trial, holds):
    """The disk keeps the wall's time."""
    for _ in range(600):
        await trial.sail(1)
        if holds():
            return
        await asyncio.to_thread(time.sleep, 0.05)
    raise TimeoutError


@pytest.mark.parametrize(("fault", "said"), [(raising, "singular"), (giving_nan, "not a number")])
@on_trial
async def test_a_solver_that_keeps_failing_stops_the_ship_by_the_fallback(trial, monkeypatch, fault, said):
    monkeypatch.setattr(FairwayPlanner, "propose", fault)
    async with trial.under_way():
        other = oncoming(trial)
        await until(trial, lambda: "planner" in alarms(trial))
        assert said in alarms(trial)["planner"]
        assert "safe_stop" in await passes_clear(trial, other)


@on_trial
async def test_an_error_in_every_part_of_the_planner_leaves_the_guards_own_fallback(trial, monkeypatch):
    async with trial.under_way():
        monkeypatch.setattr(Prediction, "__init__", raising)
        raised = await passes_clear(trial, oncoming(trial))
        assert raised.keys() >= {"planner", "safe_stop"} and "guard" not in raised


@on_trial
async def test_an_error_in_the_guard_stops_the_ship_with_an_alarm(trial, monkeypatch):
    async with trial.under_way():
        with monkeypatch.context() as patch:
            patch.setattr(review, "check", raising)
            await trial.sail(STOPS_WITHIN_S)
            assert "the guard has failed (singular)" in alarms(trial)["guard"]
            assert trial.ship.state.speed_mps < 0.1 and is_afloat(trial)
        await trial.sail(30)
        assert "guard" not in alarms(trial)


@pytest.mark.parametrize("fate", [signal.SIGSTOP, signal.SIGKILL], ids=["hangs", "is killed"])
@on_trial_with_worker_process
async def test_a_solver_that_hangs_or_dies_in_a_meeting_is_replaced(trial, fate):
    async with trial.under_way():
        other = oncoming(trial)
        await trial.sail(20)
        worker, held = trial.status.planner_pid, trial.loop.held
        os.kill(worker, fate)
        trial.loop.held = lambda: held() and trial.status.planner_pid != worker  # nobody waits for this one
        raised = await passes_clear(trial, other)
        if fate is signal.SIGSTOP:  # one that dies between two requests may be back before a plan is missed
            assert "planner" in raised
        assert trial.status.planner_pid not in (worker, None)
        assert trial.status.mode is Mode.ENGAGED


@pytest.mark.parametrize(("fault", "said"), [("full", "disk is full"), ("unwritable", "Not a directory")])
@on_trial
async def test_a_disk_that_takes_nothing_is_a_caution_and_the_ship_sails_on(trial, monkeypatch, fault, said):
    def on_a_small_disk(path, connect=sqlite3.connect):
        database = connect(path)
        database.execute("PRAGMA max_page_count=10")
        return database

    if fault == "full":
        monkeypatch.setattr(sqlite3, "connect", on_a_small_disk)
    else:
        trial.tables["recorder"] = {"folder": "ship.toml/voyages"}
    async with trial.under_way():
        await until(trial, lambda: "recorder" in alarms(trial))
        assert said in alarms(trial)["recorder"]
        await passes_clear(trial, oncoming(trial))
        assert trial.status.mode is Mode.ENGAGED


@on_trial
async def test_a_stalled_disk_is_a_caution_and_loses_nothing_if_it_returns(trial, monkeypatch):
    answers, to_json = threading.Event(), recorder.to_json
    monkeypatch.setattr(recorder, "to_json", lambda value: answers.wait() and to_json(value))
    monkeypatch.setattr(recorder, "STALLED_AFTER_S", 0.5)
    trial.most_unwritten = recorder.MOST_WAITING
    async with trial.under_way():
        try:
            await passes_clear(trial, oncoming(trial))
            await until(trial, lambda: "does not answer" in alarms(trial).get("recorder", ""))
        finally:
            answers.set()
        await until(trial, lambda: "recorder" not in alarms(trial) and trial.daemon.unwritten_records < 100)
    times = [order.time_s for order in Recording(trial.folder / "voyages").records({"order"})]
    assert times[-1] - times[0] > 100
    assert np.diff(times).max() < 0.25


@on_trial
async def test_a_disk_that_stays_stalled_ends_the_recording_and_not_the_voyage(trial, monkeypatch):
    answers, to_json = threading.Event(), recorder.to_json
    monkeypatch.setattr(recorder, "to_json", lambda value: answers.wait() and to_json(value))
    monkeypatch.setattr(recorder, "MOST_WAITING", 200)
    async with trial.under_way():
        await trial.sail(30)
        status, unwritten = trial.status, trial.daemon.unwritten_records
        answers.set()
    assert status.mode is Mode.ENGAGED and unwritten in (199, 200)  # the writer may have taken one late
    assert [alarm.text for alarm in status.alarms] == [
        "Check the disk: recording has stopped (the disk does not keep up)."
    ]


@pytest.mark.parametrize("step_s", [-3600, 3600])
@on_trial
async def test_a_step_of_the_wall_clock_in_a_meeting_changes_nothing(trial, monkeypatch, step_s):
    monkeypatch.setattr(time, "monotonic", trial.loop.time)
    monkeypatch.setattr(time, "time", trial.now_s)
    monkeypatch.setattr(recorder, "STALLED_AFTER_S", 1e9)
    async with trial.under_way(lambda path, broker, _: Daemon(path, broker)):  # with its own clock
        other = oncoming(trial, cooperates=True)
        await trial.sail(20)
        monkeypatch.setattr(time, "time", lambda: trial.now_s() + step_s)
        raised = await passes_clear(trial, other)
        assert (trial.status.mode, trial.status.peers) == (Mode.ENGAGED, [other.name])
        assert raised.keys() <= {"last_moment"}
    gaps_s = np.diff([order.time_s for order in Recording(trial.folder / "voyages").records({"order"})])
    assert gaps_s == pytest.approx(0.2, abs=0.01)
