import csv
import json
import math
import subprocess
import sys

import pytest

from tests.builders import meeting_document
from vaarweg.cli import main

ORIGIN = {"lat": 52, "lon": 5}


@pytest.fixture
def vaarweg(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["vaarweg", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def simulate(vaarweg, tmp_path):
    def run(document, *options):
        (tmp_path / "trip.json").write_text(json.dumps(document))
        return vaarweg("simulate", tmp_path / "trip.json", "--out", tmp_path / "out", *options)

    return run


def with_ship(**changes):
    document = meeting_document()
    document["ships"][1] |= changes
    return document


def test_a_new_process_sails_an_example_and_writes_three_files(tmp_path):
    command = [sys.executable, "-m", "vaarweg", "simulate", "head-on", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert "Brandgans gives way to Aalscholver: BPR 6.04(2)" in done.stdout
    assert done.stderr == ""
    assert {path.name for path in tmp_path.iterdir()} == {"tracks.csv", "summary.json", "report.html"}
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["version"], summary["fallback_cycles"]) == (1, 0)
    assert summary["conflict_cycles"] > 10


def test_tracks_have_a_row_a_second_and_a_name_is_never_a_formula(simulate, tmp_path):
    status, _, _ = simulate(with_ship(name="=1+1") | {"duration_s": 20}, "--no-report")
    rows = list(csv.reader((tmp_path / "out/tracks.csv").read_text().splitlines()))
    assert status == 0
    assert rows[0][:6] == ["t_s", "ship", "east_m", "north_m", "heading_deg", "speed_mps"]
    assert rows[2][:6] == ["0", "'=1+1", "15.0000", "450.0000", "180.0000", "3.0000"]
    assert [int(row[0]) for row in rows if row[1] == "A"] == list(range(21))
    assert not (tmp_path / "out/report.html").exists()


def test_nor_is_a_name_a_formula_where_a_semicolon_starts_a_cell(simulate, tmp_path):
    simulate(with_ship(name="B;=1+1") | {"duration_s": 2}, "--no-report")
    assert "0,B;'=1+1," in (tmp_path / "out/tracks.csv").read_text()


def test_a_collision_is_a_fault_and_exit_status_1(simulate):
    document = meeting_document()
    for ship in document["ships"]:
        ship["control"] = "scripted"
    status, out, _ = simulate(document)
    assert status == 1
    assert "Fault: A and B collide at 141 s." in out


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (meeting_document(sed=1), "sed: unknown key. Did you mean seed?"),
        (with_ship(colour="red"), "ships[1].colour: unknown key"),
        (with_ship(length_m=-5), "ships[1].length_m: should be greater than"),
        (with_ship(speed_mps=math.nan), "ships[1].speed_mps: should be a finite number"),
        (with_ship(route=[[0, 0], [0, math.inf]]), "ships[1].route[1][1]: should be a finite number"),
        (with_ship(route=[[0, 0], [200, 0]]), "ships[1].route: runs over land at [30, 0]"),
        (with_ship(route=[[29, 0], [0, 500]]), "ships[1].route[0]: the hull would start on land"),
        (with_ship(route=[[0, 0], [0, 0]]), "ships[1].route: it needs two different points"),
        (with_ship(name="A"), "ships[1].name: 'A' is taken"),
        (meeting_document(ships=[]), "ships: List should have at least 1 item"),
        (meeting_document(version=2), "version: should be 1"),
        (meeting_document(rules="pirate"), "rules: 'pirate' is not installed. Choose from: bpr"),
        (meeting_document(link={"loss": 30}), "link.loss: should be less than or equal to 1"),
        (
            meeting_document(fairways=[{"centreline": [[0, 0], [0, 9]], "width_m": [5]}]),
            "fairways[0].width_m: should be one",
        ),
        (
            meeting_document(fairways=[{"centreline": [[0, 0], [0, 9]], "width_m": -5}]),
            "fairways[0].width_m: should be greater",
        ),
        (
            meeting_document(
                fairways=[{"centreline": [[0, -900], [0, 900]], "width_m": 60, "current_mps": 4}]
            ),
            "ships[1].speed_mps",
        ),
        (meeting_document(traffic={"file": "x", "start": "2024-05-01T12:00"}), "origin: is needed"),
        (
            meeting_document(origin=ORIGIN, traffic={"file": "gone.log", "start": "2024-05-01T12:00"}),
            "traffic.file: ",
        ),
        (
            meeting_document(origin=ORIGIN, traffic={"file": "trip.json", "start": "2024-05-01T12:00"}),
            "traffic.file: ",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_scenario_gets_one_line_that_names_the_field_and_writes_nothing(
    simulate, tmp_path, document, message
):
    status, out, error = simulate(document)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert f"trip.json: {message}" in error
    assert not (tmp_path / "out").exists()


def test_bad_arguments_say_what_there_is_to_choose(vaarweg, tmp_path):
    (tmp_path / "file").touch()
    for arguments, message in [
        (("head-no", "--out", tmp_path), "The examples are: across"),
        (("gone.toml", "--out", tmp_path), "gone.toml: cannot be read"),
        (("head-on", "--out", tmp_path, "--planner", "x"), "Choose from: baseline, contouring"),
        (("head-on", "--out", tmp_path / "file"), "cannot be used as a folder"),
    ]:
        status, _, error = vaarweg("simulate", *arguments)
        assert status == 2
        assert message in error


def test_the_benchmark_gives_the_speedup_as_the_ratio_of_its_timings(vaarweg, monkeypatch):
    monkeypatch.setattr("vaarweg.simulation.benchmarks.planner.SAILED_S", 3)
    monkeypatch.setattr("vaarweg.simulation.benchmarks.planner.CROWD", 4)
    status, out, _ = vaarweg("bench", "planner", "--json", "--seeds", 1)
    result = json.loads(out)
    last = result["results"][-1]
    assert status == 0
    assert [row["neighbours"] for row in result["results"]] == [1, 3, 8]
    assert (result["crowd"]["neighbours"], result["crowd"]["fairway"]["encounters"]) == (4, 4)
    assert result["speedup"] == pytest.approx(
        last["baseline"]["mean_ms"] / last["fairway"]["mean_ms"], abs=0.01
    )


def test_a_command_to_the_daemon_loads_no_solver():
    script = (
        "import sys; from vaarweg.cli import app_with; app_with(['stop']); print('casadi' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
