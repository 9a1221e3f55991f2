"""The ships' alarms and the station's own."""

import asyncio

import pytest

from tests.broker import Broker
from tests.reports import MMSI, alarm, report
from tests.station import Clock, shore_in
from tests.wiring import until
from vaarweg.config.ship import MqttSettings
from vaarweg.config.shore import ShoreConfig
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.topics import report_topic
from vaarweg.shore.alarms import MAX_OPEN_PER_SHIP, AlarmBook
from vaarweg.shore.records import LISTED_FOR_S
from vaarweg.shore.service import ShoreStation


def new_book():
    return AlarmBook([], 0, lambda _: None)


def test_an_alarm_is_open_until_both_cleared_and_acknowledged():
    book = new_book()
    three = [alarm(name="a"), alarm(name="b"), alarm(name="c", level="caution")]
    book.follow(report(alarms=three), 1.0)
    book.follow(report(alarms=three), 2.0)
    book.acknowledge(1, "first", 3.0)
    assert book.acknowledge(1, "second", 4.0).acknowledged_by == "first"
    assert len(list(book)) == 3
    book.follow(report(), 5.0)
    assert [(each.name, each.cleared_s) for each in book] == [("b", 5.0)]
    assert book.acknowledge(2, "first", 6.0).closed_s == 6.0
    assert not list(book)


def test_an_acknowledgement_does_not_cover_the_next_of_its_kind_or_a_higher_level():
    for later in (
        report(alarms=[alarm(level="warning", raised_s=200)]),
        report(alarms=[alarm(level="warning")], boot_id="boot2"),
        report(alarms=[alarm(level="alarm")]),
    ):
        book = new_book()
        book.follow(report(alarms=[alarm(level="warning")]), 1.0)
        book.acknowledge(1, "first", 2.0)
        book.follow(later, 3.0)
        assert [each.acknowledged_by for each in book] == [None]


def test_an_alarm_that_keeps_coming_back_never_crowds_out_an_active_one():
    book = new_book()
    for k in range(3 * MAX_OPEN_PER_SHIP):
        book.follow(report(alarms=[alarm(name="standing"), alarm(raised_s=k)]), float(k))
    assert len(list(book)) == MAX_OPEN_PER_SHIP
    assert [each.raised_s for each in book if each.cleared_s is None] == [0.0, k]


def test_alarms_acknowledgements_and_ships_survive_a_restart(tmp_path):
    async def story():
        clock, both = Clock(), [alarm(), alarm(name="other")]
        async with shore_in(tmp_path, clock) as shore:
            await shore.hear(report(alarms=both))
            await shore.post("/api/alarms/1/acknowledge", name="watch")
            before = await shore.get("/api/alarms")
        clock.now_s += 600
        async with shore_in(tmp_path, clock) as shore:
            assert [ship["link_age_s"] for ship in await shore.get("/api/ships")] == [600]
            async with shore.http.ws_connect("/api/live") as socket:
                await socket.receive_json()
                for _ in range(4):  # the watch has looked out, and blames no ship for the station's absence
                    clock.now_s += 1
                    assert (await socket.receive_json())["alarms"] == []
            await shore.hear(report(sequence=1, alarms=[*both, alarm(name="third")]))
            *old, new = await shore.get("/api/alarms")
            assert (old, old[0]["acknowledged_by"], new["id"]) == (before, "watch", 3)

    asyncio.run(story())


def test_silence_is_more_serious_in_an_engaged_ship_and_leaves_its_alarms_active(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report(alarms=[alarm()]), report(mmsi=7, mode="advisory"))
            await shore.hear(report(mmsi=8), after_s=6)
            await shore.alarm("silent")
            assert [
                (a["mmsi"], a["name"], a["level"], a["cleared_s"]) for a in await shore.get("/api/alarms")
            ] == [
                (MMSI, "no_safe_plan", "alarm", None),
                (MMSI, "silent", "alarm", None),
                (7, "silent", "caution", None),
            ]
            await shore.hear(report(sequence=1))
            assert (await shore.alarm("silent"))["cleared_s"] == shore.clock()

    asyncio.run(story())


