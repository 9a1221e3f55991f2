"""Decides which messages from the broker are well formed and within the limits. It has no I/O or clock."""

import re
from collections import Counter, OrderedDict
from typing import NamedTuple, TypeAlias

from pydantic import ValidationError

from vaarweg.interfaces.fleet.commands import MAX_COMMAND_BYTES, CommandAnswer
from vaarweg.interfaces.fleet.inbox import TokenBucket
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.reports import MAX_PASSAGE_BYTES, PassageReport, ShipReport
from vaarweg.interfaces.fleet.topics import answer_topic, passage_topic, presence_topic, report_topic

MAX_SHIPS = 2000
MAX_REPORT_BYTES = 131_072

FleetMessage: TypeAlias = ShipReport | PassageReport | Presence | CommandAnswer


class MessageKind(NamedTuple):
    model: type[FleetMessage]
    max_bytes: int
    per_s: float  # from one ship
    retained: bool


KINDS = {
    report_topic("+"): MessageKind(ShipReport, MAX_REPORT_BYTES, 20.0, retained=False),
    passage_topic("+"): MessageKind(PassageReport, MAX_PASSAGE_BYTES, 5.0, retained=True),
    presence_topic("+"): MessageKind(Presence, 1024, 20.0, retained=True),
    answer_topic("+"): MessageKind(CommandAnswer, MAX_COMMAND_BYTES, 20.0, retained=False),
}
_MMSI = re.compile("[1-9][0-9]{0,8}")


class MessageIntake:
    def __init__(self, refused: Counter[str]) -> None:
        self._refused = refused
        self._allowances: OrderedDict[str, TokenBucket] = OrderedDict()

    def receive(self, now_s: float, topic: str, payload: bytes) -> FleetMessage | None:
        """None for a message that is refused, which is counted."""
        outcome = self._judge(now_s, topic, payload)
        if isinstance(outcome, str):
            self._refused[outcome] += 1
            return None
        return outcome

    def _judge(self, now_s: float, topic: str, payload: bytes) -> FleetMessage | str | None:
        stem, _, mmsi = topic.rpartition("/")
        kind = KINDS.get(f"{stem}/+")
        if kind is None or not _MMSI.fullmatch(mmsi):
            return "bad_topic"
        if kind.retained and not payload:
            return None  # that is how a retained message is taken off the broker
        if len(payload) > kind.max_bytes:
            return "oversized"
        if not self._allowance(topic, kind).take(now_s):
            return "flooding"
        try:
            message = kind.model.model_validate_json(payload)
        except ValidationError as error:
            faults = error.errors(include_url=False, include_input=False)
            newer = any(each["loc"] == ("version",) and each["type"] == "literal_error" for each in faults)
            return "unknown_version" if newer else "malformed"
        return message if message.mmsi == int(mmsi) else "wrong_mmsi"

    def _allowance(self, topic: str, kind: MessageKind) -> TokenBucket:
        if topic not in self._allowances:
            if len(self._allowances) >= len(KINDS) * MAX_SHIPS:
                self._allowances.popitem(last=False)
            self._allowances[topic] = TokenBucket(kind.per_s)
        self._allowances.move_to_end(topic)
        return self._allowances[topic]
