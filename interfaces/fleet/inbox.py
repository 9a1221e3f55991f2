"""Decides which messages from the broker to accept. It has no I/O and no clock."""

from collections import Counter, OrderedDict, deque
from dataclasses import dataclass, field

from pydantic import ValidationError

from vaarweg.interfaces.fleet.fields import MAX_CLOCK_ERROR_S, MAX_SENDERS
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.interfaces.fleet.topics import sender_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import Intention

MAX_BYTES = 65_536
SENDER_PER_S = 50.0
TOTAL_PER_S = 400.0
NEWCOMERS_PER_S = 50.0  # of the total, so that a flood of new MMSIs leaves room for the ships we know
CLOCKS_AGREE_S = 0.1  # less than this counts as network delay
LAG_REMEMBERED_S = 30.0
LAGS_COMPARED = 3  # one late message says nothing about a clock

_OUT_OF_RANGE = ("greater_than", "less_than", "finite_number", "too_short", "too_long", "value_error")


class TokenBucket:
    """A token bucket that holds one second's worth."""

    def __init__(self, per_s: float) -> None:
        self._per_s = self._left = per_s
        self._at_s = 0.0

    def take(self, now_s: float) -> bool:
        self._left = min(self._per_s, self._left + self._per_s * max(0.0, now_s - self._at_s))
        self._at_s = now_s
        if self._left < 1:
            return False
        self._left -= 1
        return True


@dataclass(frozen=True)
class LastAccepted:
    boot_id: str
    sequence: int
    sent_s: float  # on the sender's clock
    expires_s: float  # on ours


@dataclass
class Sender:
    allowance: TokenBucket = field(default_factory=lambda: TokenBucket(SENDER_PER_S))
    last: LastAccepted | None = None
    lags: deque[tuple[float, float]] = field(default_factory=deque)  # arrival and lag, both rising
    latest_lags_s: deque[float] = field(default_factory=lambda: deque(maxlen=LAGS_COMPARED))  # refused or not
    heard_s: float = 0.0

    def out_of_order(self, message: IntentionMessage, now_s: float) -> str | None:
        last = self.last
        if last is None:
            return None
        if message.boot_id != last.boot_id:
            # A restart, or a late message from before one. A restart may also have put the clock back.
            return None if message.sent_s > last.sent_s or now_s >= last.expires_s else "reordered"
        if message.sequence == last.sequence:
            return "duplicate"
        return "reordered" if message.sequence < last.sequence else None

    def clock_behind_s(self, sent_s: float, now_s: float) -> float:
        """A lag is the clock's error plus a delay, so the smallest recent lag estimates the error best."""
        if self.last and sent_s < self.last.sent_s:
            self.lags.clear()  # the sender's clock was put back
        while self.lags and abs(now_s - self.lags[0][0]) > LAG_REMEMBERED_S:
            self.lags.popleft()
        while self.lags and self.lags[-1][1] >= now_s - sent_s:
            self.lags.pop()
        self.lags.append((now_s, now_s - sent_s))
        least_s = self.lags[0][1]
        return least_s if abs(least_s) > CLOCKS_AGREE_S else 0.0


class Inbox:
    def __init__(self, own_mmsi: int, frame: LocalFrame) -> None:
        self._own_mmsi, self._frame = own_mmsi, frame
        self._senders: OrderedDict[int, Sender] = OrderedDict()
        self._total, self._newcomers = TokenBucket(TOTAL_PER_S), TokenBucket(NEWCOMERS_PER_S)
        self.dropped: Counter[str] = Counter()

    def __len__(self) -> int:
        """The senders that it remembers."""
        return len(self._senders)

    def receive(self, now_s: float, topic: str, payload: bytes) -> Intention | None:
        """The intention on our clock. None for a message that is dropped, which is counted."""
        outcome = self._judge(now_s, topic, payload)
        if isinstance(outcome, str):
            self.dropped[outcome] += 1
            return None
        return outcome

    def clock_ahead_s(self, now_s: float) -> list[float]:
        """How far our clock is ahead of that of each ship that was heard lately."""
        return [
            min(sender.latest_lags_s, key=abs)
            for sender in self._senders.values()
            if len(sender.latest_lags_s) == LAGS_COMPARED and now_s - sender.heard_s < LAG_REMEMBERED_S
        ]

    def _judge(self, now_s: float, topic: str, payload: bytes) -> Intention | str:
        mmsi = sender_of(topic)
        if mmsi is None:
            return "malformed"
        if mmsi == self._own_mmsi:
            return "own"
        if len(payload) > MAX_BYTES:
            return "oversized"
        sender = self._admit(mmsi, now_s)
        if sender is None:
            return "flooding"
        try:
            message = IntentionMessage.model_validate_json(payload)
        except ValidationError as error:
            return _fault_in(error)
        if message.mmsi != mmsi:
            return "implausible"
        return sender.out_of_order(message, now_s) or self._accept(sender, message, now_s)

    def _admit(self, mmsi: int, now_s: float) -> Sender | None:
        if mmsi not in self._senders:
            if not self._newcomers.take(now_s):
                return None
            if len(self._senders) >= MAX_SENDERS:
                self._senders.popitem(last=False)
            self._senders[mmsi] = Sender()
        self._senders.move_to_end(mmsi)
        sender = self._senders[mmsi]
        return sender if sender.allowance.take(now_s) and self._total.take(now_s) else None

    def _accept(self, sender: Sender, message: IntentionMessage, now_s: float) -> Intention | str:
        sender.latest_lags_s.append(now_s - message.sent_s)
        sender.heard_s = now_s
        if abs(now_s - message.sent_s) > MAX_CLOCK_ERROR_S:
            return "stale" if message.sent_s < now_s else "from the future"
        try:
            intention = message.intention(self._frame, sender.clock_behind_s(message.sent_s, now_s))
        except ValueError:
            return "implausible"
        expires_s = intention.time_s + intention.expires_in_s
        if now_s >= expires_s:
            return "stale"
        sender.last = LastAccepted(message.boot_id, message.sequence, message.sent_s, expires_s)
        return intention


def _fault_in(error: ValidationError) -> str:
    first = error.errors(include_url=False, include_input=False)[0]
    if first["loc"] == ("version",) and first["type"] == "literal_error":
        return "unknown version"
    return "implausible" if first["type"].startswith(_OUT_OF_RANGE) else "malformed"
