"""The table of faults in the manual."""

import re
from pathlib import Path

from vaarweg.onboard.supervision.alarms import KINDS

TESTS = Path(__file__).parents[1]
PAGE = (TESTS.parent / "docs" / "safety.md").read_text(encoding="utf-8")
ROWS = [line.strip("|").split("|") for line in PAGE.splitlines() if line.startswith("| ")]
FAULTS = [row for row in ROWS if row[0].strip() != "Fault"]


def test_every_fault_names_tests_and_alarms_that_exist():
    code = "".join(path.read_text(encoding="utf-8") for path in TESTS.rglob("test_*.py"))
    defined = set(re.findall(r"def (test_\w+)\(", code))
    assert FAULTS
    for fault, _, _, alarms, tests in FAULTS:
        named = set(re.findall(r"`(\w+)`", tests))
        assert named, fault
        assert named <= defined, fault
        assert set(re.findall(r"`(.+?)`", alarms)) <= KINDS.keys(), fault
