"""Sailing runs in this process, on the local cores or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator as Results
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import NamedTuple

from vaarweg.config.errors import InputError
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.simulation.campaign.folder import fingerprint
from vaarweg.simulation.campaign.generator import Generator
from vaarweg.simulation.campaign.scoring import Score, score
from vaarweg.simulation.campaign.set_up import SetUp
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import simulate

CONNECTS_WITHIN_S = 10.0
WORKER_WITHIN_S = 60.0
RESUME = "The runs so far are kept: give the same command to go on."


class Job(NamedTuple):
    seed: int
    planner: str


class Done(NamedTuple):
    scenario: str  # TOML
    score: Score


def sail(generator: Generator, job: Job) -> Done:
    document, kind = generator.document(job.seed), generator.kind_of(job.seed)
    scenario = scenario_of(document | {"planner": job.planner}, document["name"])
    try:
        scored = score(simulate(scenario), kind)
    except Exception as error:  # it is a finding, and must not stop the other runs
        scored = Score(seed=job.seed, kind=kind, planner=job.planner, faults=[f"It raised {error!r}."])
    return Done(toml_document(document), scored)


def locally(set_up: SetUp, jobs: Sequence[Job], processes: int | None) -> Results[Done, None, None]:
    """By default on every core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (processes := min(processes or cores, len(jobs))) <= 1:
        yield from map(partial(sail, Generator(set_up)), jobs)
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_process, (set_up,))
    try:
        for future in as_completed([pool.submit(_sail, job) for job in jobs]):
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
        except (OSError, distributed.CancelledError, distributed.KilledWorker) as error:
            raise InputError(f"--scheduler: the cluster failed: {error}. {RESUME}") from None


def _sail_on_cluster(job: Job, set_up: SetUp, software: str) -> Done:
    if fingerprint() != software:
        raise InputError("--scheduler: a worker has another version of Vaarweg. Install the same on all.")
    return sail(Generator(set_up), job)
