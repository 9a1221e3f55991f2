"""Sails every traffic situation in a folder, and prints clearance and compliance as Markdown tables."""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from vaarweg.config.errors import InputError
from vaarweg.simulation.results.bearings import ColregKind
from vaarweg.simulation.results.compliance import Compliance, Finding
from vaarweg.simulation.results.files import write_results
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.results.summary_file import Summary
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world.simulator import simulate

PROCESSES = 2


def sail(path: Path, out: Path | None) -> tuple[Summary, float]:
    """Also returns the seconds that the run took."""
    started_s = time.perf_counter()
    run = simulate(load_scenario(path))
    summary = write_results(run, out / path.stem) if out else summarise(Hindsight(run))
    return summary, time.perf_counter() - started_s


def tables(summaries: Sequence[Summary]) -> Iterator[str]:
    clearances_m = [each for each in map(_least_m, summaries) if each is not None]
    contacts, faults = sum(each.contacts for each in summaries), sum(len(each.faults) for each in summaries)
    yield from _heading("Situations", "Contacts", "Other faults", "Least clearance", "Median clearance")
    yield _row(len(summaries), contacts, faults - contacts, *_least_and_median(clearances_m))
    yield ""
    verdicts = (verdict.capitalize() for verdict in Compliance)
    yield from _heading("Encounter", "Number", *verdicts, "Least clearance", "Median clearance")
    findings = [finding for summary in summaries for finding in summary.compliance]
    for kind in ColregKind:
        if of_kind := [each for each in findings if each.kind is kind]:
            yield _kind_row(kind.in_words.capitalize(), of_kind)
    yield _kind_row("All", findings)


def _least_m(summary: Summary) -> float | None:
    measured_m = (summary.least_clearance_m, *(each.clearance_m for each in summary.compliance))
    return min((each for each in measured_m if each is not None), default=None)


def _kind_row(label: str, findings: list[Finding]) -> str:
    counts = Counter(each.verdict for each in findings)
    clearances = _least_and_median([each.clearance_m for each in findings])
    return _row(label, len(findings), *(counts[verdict] for verdict in Compliance), *clearances)


def _least_and_median(clearances_m: list[float]) -> list[str]:
    return [f"{pick(clearances_m):.0f} m" if clearances_m else "" for pick in (min, median)]


def _heading(*names: str) -> tuple[str, str]:
    return _row(*names), "|---" * len(names) + "|"


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _files(source: Path) -> list[Path]:
    if files := sorted(source.glob("*.json")) if source.is_dir() else [source]:
        return files
    raise InputError(f"{source}: has no .json files.")


def _print_run(path: Path, summary: Summary, took_s: float) -> None:
    lines = [f"{path.name}: {summary.name}, {summary.duration_s:.0f} s sailed in {took_s:.0f} s"]
    lines += [f"  Fault: {fault}" for fault in summary.faults]
    lines += [f"  {one.in_words()}" for one in summary.compliance if one.verdict is not Compliance.COMPLIED]
    for line in lines:
        print("".join(filter(str.isprintable, line)), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="scripts/situations", description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path, metavar="FOLDER", help="or single files")
    parser.add_argument("--out", type=Path, help="keep each run's results in a folder under this one")
    options = parser.parse_args(arguments)
    summaries = []
    try:
        files = [file for source in options.sources for file in _files(source)]
        for file in files:  # a bad file is refused before the long work starts
            load_scenario(file)
        with ProcessPoolExecutor(PROCESSES, get_context("spawn")) as pool:
            results = pool.map(partial(sail, out=options.out), files)
            for file, (summary, took_s) in zip(files, results, strict=True):
                _print_run(file, summary, took_s)
                summaries.append(summary)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    print("\n".join(tables(summaries)))
    return int(any(summary.faults for summary in summaries))


if __name__ == "__main__":
    sys.exit(main())
