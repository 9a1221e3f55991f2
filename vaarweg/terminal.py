"""What the commands print."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

if TYPE_CHECKING:
    from vaarweg.simulation.results.summary_file import Summary

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]


def printable(text: str) -> str:
    """A name from a file or from AIS must not control the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def say(*lines: str, err: bool = False) -> None:
    for line in lines:
        typer.echo(printable(line), err=err)


def fail(cause: str) -> NoReturn:
    say(f"vaarweg: {cause}", err=True)
    raise typer.Exit(1) from None


def in_columns(rows: Sequence[Sequence[str]], gap: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [gap.join(map(str.ljust, row, widths)).rstrip() for row in rows]


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. Nothing shows unless there is a terminal."""
    from rich.console import Console  # only long work needs it
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=1.0)
        yield lambda share: bar.update(task, completed=share)


def print_summary(summary: "Summary", see: Path) -> None:
    events = [(each.time_s, 2 * each.conceded, each.text) for each in summary.encounters]
    events += [(each.time_s, 1, each.text) for each in summary.notices]  # a deadlock, then its concession
    events.sort(key=lambda event: event[:2])
    lines = [summary.name, *(f"{at_s // 60:4.0f}:{at_s % 60 // 1:02.0f}  {text}" for at_s, _, text in events)]
    if summary.ais_log and summary.ais_log.skipped:
        reasons = ", ".join(f"{count} {reason}" for reason, count in summary.ais_log.skipped.items())
        lines.append(f"Skipped in the AIS log: {reasons}.")
    if summary.ais_log and summary.ais_log.unused:
        kinds = ", ".join(f"{kind} ({count})" for kind, count in summary.ais_log.unused.items())
        lines.append(f"Not used in the AIS log: {kinds}.")
    lines += [f"COLREGs: {finding.in_words()}" for finding in summary.compliance]
    if summary.fallback_cycles:
        none = f" The planner found no plan {summary.no_plans} times." if summary.no_plans else ""
        lines.append(f"The fallback steered in {summary.fallback_cycles} of {summary.cycles} cycles.{none}")
    lines += [f"Fault: {fault}" for fault in summary.faults] or ["No faults."]
    if summary.least_clearance_m is not None:
        lines.append(f"Least clearance: {summary.least_clearance_m:.1f} m.")
    if summary.mean_delay is not None:
        lines.append(f"Mean delay: {summary.mean_delay:.1%}.")
    say(*lines, f"See {see}")
