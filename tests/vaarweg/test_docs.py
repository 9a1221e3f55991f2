"""The examples in the manual run as printed, and its links hold."""

import math
import re
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

import vaarweg
from vaarweg.guidance.constraints import waterway
from vaarweg.onboard.assembly.parts import load_checked
from vaarweg.onboard.supervision import alarms

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def outputs_of(pilot, worker, *events):
    events, outputs = list(events), []
    while events:
        event = events.pop(0)
        for output in pilot.handle(event):
            outputs.append(output)
            if isinstance(output, vaarweg.PlanRequest | vaarweg.RulingRequest):
                events.append(worker.answer(output, event.time_s))
    return outputs


def last(kind, outputs):
    return [each for each in outputs if isinstance(each, kind)][-1]


def library_example(number):
    """Those after the first two carry on from the second."""
    names, examples = {}, blocks("library.md", "python")
    exec(examples[1] + examples[number], names)
    return SimpleNamespace(**names)


def test_the_library_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in blocks("library.md", "python")[:2]:
        exec(code, {})
    clearance_m, order = capsys.readouterr().out.splitlines()
    assert float(clearance_m) > 6
    assert order == "Order(time_s=0.0, heading=0.0, speed_mps=3.0, thrust=None)"


def test_the_lidar_example_shows_the_planner_a_pier():
    example = library_example(2)
    outputs = outputs_of(example.pilot, example.worker, vaarweg.Tick(1.0))
    (pier,) = last(vaarweg.PlanRequest, outputs).situation.neighbours
    assert pier.obstacle and math.dist(pier.track.position(0), (19, 225)) < 1


def test_the_convoy_examples_follower_stops_until_it_hears_its_leader():
    example = library_example(3)

    def at(time_s, north_m):
        return vaarweg.Fix(time_s, vaarweg.Point(15, north_m), 0.0, 3.0), vaarweg.Tick(time_s)

    told = last(vaarweg.Intention, outputs_of(example.leader, example.worker, *at(0.0, 200)))
    alone = outputs_of(example.follower, example.worker, *at(0.0, 50))
    led = outputs_of(example.follower, example.worker, vaarweg.Heard(0.1, told), *at(4.0, 62), *at(8.0, 74))
    assert last(vaarweg.Order, alone).speed_mps == 0
    assert last(vaarweg.Order, led).speed_mps > 2


def test_the_tuning_example_prints_the_changed_value(capsys):
    library_example(4)
    assert "give_way_beams = 2\n" in capsys.readouterr().out


def test_the_traffic_sign_example_slows_the_ship_where_a_region_has_the_sign(monkeypatch):
    names = dict(vars(waterway))
    exec(blocks("architecture.md", "python")[0], names)
    monkeypatch.setattr(waterway, "SOURCES", [*waterway.SOURCES, names["no_wash"]])
    document = tomllib.loads(blocks("scenarios.md", "toml")[0])
    square = [[-5000, -5000], [5000, -5000], [5000, 5000], [-5000, 5000]]
    document["regions"] = [
        {"name": "Marina", "coordinates": "metres", "area": square, "options": {"no_wash": True}}
    ]
    (voyage,) = vaarweg.simulate(vaarweg.scenario_of(document)).voyages
    assert voyage.speeds_mps[-1] == pytest.approx(voyage.passage.vessel.speed_mps / 2, abs=0.02)


def test_the_alarm_example_raises_an_alarm_after_its_delay(monkeypatch):
    monkeypatch.setattr(alarms, "KINDS", dict(alarms.KINDS))
    example = library_example(1)
    core = vaarweg.Core(example.passage, example.worker.planner.rounds)
    exec(blocks("architecture.md", "python")[1], {**vars(alarms), "logbook": core.logbook})
    outputs = outputs_of(core, example.worker, vaarweg.Tick(0.0), vaarweg.Tick(2.0))
    (alarm,) = (each for each in outputs if isinstance(each, vaarweg.Alarm) and each.name == "shallow")
    assert (alarm.time_s, alarm.text) == (2.0, "Slow down: there is 0.3 m under the keel.")


def test_the_least_configuration(tmp_path):
    (tmp_path / "ship.toml").write_text(blocks("configuration.md", "toml")[0])
    assert load_checked(tmp_path / "ship.toml").autopilot is None


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [*DOCS.parent.glob("*.md"), *DOCS.glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_rule_set_example():
    names = {}
    exec(blocks("writing-rules.md", "python")[0], names)
    small = vaarweg.Party(1, small=True, follows_starboard_side=True)
    assert (
        names["Harbour"]()
        .decide(vaarweg.Encounter(vaarweg.Approach.HEAD_ON, small, vaarweg.Party(2)))
        .gives_way
        == 1
    )


def test_the_smallest_scenario(tmp_path):
    (tmp_path / "alone.toml").write_text(blocks("scenarios.md", "toml")[0])
    assert vaarweg.simulate(vaarweg.load_scenario(tmp_path / "alone.toml")).voyages[0].arrived
