"""The examples in the manual run as printed."""

import re
from pathlib import Path

import vaarweg

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_library_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in blocks("library.md", "python"):
        exec(code, {})
    clearance_m, order = capsys.readouterr().out.splitlines()
    assert float(clearance_m) > 6
    assert order == "Order(time_s=0.0, heading=0.0, speed_mps=3.0, thrust=None)"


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
