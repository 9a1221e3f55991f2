import math

import pytest

from vaarweg.interfaces.signals.horn import Horn


def blasts(horn, time_s=0.0):
    """Each as its start and its end."""
    found = []
    while time_s < math.inf:
        next_s = horn.next_change_s(time_s)
        if horn.sounds(time_s):
            found.append((time_s, next_s))
        time_s = next_s
    return found


def given(*sounds):
    horn = Horn()
    assert all(horn.give(0.0, sound) for sound in sounds)
    return horn


@pytest.mark.parametrize(
    ("sound", "expected"),
    [("LSS", [(0, 4), (5, 6), (7, 8)]), ("V" * 6, [(k / 2, k / 2 + 0.25) for k in range(6)])],
)
def test_blasts_and_pauses_have_the_lengths_of_the_law(sound, expected):
    assert blasts(given(sound)) == expected


def test_two_signals_are_kept_apart_and_a_blast_under_way_goes_on():
    horn = given("SS")
    horn.give(2.5, "L")
    assert blasts(horn, 2.5) == [(2.5, 3), (6, 10)]


def test_a_signal_that_is_due_to_two_ships_sounds_once():
    assert blasts(given("S", "S")) == [(0, 1)]


def test_a_signal_that_would_come_late_is_dropped_however_many_are_given():
    horn = Horn()
    taken = [horn.give(0.0, sound) for sound in ["S", "L", "SS", "LS"] * 100]
    assert taken[:4] == [True, True, False, False]
    assert blasts(horn) == [(0, 1), (4, 8)]


def test_the_danger_signal_interrupts():
    horn = given("LLLSS")
    horn.give(2.0, "V" * 6)
    assert blasts(horn, 2.0) == [(3 + k / 2, 3.25 + k / 2) for k in range(6)]


def test_a_silenced_signal_does_not_go_on():
    horn = given("LL")
    horn.hush(1.0)
    assert blasts(horn, 1.0) == []
