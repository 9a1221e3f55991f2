"""Planners and rule sets of other people: installed, broken, changed and compared."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import meeting_document, sailed, scenario_of
from vaarweg.config import plugins
from vaarweg.onboard.events import Failed
from vaarweg.onboard.recording.records import from_json, record_of, to_json
from vaarweg.simulation.campaign import provenance

ROOT = Path(__file__).parents[2]
ONE_RUN = "--kind", "meeting", "--seed", 0, "--runs", 1, "--jobs", 1
PLANNER = """import numpy as np
from vaarweg import PlanningError, Rounds
class Plugin:
    rounds = Rounds(1, 1)
    def propose(self, situation, last_round):
        {}
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installing again stands for an edit and a new process."""
    (site := tmp_path / "site").mkdir()
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(plugins, "_FOUND", {})
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    names = set()

    def forget():
        provenance._plugin.cache_clear()
        for name in names:
            sys.modules.pop(name, None)

    def run(name, source, group="planners"):
        (info := site / f"{name}-1.0.dist-info").mkdir(exist_ok=True)
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[vaarweg.{group}]\n{name} = {name}:Plugin\n")
        (path := site / f"{name}.py").write_text(source)
        monkeypatch.syspath_prepend(site)  # it also clears what the import system knows of the folder
        names.add(name)
        forget()
        return path

    yield run
    forget()


def test_a_planner_that_divides_by_zero_makes_simulate_exit_with_1(install, vaarweg, tmp_path):
    path = install("divider", PLANNER.format("return 1 / 0"))
    code, said = vaarweg("simulate", "head-on", "--planner", "divider", "--out", tmp_path, "--no-report")
    assert code == 1
    assert f"Fault: ZeroDivisionError in the planner at {path}, line 6: division by zero (" in said
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (len(summary["faults"]), summary["contacts"], summary["no_plans"]) == (1, 0, 0)
    assert {spell["by"] for ship in summary["ships"] for spell in ship["steered"]} == {"route", "fallback"}
    assert "A safe stop, because the planner keeps failing." in [x["reason"] for x in summary["manoeuvres"]]


@pytest.mark.parametrize(
    ("body", "kind", "line"),
    [
        ("np.linalg.inv(np.zeros((2, 2)))", "LinAlgError", 6),  # and not a line of the library
        ("raise SystemExit(0)", "SystemExit", 6),
        ("return None", "TypeError", 5),
    ],
)
def test_an_error_is_laid_at_the_plugins_own_line(install, body, kind, line):
    path = install("mine", PLANNER.format(body))
    _, summary = sailed(scenario_of(meeting_document(planner="mine", duration_s=60)))
    assert [fault.partition(": ")[0] for fault in summary.faults] == [
        f"{kind} in the planner at {path}, line {line}"
    ]


@pytest.mark.parametrize(
    ("source", "what"),
    [
        ("import os\nimport no_such_library\n", "ModuleNotFoundError at {}, line 2"),
        ("\n\nclass Plugin(:\n", "SyntaxError at {}, line 3"),
        (PLANNER.format("pass") + "    def __init__(self):\n        [][0]\n", "IndexError at {}, line 8"),
        ("class Plugin:\n    rounds = 1\n", "TypeError at mine:Plugin: its `rounds` must be a Rounds"),
    ],
)
def test_a_planner_that_does_not_load_is_one_fault_with_its_place(install, vaarweg, tmp_path, source, what):
    path = install("mine", source)
    code, said = vaarweg("simulate", "head-on", "--planner", "mine", "--out", tmp_path)
    assert (code, said.count("\n")) == (1, 1)
    assert f"The planner mine does not load. {what.format(path)}" in said


def test_a_recording_keeps_the_place_of_an_error():
    failed = Failed(1.0, 2, "division by zero", error="ZeroDivisionError in the planner at a.py, line 6")
    assert from_json("failed", to_json(record_of(failed))).error == failed.error
    assert "error" not in json.loads(to_json(record_of(replace(failed, error=None))))


def test_a_campaign_ranks_errors_last_and_sails_changed_code_again(install, vaarweg, tmp_path):
    def campaign():
        names = (word for name in ("divider", "shy", "fairway") for word in ("--planner", name))
        code, said = vaarweg("campaign", "--out", tmp_path / "out", *ONE_RUN, "--no-reports", *names)
        return code, said, json.loads((tmp_path / "out/report.json").read_text())["planners"]

    path = install("divider", PLANNER.format("return 1 / 0"))
    install("shy", PLANNER.format("raise PlanningError('no plan found')"))
    code, said, planners = campaign()
    assert [(name, x["rank"]) for name, x in planners.items()] == [("fairway", 1), ("shy", 2), ("divider", 3)]
    fairway, shy, divider = (each["software"] for each in planners.values())
    assert (code, [each["errors"]["count"] for each in (fairway, shy, divider)]) == (1, [0, 0, 1])
    assert shy["no_plans"] >= shy["fallback_cycles"] == shy["asked_cycles"] > fairway["fallback_cycles"]
    assert shy["alarms"] > 0 and 0 < fairway["plan_cpu_s"] < fairway["run_cpu_s"]
    assert f"{path}, line 6" in said and "Do not credit shy with these figures: the fallback" in said
    assert [planners[name]["worst"][0]["report"] for name in ("fairway", "divider")] == [
        None,
        "reports/0-divider.html",
    ]

    install("divider", "raise KeyError('changed')")
    _, said, again = campaign()
    assert re.findall(r"Sailed again.*: (.*)", said) == ["1 with divider."]
    assert "The planner divider does not load. KeyError" in again["divider"]["worst"][0]["faults"][0]
    assert again["divider"]["worst"][0]["report"] is None
    assert again["fairway"] == planners["fairway"]  # even its CPU time


def test_a_change_to_a_module_that_a_plugin_imports_changes_its_digest(install):
    digests = []
    for gain in 1, 2, 1:
        install("gains", f"GAIN = {gain}")
        install("mine", "from gains import GAIN\n" + PLANNER.format("pass"))
        digests.append(provenance._plugin(plugins.PLANNERS, "mine"))
    assert digests[0] == digests[2] != digests[1]


def test_a_campaign_takes_a_rule_set_and_counts_its_errors(install, vaarweg, tmp_path):
    source = "class Plugin:\n    title = 'Law'\n    def decide(self, meeting):\n        return {}[1]\n"
    path = install("law", source, "rule_sets")
    bend = "campaign", "--out", tmp_path / "out", "--kind", "bend", "--seed", 4, "--runs", 1
    code, said = vaarweg(*bend, "--rules", "law")
    assert code == 1 and f"KeyError in the rule set at {path}, line 4" in said
    code, said = vaarweg(*bend, "--rules", "rpr")
    assert code == 2 and 'rules was "law", and is now "rpr"' in said


def test_the_planner_in_the_manual_passes_an_oncoming_ship(install):
    manual = (ROOT / "docs/writing-planners.md").read_text(encoding="utf-8")
    install("mine", re.search(r"```python\n(.*?)```", manual, re.S)[1] + "Plugin = KeepRight\n")
    _, summary = sailed(scenario_of(meeting_document(planner="mine")))
    assert summary.faults == []
    assert any(next(iter(each.steered_s)) == "planner" for each in summary.manoeuvres)


def test_the_example_planner_installs_with_pip_and_gives_way(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr

    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    run("pip", "install", *offline, "--target", tmp_path / "site", ROOT / "examples/lane-planner")
    run("vaarweg", "simulate", "head-on", "--planner", "lanes", "--out", tmp_path, "--no-report")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["fallback_cycles"] == 0 and summary["least_clearance_m"] > 6
    first = summary["manoeuvres"][0]
    assert (first["ship"], first["move"], list(first["steered_s"])) == ("Brandgans", "starboard", ["planner"])
