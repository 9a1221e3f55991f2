"""What the station makes of a ship's real core and shore client."""

import asyncio
from contextlib import asynccontextmanager

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.onboard.test_ship_report import CONFIG
from tests.reports import alarm, report
from tests.sea import Sea
from tests.station import shore_in
from tests.wiring import until
from vaarweg.config.command_keys import public_text
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.session import stop
from vaarweg.onboard.events import Action, Reply
from vaarweg.onboard.service.shore_client import ShoreClient
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.shore.alarms import AlarmBook


@asynccontextmanager
async def linked(sea, shore, bus, key=None):
    """A reload replaces the client, as entering this again does. Gives a way to wait for fresh news."""

    def obey(command):
        sea.tell(command)
        return sea.all(Reply)[-1]

    async def news():
        heard = shore.watch.reports
        shore.clock.now_s += 0.5
        await until(lambda: shore.watch.reports > heard + 1)
        return [(each.name, each.cleared_s is None, each.acknowledged_by) for each in shore.watch.alarms]

    def clock():
        return sea.supervisor.beat.time_s + 0.35  # it stands shortly before a report is due

    config = validate(CONFIG | {"shore": {"public_key": key or shore.station.public_key}}, ShipConfig, "test")
    client = ShoreClient(config, bus, sea.core, Signaller(None, clock, lambda: True), clock, obey)
    running = asyncio.create_task(client.run())
    try:
        await news()
        yield news
    finally:
        await stop(running)


async def give(shore, command, **body):
    given = await shore.post("/api/ships/1/commands", 202, command=command, **body)
    await until(lambda: shore.watch.commands.latest[given["id"]].answer)
    return shore.watch.commands.latest[given["id"]].answer


async def acknowledge_all(shore):
    for each in list(shore.watch.alarms):
        await shore.post(f"/api/alarms/{each.id}/acknowledge", name="Wil")


def test_a_ship_with_no_throttle_promises_no_stop_and_each_stop_is_a_new_alarm(tmp_path):
    async def story(sea, bus):
        async with shore_in(tmp_path, broker=bus) as shore, linked(sea, shore, bus) as news:
            assert (await shore.get("/api/ships/1"))["has_throttle"] is False
            assert "asks the crew to stop the ship" in await give(shore, "stop")
            sea.sail(1)
            assert ("speed", True, None) in await news()
            await acknowledge_all(shore)
            sea.command(Action.ENGAGE)
            sea.sail(1)
            assert await news() == [("speed", True, "Wil")]  # aboard it stands for 10 s more
            await give(shore, "stop")
            sea.sail(1)
            assert sorted(await news()) == [("shore", True, None), ("speed", True, None)]

    asyncio.run(story(Sea(throttle=False).sail(2), Bus()))


def test_a_reload_aboard_brings_back_no_alarm_that_was_dealt_with(tmp_path):
    async def story(sea, bus):
        async with shore_in(tmp_path, broker=bus) as shore:
            async with linked(sea, shore, bus) as news:
                await acknowledge_all(shore)
                assert sorted(await news()) == [("position", True, "Wil"), ("safe_stop", True, "Wil")]
                before = await shore.get("/api/alarms")
            async with linked(sea, shore, bus):
                assert await shore.get("/api/alarms") == before

    asyncio.run(story(Sea().sail(4, fix=None, has_position=False), Bus()))


def test_a_wrong_key_is_a_warning_before_any_command_and_ends_when_it_is_corrected(tmp_path):
    async def story(sea, bus):
        async with shore_in(tmp_path, broker=bus) as shore:
            async with linked(sea, shore, bus, public_text(Ed25519PrivateKey.generate())) as news:
                assert await news() == [("wrong_key", True, None)]
                refusal = await shore.post("/api/ships/1/commands", 409, command="stop")
                assert refusal["error"] == "Not sent: the ship's public_key is not this station's."
            async with linked(sea, shore, bus) as news:
                assert await news() == [("wrong_key", False, None)]
                assert await give(shore, "stop") == "Stopping."

    asyncio.run(story(Sea().sail(2), Bus()))


def test_an_acknowledgement_covers_new_figures_but_not_a_new_cause():
    book, stored = AlarmBook([], 0, lambda each: stored.update({each.id: each})), {}

    def acknowledged_after(text):
        book.follow(report(alarms=[alarm(text=text)]), 1.0)
        (standing,) = book
        assert standing.text == text
        book.acknowledge(standing.id, "Wil", 2.0)
        return standing.acknowledged_by is not None

    texts = ["Hits Berta in 40 s.", "Hits Berta in 9.5 s.", "Hits Clara in 30 s.", "Hits Berta in 5 s."]
    assert [acknowledged_after(text) for text in [*texts, texts[2]]] == [False, True, False, True, True]
    assert (stored[1].text, stored[1].acknowledged_by, stored[1].closed_s) == (texts[1], "Wil", 1.0)
