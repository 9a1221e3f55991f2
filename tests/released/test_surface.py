"""A program or a script that was written for the release still finds every name, argument and flag."""

import inspect
from functools import cached_property
from typing import get_args, get_type_hints

import pytest

import vaarweg as v
from tests.released import surface
from tests.released.stored import stored


def accepts(today, released):
    """Whether every call that fits the released parameters also fits today's."""
    old, new = released.split(), today.split()
    old_positional, new_positional = ([word for word in words if word[0] != ":"] for words in (old, new))
    names = [word.rstrip("=") for word in old_positional]
    if [word.rstrip("=") for word in new_positional[: len(names)]] != names:
        return False
    old_optional, new_optional = (
        {word.strip(":="): word.endswith("=") or word[0] == "*" for word in words} for words in (old, new)
    )
    return old_optional.keys() <= new_optional.keys() and all(
        optional or old_optional.get(name) is False for name, optional in new_optional.items()
    )


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        ("a b= :c=", True),
        ("a= b= d= c= :e=", True),
        ("a b :c=", False),
        ("a b=", False),
        ("a d= b= :c=", False),
        ("a :b= :c=", False),
        ("a b= :c= :e", False),
    ],
)
def test_only_optional_parameters_may_be_added(today, fits):
    assert accepts(today, "a b= :c=") is fits


def test_every_exported_name_and_member_remains_and_takes_the_same_arguments():
    vessel = v.Vessel("Fuut", 244999001, v.Hull(55, 6.6), 700, 3.0, 0.04, 0.055, 70)
    fairway = v.Fairway("canal", [v.Point(0, -500), v.Point(0, 2000)], [60, 60])
    passage = v.Passage(vessel, [v.Point(15, 0), v.Point(15, 1500)], waterway := v.Waterway([fairway]))
    worker = v.Worker(v.Bpr(), v.FairwayPlanner())
    made = {"Fairway": fairway, "Waterway": waterway, "Passage": passage, "Worker": worker}
    made["Pilot"] = v.Pilot(passage, worker.planner.rounds)
    today, broken = surface.names(), {}
    for name, released in stored("names.json").items():
        owner, _, member = name.partition(".")
        if name.endswith("()"):
            remains = name in today and accepts(today[name], released)
        elif owner in made:  # an attribute can be set anywhere, so ask an object
            remains = hasattr(made[owner], member)
        else:
            remains = name in today and today[name] == released
        if not remains:
            broken[name] = released, today.get(name, "missing")
    assert broken == {}


def test_every_command_flag_and_choice_remains():
    today = surface.commands()
    broken = {
        name: (released, today.get(name, "missing"))
        for name, released in stored("commands.json").items()
        if name not in today or not accepts(today[name] or "", released or "")
    }
    assert broken == {}


def signatures_of(exported):
    yield exported
    for name, member in vars(exported).items() if isinstance(exported, type) else ():
        if name == "__init__" or not name.startswith(("_", "model_")):
            if isinstance(member, property | cached_property):
                member = member.fget if isinstance(member, property) else member.func
            if inspect.isfunction(member := getattr(member, "__func__", member)):
                yield member


def types_in(hint):
    yield hint
    for each in hint if isinstance(hint, list) else get_args(hint):
        yield from types_in(each)


def test_every_type_that_a_public_signature_names_is_exported():
    exported = [getattr(v, name) for name in v.__all__]
    hints = [
        hint
        for each in exported
        for signature in signatures_of(each)
        for name, hint in get_type_hints(signature).items()
        if not name.startswith("_")
    ]
    ours = {
        each for each in types_in(hints) if isinstance(each, type) and each.__module__.startswith("vaarweg")
    }
    assert {v.Tuning, v.Guard} <= set(exported) and v.Plan in ours
    assert {each.__qualname__ for each in ours - set(exported)} == set()
