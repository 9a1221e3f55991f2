"""Sailing runs in this process, on the local cores or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Generator as Results
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import NamedTuple

from vaarweg.config.errors import InputError
from vaarweg.config.plugin_errors import PluginError, place_of
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.simulation.campaign.generator import Generator
from vaarweg.simulation.campaign.provenance import code_of, fingerprint
from vaarweg.simulation.campaign.scoring import Score, score_of
from vaarweg.simulation.campaign.set_up import Document, Kind, SetUp
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.report.packed import packed
from vaarweg.simulation.results.report.page import render
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import simulate

SAMPLES_SHOWN, PLANS_SHOWN = 300, 30  # of each ship: they are most of a report's size
CONNECTS_WITHIN_S = 10.0
WORKER_WITHIN_S = 60.0
RESUME = "The runs so far are kept: give the same command to go on."


class Job(NamedTuple):
    seed: int
    planner: str
    keeps_report: bool = True  # one with a fault always does


class Done(NamedTuple):
    scenario: str  # TOML
    score: Score
    report: str | None = None  # HTML


def sail(generator: Generator, job: Job) -> Done:
    code = code_of(generator.set_up, job.planner)  # before the plugin is loaded
    document, kind = generator.document(job.seed), generator.kind_of(job.seed)
    try:
        scored, report = _sailed(document | {"planner": job.planner}, kind, job.keeps_report)
    except InputError:
        raise
    except Exception as error:  # it is a finding, and must not stop the other runs
        where = f"It raised {error!r} at {place_of(error, __name__)}."
        errors, report = [str(error) if isinstance(error, PluginError) else where], None
        scored = Score(seed=job.seed, kind=kind, planner=job.planner, faults=errors, errors=errors)
    return Done(toml_document(document), scored.model_copy(update={"code": code}), report)


def _sailed(document: Document, kind: Kind, keeps_report: bool) -> tuple[Score, str | None]:
    scenario = scenario_of(document, document["name"])
    began_s = time.process_time()
    run = simulate(scenario)
    cpu_s = round(time.process_time() - began_s, 3)
    summary = summarise(hindsight := Hindsight(run))
    scored = score_of(hindsight, summary, kind).model_copy(update={"run_cpu_s": cpu_s})
    if not (keeps_report or scored.faults):
        return scored, None
    # A campaign judges more strictly, and the page must agree with the row that leads to it.
    summary = summary.model_copy(update={"faults": scored.faults})
    return scored, packed(render(hindsight, summary, SAMPLES_SHOWN, PLANS_SHOWN))


def locally(set_up: SetUp, jobs: Sequence[Job], processes: int | None) -> Results[Done, None, None]:
    """By default on every core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (processes := min(processes or cores, len(jobs))) <= 1:
        yield from map(partial(sail, Generator(set_up)), jobs)
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_process, (set_up,))
    try:
        for future in as_completed(pool.submit(_sail, job) for job in jobs):  # no list holds the reports
            yield future.result()
    except BrokenProcessPool:
        raise InputError(f"--jobs: a process was killed, perhaps for lack of memory. {RESUME}") from None
    finally:
        pool.shutdown(cancel_futures=True)


_generator: Generator


def _start_process(set_up: SetUp) -> None:
    global _generator
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent deals with Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _generator = Generator(set_up)


def _end_with_parent() -> None:
    """A pool's process would wait for ever after its parent is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _sail(job: Job) -> Done:
    return sail(_generator, job)


def on_cluster(set_up: SetUp, jobs: Sequence[Job], scheduler: str) -> Results[Done, None, None]:
    """The workers need Vaarweg and one thread each, but no shared disk."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler: needs Dask. Install it with: pip install -e ".[dask]"') from None
    try:
        client = distributed.Client(scheduler, timeout=CONNECTS_WITHIN_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        remedy = "Give its address, as tcp://host:8786."
        raise InputError(f"--scheduler: {scheduler} cannot be reached: {error}. {remedy}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_WITHIN_S)
            if max(client.nthreads().values()) > 1:
                remedy = "Start workers with --nthreads 1."
                raise InputError(f"--scheduler: a planner needs its own process. {remedy}")
            shared = client.submit(SetUp.model_validate_json, set_up.model_dump_json())
            futures = client.map(_sail_on_cluster, jobs, set_up=shared, software=fingerprint(), pure=False)
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
                future.release()  # or the cluster would hold every report
        except (OSError, distributed.CancelledError, distributed.KilledWorker) as error:
            raise InputError(f"--scheduler: the cluster failed: {error}. {RESUME}") from None


def _sail_on_cluster(job: Job, set_up: SetUp, software: str) -> Done:
    if fingerprint() != software:
        raise InputError("--scheduler: a worker has another version of Vaarweg. Install the same on all.")
    return sail(Generator(set_up), job)
