"""Commands from shore, and a ship's answer. Commands are signed, so the ship need not trust the broker."""

import base64
from typing import Annotated, Literal, Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic import Field, model_validator

from vaarweg.interfaces.fleet.fields import Message, Mmsi, Text

COMMAND_LASTS_S = 10.0  # from the report that it names, so the two clocks need not agree
MAX_COMMAND_BYTES = 2048
SIGNED_AS = b"vaarweg command\n"

# A station of the first release refuses a report whose `takes` holds any other.
ListedCommand = Literal["stop", "hand_back", "limit_speed", "engage"]
CommandName = Literal[ListedCommand, "proceed"]
Token = Annotated[str, Field(pattern=r"^[0-9A-Za-z_-]{1,40}$")]


class ShoreCommand(Message):
    id: Token
    mmsi: Mmsi
    boot_id: Token  # with `sequence`: the last report that the shore had from the ship
    sequence: int = Field(ge=0, lt=2**53)
    number: int = Field(ge=0, lt=2**63)  # rises with each command of a station, across its restarts
    command: CommandName
    speed_mps: Annotated[float, Field(gt=0, le=30)] | None = None  # limit_speed: None lifts the limit
    by: str = Field(min_length=1, max_length=80)
    opens: Token | None = None  # proceed: the id of the opening that the operator saw

    @model_validator(mode="after")
    def _speed_goes_with_a_limit(self) -> Self:
        if self.speed_mps is not None and self.command != "limit_speed":
            raise ValueError("speed_mps goes only with limit_speed")
        if (self.opens is None) == (self.command == "proceed"):
            raise ValueError("proceed and opens go together")
        return self


class Envelope(Message):
    version: Literal[1]
    command: str  # JSON in a string, so that the bytes checked are the bytes signed
    signature: str


class CommandAnswer(Message):
    version: Literal[1]
    mmsi: Mmsi
    id: Token
    accepted: bool
    text: Text


def sealed(command: ShoreCommand, key: Ed25519PrivateKey) -> bytes:
    text = command.model_dump_json(exclude=None if command.opens else {"opens"})
    signature = base64.b64encode(key.sign(SIGNED_AS + text.encode())).decode()
    return Envelope(version=1, command=text, signature=signature).model_dump_json().encode()


def opened(payload: bytes, key: Ed25519PublicKey) -> ShoreCommand:
    """Raises ValueError unless it is a command signed with this key."""
    if len(payload) > MAX_COMMAND_BYTES:
        raise ValueError("is too large")
    envelope = Envelope.model_validate_json(payload)
    try:
        key.verify(base64.b64decode(envelope.signature, validate=True), SIGNED_AS + envelope.command.encode())
    except InvalidSignature:
        raise ValueError("is not signed by our shore station") from None
    return ShoreCommand.model_validate_json(envelope.command)
