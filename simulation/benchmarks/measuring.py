"""What the benchmarks share: progress, parallel runs, and what a process has used on Linux."""

import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]  # is called with the share that is done


def tracked(items: Sequence[Item], on_progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items, start=1):
        yield item
        on_progress(done / len(items))


def in_processes(work: Callable[[int], Item], seeds: int, on_progress: Progress) -> list[Item]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        results = pool.map(work, range(seeds))
        return [next(results) for _ in tracked(range(seeds), on_progress)]


def processor_s(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def memory_mb(pid: int, peak: bool = False) -> float:
    """Resident memory: now, or the highest so far."""
    key = "VmHWM:" if peak else "VmRSS:"
    return int(Path(f"/proc/{pid}/status").read_text().partition(key)[2].split()[0]) * 1024 / 1e6
