"""Writing a run's files."""

import csv
import io
import math
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.interfaces.csv.spreadsheets import never_a_formula
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.report.page import render
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.results.summary_file import Summary
from vaarweg.simulation.world.simulator import Run

COLUMNS = ("t_s", "ship", "east_m", "north_m", "heading_deg", "speed_mps", "mmsi")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}.") from None


def write_results(run: Run, folder: Path, report: bool = True) -> Summary:
    """tracks.csv, summary.json and report.html."""
    hindsight = Hindsight(run)
    summary = summarise(hindsight)
    make_folder(folder)
    write_whole(folder / "tracks.csv", _tracks(hindsight))
    write_whole(folder / "summary.json", summary.model_dump_json(indent=2) + "\n")
    if report:
        write_whole(folder / "report.html", render(hindsight, summary))
    return summary


def write_whole(path: Path, text: str) -> None:
    """Whole or not at all, so that a full disk does not destroy the last run's file."""
    partial = path.with_name(f"{path.name}.part")
    try:
        partial.write_text(text, encoding="utf-8", newline="")
        partial.replace(path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def _tracks(hindsight: Hindsight) -> str:
    rows = []
    for ship in hindsight.ships:
        name, track = never_a_formula(ship.name) if ship.voyage else str(ship.mmsi), ship.track
        columns = track.times, track.east, track.north, track.heading, ship.speeds_mps
        for time_s, east, north, heading, speed in zip(*columns, strict=True):
            numbers = (east, north, round(math.degrees(heading), 4) % 360, speed)
            rows.append((round(time_s), name, *(f"{number:z.4f}" for number in numbers), ship.mmsi))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *sorted(rows, key=lambda row: row[0])])
    return text.getvalue()
