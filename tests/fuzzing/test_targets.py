"""scripts/fuzz.py needs Atheris. This keeps its targets working without it, on a few seeded changes."""

import random

import pytest

from tests.fuzzing.mutations import mutated
from tests.fuzzing.targets import SAMPLES, TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_parser_gives_a_valid_value_or_its_stated_refusal(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance = random.Random(0)
    for sample in SAMPLES[name]:
        for data in sample, *(mutated(sample, chance) for _ in range(10)):
            TARGETS[name](data)