def test_a_long_silent_ship_stays_listed_until_its_alarms_are_acknowledged(tmp_path):
    async def story():
        clock = Clock()
        async with shore_in(tmp_path, clock) as shore:
            await shore.hear(report(), report(mmsi=7, mode="advisory"))
            await shore.hear(report(mmsi=8), after_s=LISTED_FOR_S + 1)
            await until(lambda: list(shore.watch.fleet.ships) == [MMSI, 8])
            async with shore.http.ws_connect("/api/live") as socket:
                await shore.post(f"/api/alarms/{(await shore.alarm('silent'))['id']}/acknowledge")
                while not (gone := (await socket.receive_json(timeout=30))["gone"]):
                    pass
            assert (gone, await shore.get("/api/alarms")) == ([MMSI], [])
        async with shore_in(tmp_path, clock) as shore:
            assert list(shore.watch.fleet.ships) == [8]

    asyncio.run(story())


def test_a_hung_broker_is_one_alarm_and_not_one_for_each_ship(tmp_path):
    async def story(broker):
        clock = Clock()
        config = ShoreConfig(port=0, folder=tmp_path / "shore", mqtt=MqttSettings(url=broker.url))
        async with ShoreStation(config, clock=clock) as station:
            watch = station.watch
            await until(lambda: watch.link.connected)
            async with Endpoint(config.mqtt).session("ship", lambda *_: None) as radio:
                await radio.publish(report_topic(MMSI), report().model_dump_json(), qos=1)
            await until(lambda: watch.reports)
            broker.freeze()
            await asyncio.sleep(0.1)
            clock.now_s += 60
            await until(lambda: not watch.link.connected)
            clock.now_s += 60
            await until(lambda: list(watch.alarms))
            assert [each.name for each in watch.alarms] == ["broker_lost"]
            broker.thaw()
            await until(lambda: watch.alarms.of(None)[0].cleared_s)
            clock.now_s += 60
            await until(lambda: watch.alarms.of(MMSI))  # with no traffic at all to show that the broker lives

    with Broker(tmp_path) as broker:
        asyncio.run(story(broker))


@pytest.mark.parametrize(
    ("before", "after", "alarmed"),
    [
        ("engaged", "advisory", True),
        ("safe_stop", "advisory", True),
        ("advisory", "advisory", False),
        ("engaged", "engaged", False),  # a reload renews only its link
    ],
)
def test_a_restart_that_leaves_nobody_steering_is_an_alarm(tmp_path, before, after, alarmed):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report(mode="engaged"), report(sequence=1, mode=before))
            await shore.hear(report(boot_id="next", mode=after), after_s=2)
            await shore.hear(report(boot_id="next", sequence=1, mode=after), after_s=1)
            await until(lambda: shore.watch.reports == 4)
            return [(each.name, each.level, each.cleared_s) for each in shore.watch.alarms]

    assert asyncio.run(story()) == [("restarted", "alarm", None)] * alarmed


@pytest.mark.parametrize("remembers", [True, False])
def test_a_daemon_that_hands_back_as_it_stops_gives_one_alarm_for_its_restart(tmp_path, remembers):
    async def story():
        last_words = report(sequence=1, mode="advisory", alarms=[alarm(name="handed_back", level="alarm")])
        own = [alarm(name="restarted", level="alarm")] * remembers
        async with shore_in(tmp_path) as shore:
            await shore.hear(report(mode="engaged"), last_words)
            await shore.hear(report(boot_id="next", mode="advisory", alarms=own), after_s=2)
            await until(lambda: shore.watch.reports == 3)
            return [each.name for each in shore.watch.alarms if each.cleared_s is None]

    assert asyncio.run(story()) == ["restarted"]


def test_the_alarm_for_a_restart_ends_once_it_is_acknowledged_or_the_ship_is_engaged():
    for mode, seen in (("advisory", True), ("engaged", False)):
        book = new_book()
        book.raise_once(report(), "restarted", "alarm", "Vaarweg has restarted.", 1.0)
        if seen:
            book.acknowledge(1, "watch", 2.0)
        book.follow(report(mode=mode), 3.0)
        assert [each.cleared_s for each in book] == ([] if seen else [3.0])


def test_a_clock_that_is_put_back_makes_no_silent_ship_fresh(tmp_path):
    async def story():
        clock = Clock()
        async with shore_in(tmp_path, clock) as shore:
            await shore.hear(report())
            await shore.hear(report(mmsi=MMSI + 1), after_s=60)
            await until(lambda: shore.watch.reports == 2)
            async with shore.http.ws_connect("/api/live") as socket:
                await socket.receive_json()
                clock.now_s -= 3600
                while not (told := await socket.receive_json(timeout=30))["ships"]:
                    pass
            assert [told["now_s"] - each["heard_s"] for each in told["ships"]] == [60, 0]
            await shore.command("stop", 409)
        clock.now_s -= 3600
        async with shore_in(tmp_path, clock) as shore:
            assert await shore.metric("stale_ships") == 2

    asyncio.run(story())
