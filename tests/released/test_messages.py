"""A fleet is not updated all at once, so today's ships and released ships must understand each other."""

import base64
import json

import numpy as np
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

import vaarweg as v
from tests.released.stored import assert_keeps, stored
from tests.released.surface import shape
from vaarweg.config.command_keys import public_key
from vaarweg.interfaces.ais.intentions import IntentionDecoder, as_heard, encode
from vaarweg.interfaces.fleet.commands import CommandAnswer, Envelope, ShoreCommand, opened, sealed
from vaarweg.interfaces.fleet.messages import IntentionMessage, Presence
from vaarweg.interfaces.fleet.reports import PassageReport, ShipReport
from vaarweg.nautical.frames import LocalFrame
from vaarweg.onboard.recording.records import from_json, to_json

MODELS = {
    "intention": IntentionMessage,
    "report": ShipReport,
    "passage": PassageReport,
    "presence": Presence,
    "command": ShoreCommand,
    "envelope": Envelope,
    "answer": CommandAnswer,
}
SENT = stored("messages.json")
FRAME = LocalFrame(52.0, 5.0)
INTENTION = from_json("intention", json.dumps(SENT["recorded_intention"]))


def received(name):
    return MODELS[name].model_validate_json(json.dumps(SENT[name]))


@pytest.mark.parametrize("name", MODELS)
def test_a_released_message_is_read_and_written_again(name):
    assert_keeps(json.loads(received(name).model_dump_json()), SENT[name])


@pytest.mark.parametrize("name", MODELS)
def test_a_message_has_the_released_fields_limits_and_choices_and_requires_no_new_field(name):
    """A released ship ignores a new field, but refuses a value outside its limits or choices."""
    released = stored("message-schemas.json")[name]
    assert_keeps(shape(MODELS[name]), released)


def test_an_intention_is_sent_as_the_release_sent_it():
    message = IntentionMessage.of(INTENTION, FRAME, "boot2", INTENTION.time_s + 0.5)
    assert_keeps(json.loads(message.model_dump_json()), SENT["intention"], within=2e-8)


def test_a_released_intention_arrives_whole():
    intention = received("intention").intention(FRAME, 0.0)
    assert (intention.name, intention.duties[244000001].signal) == ("Smient", v.Signal(True, "SS"))
    assert_keeps(json.loads(to_json(intention)), SENT["recorded_intention"], within=0.01)


def test_an_intention_over_ais_is_sent_as_the_release_sent_it():
    assert (encode(INTENTION, FRAME), as_heard(INTENTION, FRAME)) == (SENT["ais_sent"], SENT["ais_heard"])


def test_a_released_intention_over_ais_arrives():
    _, intention = map(IntentionDecoder(FRAME, lambda: INTENTION.time_s + 1).decode, SENT["ais_heard"])
    duty = intention.duties[244000001]
    assert (intention.mmsi, intention.hull, intention.blue_sign) == (244000002, v.Hull(67, 8.2), True)
    assert (duty.approach, duty.role, duty.other_on) == (
        v.Approach.HEAD_ON,
        v.Role.GIVE_WAY,
        v.Side.STARBOARD,
    )
    assert np.max(intention.track.at(INTENTION.track.times).distances_to(INTENTION.track)) < 1


def test_a_command_that_a_released_station_signed_is_accepted():
    command = opened(json.dumps(SENT["envelope"]).encode(), public_key(SENT["public_key"]))
    assert (command.command, command.speed_mps, command.by) == ("limit_speed", 1.5, "anna")


def test_a_command_is_signed_as_a_released_ship_checks_it():
    envelope = json.loads(sealed(received("command"), Ed25519PrivateKey.from_private_bytes(bytes(range(32)))))
    signed = b"vaarweg command\n" + envelope["command"].encode()
    public_key(SENT["public_key"]).verify(base64.b64decode(envelope["signature"]), signed)
    assert envelope["version"] == 1
    assert_keeps(json.loads(envelope["command"]), SENT["command"])
