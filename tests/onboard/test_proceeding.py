"""What the shore is told of bridges and locks, and the green that it may give."""

import asyncio
from dataclasses import replace

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.builders import BARGE, canal, passage
from tests.onboard.test_ship_report import CONFIG, FRAME
from tests.sea import Sea
from tests.wiring import until
from vaarweg.config.command_keys import public_text
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.config.structures import StructureSettings
from vaarweg.interfaces.fleet import topics
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.commands import CommandAnswer, ShoreProceed, sealed
from vaarweg.interfaces.fleet.reports import MAX_PASSAGE_BYTES, ShipReport
from vaarweg.interfaces.fleet.session import only_new
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.events import Action, Light, Reply
from vaarweg.onboard.service.passage_report import passage_report
from vaarweg.onboard.service.shore_client import ShoreClient
from vaarweg.onboard.service.signaller import Signaller

KEY = Ed25519PrivateKey.generate()
LOCK = {"name": "Born", "gates": [{"line": [[-41, y], [41, y]]} for y in (-400, -250)]}


def with_structures(**settings):
    structures = validate(settings, StructureSettings, "test").structures()
    return passage(waterway=Waterway(canal().fairways, structures=structures), vessel=replace(BARGE, mmsi=1))


def answer_to_proceed(sea, allowed=True, meanwhile=lambda client: None):
    """Gives the report that the operator saw, and the ship's answer."""

    def obey(command):
        sea.tell(command)
        return sea.all(Reply)[-1]

    async def talk():
        shore = {"public_key": public_text(KEY), "allow_proceed": allowed}
        config, bus, heard = validate(CONFIG | {"shore": shore}, ShipConfig, "test"), Bus(), {}
        clock = lambda: 0.5  # noqa: E731
        client = ShoreClient(config, bus, sea.core, Signaller(None, clock, lambda: True), clock, obey)
        async with bus.session("shore", heard.setdefault) as radio:
            await radio.subscribe([topics.report_topic(1), topics.answer_topic(1)], only_new(qos=1))
            running = asyncio.create_task(client.run())
            await until(lambda: heard)
            seen = ShipReport.model_validate_json(heard[topics.report_topic(1)])
            meanwhile(client)
            named = seen.model_dump(include={"mmsi", "boot_id", "sequence"})
            command = ShoreProceed(
                id="a", number=1, command="proceed", by="Wil", opens=seen.opening.id, **named
            )
            await radio.publish(topics.command_topic(1), sealed(command, KEY))
            await until(lambda: len(heard) == 2)
            running.cancel()
        return seen, CommandAnswer.model_validate_json(heard[topics.answer_topic(1)])

    return asyncio.run(talk())


@pytest.fixture
def sea():
    return Sea(with_structures(locks=[LOCK])).sail(2)


def test_an_operator_opens_the_gate_that_the_report_names_and_takes_stays_as_released(sea):
    seen, answer = answer_to_proceed(sea.sail(150))
    assert (seen.takes, seen.takes_proceed) == (["stop", "hand_back", "limit_speed"], True)
    assert seen.opening.text == "through the first gate of the lock Born"
    assert (seen.way.waits, seen.way.green) == ("before the first gate of the lock Born", [])
    assert FRAME.to_local(*seen.way.waits_before) == pytest.approx((0, -400), abs=0.1)
    assert (answer.accepted, answer.text) == (True, "Proceeding through the first gate of the lock Born.")


def test_a_proceed_on_its_way_does_not_open_the_next_gate(sea):
    def enters(_):
        sea.command(Action.PROCEED)
        sea.sail(200)

    _, answer = answer_to_proceed(sea, meanwhile=enters)
    assert not answer.accepted and "no longer waits for that green" in answer.text
    assert str(sea.sail(20).core.mission.doing) == "lie in the lock Born"


@pytest.mark.parametrize(
    ("how", "reason"),
    [({"allowed": False}, "does not allow"), ({"meanwhile": ShoreClient.mode_changed}, "mode has changed")],
)
def test_a_proceed_needs_the_ships_leave_and_does_not_undo_a_stop(sea, how, reason):
    _, answer = answer_to_proceed(sea, **how)
    assert not answer.accepted and reason in answer.text


def test_a_proceed_at_a_green_light_does_not_open_the_far_gate(sea):
    sea.tell(Light(sea.ship.state.time_s, "locks[0].gates[0]", True))
    assert "already has the green for the first gate" in sea.command(Action.PROCEED).text


def test_structures_that_do_not_fit_the_message_are_counted_and_the_nearest_are_kept():
    berths = [{"name": f"Berth {k}", "position": [40 + k, 0]} for k in reversed(range(2000))]
    report = passage_report(with_structures(locks=[LOCK], berths=berths), FRAME)
    labels = [each.label for each in report.structures]
    assert MAX_PASSAGE_BYTES - 1000 < len(report.model_dump_json()) < MAX_PASSAGE_BYTES
    assert (labels[0], labels[-1], len(labels) + report.structures_left_out) == ("Born", "Berth 0", 2003)
    assert report.passage_id != passage_report(with_structures(), FRAME).passage_id
