import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest

from vaarweg.nautical.duties import Approach
from vaarweg.onboard.assembly.time_limit import RuleSetError, TimeLimitedRules
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.ruling import Encounter, Party

MEETING = Encounter(Approach.HEAD_ON, Party(1), Party(2))


def plugin(decide):
    return SimpleNamespace(title="By-law", decide=decide)


def sleeps(_):
    time.sleep(60)


def spins(_):
    while True:
        pass


def catches_every_error(meeting):
    while True:
        with suppress(Exception):
            sleeps(meeting)


def swallows_the_first_interruption(meeting):
    with suppress(BaseException):
        sleeps(meeting)
    sleeps(meeting)


def test_a_working_rule_set_is_unchanged_in_any_thread():
    guarded = TimeLimitedRules(Bpr(), limit_s=60)
    with ThreadPoolExecutor() as pool:
        assert pool.submit(guarded.decide, MEETING).result() == Bpr().decide(MEETING)
    assert (guarded.title, guarded.decide(MEETING)) == ("BPR", Bpr().decide(MEETING))


@pytest.mark.parametrize("decide", [sleeps, spins, catches_every_error, swallows_the_first_interruption])
def test_a_hang_becomes_an_error(decide):
    with pytest.raises(RuleSetError, match=r"By-law gave no ruling within 0\.05 s"):
        TimeLimitedRules(plugin(decide), limit_s=0.05).decide(MEETING)


@pytest.mark.parametrize(("rest_s", "times_asked"), [(600, 1), (0, 3)])
def test_after_a_hang_it_is_not_asked_again_until_it_has_rested(rest_s, times_asked):
    asked = []
    guarded = TimeLimitedRules(
        plugin(lambda meeting: sleeps(asked.append(meeting))), limit_s=0.3, rest_s=rest_s
    )
    for _ in range(3):
        with pytest.raises(RuleSetError):
            guarded.decide(MEETING)
    assert len(asked) == times_asked


@pytest.mark.parametrize(("decide", "text"), [(sys.exit, "end the program"), (lambda _: None, "NoneType")])
def test_an_exit_or_a_wrong_answer_is_an_ordinary_error(decide, text):
    with pytest.raises(RuleSetError, match=text):
        TimeLimitedRules(plugin(decide), limit_s=60).decide(MEETING)


def test_an_alarm_that_was_set_before_is_kept():
    before = signal.signal(signal.SIGALRM, ours := lambda *_: None)
    signal.alarm(600)
    try:
        with pytest.raises(RuleSetError):
            TimeLimitedRules(plugin(spins), limit_s=0.05).decide(MEETING)
        assert signal.getsignal(signal.SIGALRM) is ours
        assert 0 < signal.getitimer(signal.ITIMER_REAL)[0] < 600
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, before)
