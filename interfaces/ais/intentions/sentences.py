"""The sentences that carry an intention to our transponder, and from another ship's receiver."""

from vaarweg.interfaces.ais.intentions.bits import armoured, unsigned
from vaarweg.interfaces.ais.intentions.payload import pack
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import Intention

MESSAGE = 8  # binary broadcast
DAC, FI = 0, 22  # area code 0 is for tests: this is no registered message
APPLICATION = unsigned(DAC, 10) + unsigned(FI, 6)
CHARACTERS = 56  # in one sentence, which then stays within NMEA's 82
EITHER_CHANNEL = 0


def encode(intention: Intention, frame: LocalFrame, *, every_s: float = 30) -> list[str]:
    """BBM sentences, without line ends. Raises ValueError for an intention that does not fit."""
    bits = APPLICATION + pack(intention, frame, every_s)
    return _sentences("AIBBM", f"{intention.sequence % 10},{EITHER_CHANNEL},{MESSAGE}", bits)


def as_heard(intention: Intention, frame: LocalFrame, *, every_s: float = 30) -> list[str]:
    """The VDM sentences that a receiver gives for that broadcast."""
    header = unsigned(MESSAGE, 6) + "00" + unsigned(intention.mmsi, 30) + "00"
    bits = header + APPLICATION + pack(intention, frame, every_s)
    return _sentences("AIVDM", f"{intention.sequence % 10},A", bits)


def _sentences(address: str, fields: str, bits: str) -> list[str]:
    characters, fill = armoured(bits)
    parts = [characters[at : at + CHARACTERS] for at in range(0, len(characters), CHARACTERS)]
    return [
        sentence(f"{address},{len(parts)},{n},{fields},{part},{fill if n == len(parts) else 0}", start="!")
        for n, part in enumerate(parts, start=1)
    ]
