import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vaarweg.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "harbour-bylaw"
CASE = {"id": "Waal", "regime": "rpr", "encounter": "head_on", "a": {"direction": "down"}, "b": {}}
ANSWER = {
    "id": "Waal",
    "gives_way": "b",
    "pass_side": "port",
    "duty": "leave_way",
    "article": "6.04(1)",
    "reason": "The upstream ship leaves way on its port side, and the downstream ship passes there.",
    "inferred": False,
}


def line(**changes):
    return json.dumps(CASE | changes) + "\n"


@pytest.fixture
def rules(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["vaarweg", "rules", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def decide(rules, tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "cases.jsonl").write_bytes(text.encode(encoding))
        return rules("decide", tmp_path / "cases.jsonl")

    return run


@pytest.fixture
def install(tmp_path, monkeypatch):
    def run(name, source):
        (info := tmp_path / f"{name}-2.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 2.0\n")
        (info / "entry_points.txt").write_text(f"[vaarweg.rule_sets]\n{name} = {name}:Rules\n")
        (tmp_path / f"{name}.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_case_gets_a_line_however_the_file_was_saved(decide, encoding):
    code, out, _ = decide(f"{line()}\n{line(id=7, context=None)}".replace("\n", "\r\n"), encoding)
    assert (code, [*map(json.loads, out.splitlines())]) == (0, [ANSWER, ANSWER | {"id": 7}])


def test_a_case_s_own_answer_counts_for_nothing(decide):
    assert json.loads(decide(line(gives_way="a", duty=[], article="1.01", row="R1"))[1]) == ANSWER


def test_a_dash_reads_standard_input(rules, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(line().encode())))
    assert json.loads(rules("decide", "-")[1]) == ANSWER


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("{", "line 2, column 2: is not JSON"),
        ("[]", "line 2: is not an object"),
        ("[" * 9000, "line 2: is nested too deeply"),
        ("x" * 10_001, "line 2: is longer than the limit"),
        ("\n" * 5_000_000, "is larger than the limit of 5 MB"),
        ('{"id": 1, "id": 2}', "line 2: the key 'id' is given twice"),
        ("é", "line 2 is not UTF-8"),
        (line(a={"blue_sing": True}), "line 2: a.blue_sing: unknown key. Did you mean blue_sign?"),
        (line(b={"size": "huge"}), "line 2: b.size: should be 'small' or 'large'"),
        (line(context={"km": float("nan")}), "line 2: context.km: should be"),
        (line(id=[1]), "line 2: id: should be text or a whole number"),
        (line(regime="cevni"), "line 2: regime: 'cevni' is not installed. Choose from: bpr, colregs, rpr"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_line_is_named_and_nothing_is_answered(decide, bad, message):
    code, out, err = decide(line() + bad, "cp1252")
    assert (code, out) == (2, "")
    assert f"cases.jsonl: {message}" in err


def test_an_empty_or_missing_file_is_refused(decide, rules, tmp_path):
    assert "holds no cases" in decide("\n")[2]
    assert rules("decide", tmp_path / "none.jsonl")[0] == 2


@pytest.mark.parametrize(
    ("name", "body"),
    [("raising", "1 / 0"), ("hanging", "while True: pass"), ("third_ship", "return Ruling(9, '1', 'No.')")],
)
def test_a_failing_plugin_gets_the_cautious_answer(decide, install, name, body):
    head = "from vaarweg import Ruling\nclass Rules:\n title = 'X'\n def decide(self, _):\n  print('hm')\n  "
    install(name, head + body)
    code, out, err = decide(line(regime=name) + line())
    cautious, sound = map(json.loads, out.splitlines())
    assert (code, cautious["gives_way"], cautious["inferred"], sound) == (1, "both", True, ANSWER)
    assert f"case Waal: {name} failed" in err


def test_a_plugin_that_does_not_load_is_listed_as_such_and_refused(rules, decide, install):
    assert rules("list")[0] == 0
    install("broken", "raise ImportError('no tide tables')")
    code, out, _ = rules("list")
    listed = {row.split()[0]: " ".join(row.split()[1:]) for row in out.splitlines()}
    assert code == 1
    assert listed["broken"] == "broken 2.0 no: ImportError('no tide tables')"
    assert listed["rpr"].startswith("RPR vaarweg") and listed["rpr"].endswith("yes")
    assert decide(line(regime="broken"))[0] == 2


def test_the_example_by_law_installs_with_pip_and_decides(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    run("pip", "install", *offline, "--target", tmp_path / "site", EXAMPLE)
    answers = map(json.loads, run("vaarweg", "rules", "decide", EXAMPLE / "cases.jsonl").splitlines())
    assert [(each["gives_way"], each["article"]) for each in answers] == [
        ("b", "6.04(2)"),
        ("a", "4"),
        ("both", "1 (BPR 6.04(4))"),
    ]
    story = run("vaarweg", "simulate", EXAMPLE / "basin.toml", "--out", tmp_path / "out", "--no-report")
    assert "Launch gives way to Barge: Harbour by-law 4" in story


def test_the_case_in_the_manual_gets_the_answer_printed_there(decide):
    manual = (EXAMPLE.parents[1] / "docs" / "law.md").read_text(encoding="utf-8")
    case, answer = (text for text in manual.splitlines(keepends=True) if text.startswith('{"id"'))
    assert decide(case)[1] == answer
