"""Commands from shore, and a ship's answer. Commands are signed, so the ship need not trust the broker."""

import base64
from typing import Annotated, Literal, Self, TypeAlias

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic import Field, TypeAdapter, model_validator

from vaarweg.interfaces.fleet.fields import Message, Mmsi, Text

COMMAND_LASTS_S = 10.0  # from the report that it names, so the two clocks need not agree
MAX_COMMAND_BYTES = 2048
SIGNED_AS = b"vaarweg command\n"

# A station of the first release refuses a report whose `takes` holds any other.
CommandName = Literal["stop", "hand_back", "limit_speed", "engage"]
AnyCommandName = Literal[CommandName, "proceed"]
Token = Annotated[str, Field(pattern=r"^[0-9A-Za-z_-]{1,40}$")]


class Addressed(Message):
    id: Token
    mmsi: Mmsi
    boot_id: Token  # with `sequence`: the last report that the shore had from the ship
    sequence: int = Field(ge=0, lt=2**53)
    number: int = Field(ge=0, lt=2**63)  # rises with each command of a station, across its restarts


class ShoreCommand(Addressed):
    command: CommandName
    speed_mps: Annotated[float, Field(gt=0, le=30)] | None = None  # limit_speed: None lifts the limit
    by: str = Field(min_length=1, max_length=80)

    @model_validator(mode="after")
    def _speed_goes_with_a_limit(self) -> Self:
        if self.speed_mps is not None and self.command != "limit_speed":
            raise ValueError("speed_mps goes only with limit_speed")
        return self


class ShoreProceed(Addressed):
    """Only for a ship that reports `takes_proceed`."""

    command: Literal["proceed"]
    opens: Token  # the id of the opening that the operator saw
    by: str = Field(min_length=1, max_length=80)


AnyCommand: TypeAlias = ShoreCommand | ShoreProceed
_ANY_COMMAND: TypeAdapter[AnyCommand] = TypeAdapter(AnyCommand)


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


def sealed(command: AnyCommand, key: Ed25519PrivateKey) -> bytes:
    text = command.model_dump_json()
    signature = base64.b64encode(key.sign(SIGNED_AS + text.encode())).decode()
    return Envelope(version=1, command=text, signature=signature).model_dump_json().encode()


def opened(payload: bytes, key: Ed25519PublicKey) -> AnyCommand:
    """Raises ValueError unless it is a command signed with this key."""
    if len(payload) > MAX_COMMAND_BYTES:
        raise ValueError("is too large")
    envelope = Envelope.model_validate_json(payload)
    try:
        key.verify(base64.b64decode(envelope.signature, validate=True), SIGNED_AS + envelope.command.encode())
    except InvalidSignature:
        raise ValueError("is not signed by our shore station") from None
    return _ANY_COMMAND.validate_json(envelope.command)
