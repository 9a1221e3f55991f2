"""ABK: whether the transponder has broadcast what it was given."""

from collections import Counter

from vaarweg.interfaces.ais.intentions.sentences import MESSAGE
from vaarweg.interfaces.nmea.sentences import fields_in

ANSWER_WITHIN_S = 10.0  # the standard gives it 4 s to find its slots
BROADCAST, NOT_BROADCAST = "3", "2"
REFUSED = "intention that the transponder refused"
UNCONFIRMED = "intention that the transponder did not confirm"


class Receipts:
    def __init__(self, failures: Counter[str]) -> None:
        self._failures = failures
        self._sent_s: dict[str, float] = {}  # by the number of the message, of which there are ten

    def expect(self, now_s: float, sentence: str) -> None:
        """`sentence` is one of the BBM sentences of a message."""
        self.give_up(now_s)
        self._sent_s[sentence.split(",")[3]] = now_s

    def give_up(self, now_s: float) -> None:
        for number in [each for each, sent_s in self._sent_s.items() if now_s - sent_s > ANSWER_WITHIN_S]:
            del self._sent_s[number]
            self._failures[UNCONFIRMED] += 1

    def refuses(self, line: str) -> bool:
        """Whether this line says that ours was not sent. An answer to a chart plotter is none of ours."""
        match fields_in(line, "ABK"):
            case [_, _, kind, number, outcome, *_] if kind.lstrip("0") == str(MESSAGE):
                if outcome in (BROADCAST, NOT_BROADCAST) and number in self._sent_s:
                    del self._sent_s[number]
                    if outcome == NOT_BROADCAST:
                        self._failures[REFUSED] += 1
                        return True
        return False
