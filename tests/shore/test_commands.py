"""Commands from shore."""

import asyncio
import sqlite3
from contextlib import closing

import pytest
from paho.mqtt.subscribeoptions import SubscribeOptions

from tests.broker import Broker
from tests.reports import MMSI, report
from tests.station import Clock, shore_in
from tests.wiring import until
from vaarweg.config.command_keys import public_key
from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.commands import COMMAND_LASTS_S, CommandAnswer, opened
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.topics import command_topic
from vaarweg.shore.commands import ANSWER_WITHIN_S, PER_SHIP_PER_S
from vaarweg.shore.feed import tick_s
from vaarweg.shore.history import schema
from vaarweg.shore.service import HISTORY_FILE


def answer(command, **changes):
    fields = {"version": 1, "mmsi": MMSI, "id": command["id"], "accepted": True, "text": "Done."}
    return CommandAnswer(**fields | changes)


def test_a_command_is_signed_names_the_ships_last_report_and_needs_the_broker(tmp_path):
    async def story(broker):
        endpoint, later = Endpoint(MqttSettings(url=broker.url)), []
        async with shore_in(tmp_path / "shore", broker=endpoint) as shore:
            await shore.hear(report(sequence=41))
            await until(lambda: shore.watch.reports)
            given = await shore.command("limit_speed", speed_mps=2, name="watch")
            await until(lambda: shore.commands)
            sent = opened(shore.commands[0], public_key(shore.station.public_key))
            assert (sent.id, sent.boot_id, sent.sequence) == (given["id"], "boot1", 41)
            assert (sent.command, sent.speed_mps, sent.by) == ("limit_speed", 2.0, "watch")
            async with endpoint.session("latecomer", lambda _, payload: later.append(payload)) as radio:
                await radio.subscribe([command_topic(MMSI)], SubscribeOptions(qos=1))
                await radio.publish(command_topic(MMSI), "nothing was retained", qos=1)
                await until(lambda: later)
            assert later == [b"nothing was retained"]

            await shore.hear(answer(given, accepted=False, text="No."))
            await until(lambda: shore.watch.commands.latest[given["id"]].state == "refused")
            assert (await shore.get("/api/commands"))[0]["answer"] == "No."
            broker.kill()
            await until(lambda: not shore.watch.link.connected)
            assert "no link to the broker" in (await shore.command("stop", 409))["error"]
            assert await shore.get("/healthz", 503) == {"broker": False, "database": True}

    with Broker(tmp_path) as broker:
        asyncio.run(story(broker))


@pytest.mark.parametrize(
    ("name", "news", "after_s", "words"),
    [
        ("engage", [], 0, "does not allow"),
        ("stop", [], 6, "not been heard for 6 s"),
        ("stop", [Presence(mmsi=MMSI, online=False)], 0, "has left"),
    ],
)
def test_a_command_that_the_ship_cannot_take_is_audited_and_never_sent(tmp_path, name, news, after_s, words):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            await shore.hear(*news, after_s=after_s)
            assert words in (error := (await shore.command(name, 409))["error"])
            await shore.hear(report(sequence=1, takes=[name]), after_s=3)
            assert [(c["state"], c["answer"]) for c in await shore.get("/api/commands")] == [
                ("refused", error)
            ]
            assert shore.commands == []

    asyncio.run(story())


def test_an_unanswered_command_raises_an_alarm_and_only_the_first_answer_counts(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            given = await shore.command("stop")
            await shore.hear(answer(given, mmsi=7), report(sequence=1), after_s=ANSWER_WITHIN_S + 1)
            assert (await shore.alarm("command_unanswered"))["level"] == "alarm"
            assert (await shore.get("/api/commands"))[0]["state"] == "unanswered"
            await shore.hear(answer(given), answer(given, accepted=False))
            assert (await shore.get("/api/commands"))[0]["state"] == "accepted"
            assert shore.watch.refused == {"unexpected_answer": 2}

    asyncio.run(story())


def test_numbers_rise_across_a_restart_even_with_the_clock_put_back(tmp_path):
    async def story():
        clock, numbers = Clock(), []
        for boot_id in ("a", "b"):
            async with shore_in(tmp_path, clock) as shore:
                await shore.hear(report(boot_id=boot_id))
                await asyncio.gather(*(shore.command("stop") for _ in range(3)))
                numbers += [opened(c, public_key(shore.station.public_key)).number for c in shore.commands]
                audited = await shore.get("/api/commands")
            clock.now_s -= 1000
        assert numbers == sorted(set(numbers))
        assert len(numbers) == len(audited) == 6

    asyncio.run(story())


def test_commands_beyond_the_rate_are_refused(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            for _ in range(int(PER_SHIP_PER_S)):
                await shore.command("stop")
            await shore.command("stop", 429)
            await shore.hear(after_s=1)
            await shore.command("stop")
            assert len(shore.commands) == PER_SHIP_PER_S + 1

    asyncio.run(story())


def test_only_a_stop_is_sent_without_the_audit_log_and_the_log_catches_up(tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "BUSY_FOR_S", 0.01)

    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            with closing(sqlite3.connect(tmp_path / HISTORY_FILE)) as other:
                other.execute("BEGIN IMMEDIATE")
                assert "audit log" in (await shore.command("hand_back", 503))["error"]
                await shore.hear(after_s=1)
                await shore.command("stop")
                await shore.alarm("history_failed")
                await shore.get("/healthz", 503)
            await until(lambda: shore.watch.alarms.of(None)[0].cleared_s)
            assert [each["state"] for each in await shore.get("/api/commands")] == ["sent", "refused"]
            assert [each["name"] for each in await shore.get("/api/alarms", to=1e10)] == ["history_failed"]
            assert len(shore.commands) == 1

    asyncio.run(story())


def test_a_command_that_was_delayed_before_the_station_is_refused_and_logged(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            late = await shore.command("hand_back", 409, tick_s=tick_s() - COMMAND_LASTS_S - 1)
            assert "delayed" in late["error"]
            await shore.command("stop", tick_s=tick_s())
            assert [each["state"] for each in await shore.get("/api/commands")] == ["sent", "refused"]
            assert len(shore.commands) == 1

    asyncio.run(story())
