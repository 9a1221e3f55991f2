"""The examples in the manual run as printed, and its links hold."""

import math
import re
from pathlib import Path
from types import SimpleNamespace

import vaarweg
from vaarweg.onboard.assembly.parts import load_checked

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


def test_the_convoy_examples_follower_stops_until_she_hears_her_leader():
    example = library_example(3)

    def at(time_s, north_m):
        return vaarweg.Fix(time_s, vaarweg.Point(15, north_m), 0.0, 3.0), vaarweg.Tick(time_s)

    told = last(vaarweg.Intention, outputs_of(example.leader, example.worker, *at(0.0, 200)))
    alone = outputs_of(example.follower, example.worker, *at(0.0, 50))
    led = outputs_of(example.follower, example.worker, vaarweg.Heard(0.1, told), *at(4.0, 62), *at(8.0, 74))
    assert last(vaarweg.Order, alone).speed_mps == 0
    assert last(vaarweg.Order, led).speed_mps > 2


def test_the_least_configuration(tmp_path):
    (tmp_path / "ship.toml").write_text(blocks("configuration.md", "toml")[0])
    assert load_checked(tmp_path / "ship.toml").autopilot is None


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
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
