import asyncio
import json
import time
from contextlib import asynccontextmanager

import pytest
from aiohttp import web
from pytest import approx

from tests.signalk import (
    ALBA,
    COURSE,
    HEADING,
    POSITION,
    SERVER_S,
    SPEED,
    delta,
    greeted,
    hello,
    place,
    stamp,
)
from tests.sources import Listener, config_with
from tests.wiring import running, until
from vaarweg.config.errors import InputError
from vaarweg.interfaces.signalk import stream
from vaarweg.interfaces.signalk.notifications import Notifications
from vaarweg.interfaces.signalk.token import token_in
from vaarweg.interfaces.signals import ShownAlarm
from vaarweg.interfaces.sources import SatelliteTime, source_of
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions
from vaarweg.nautical.particulars import Hampered
from vaarweg.nautical.readings import GroundMotion, MagneticHeading, RateOfTurn, TrueHeading, Variation

TOKEN = "eyJhbGci.eyJkZXZp-Y2U.c2lnbmVk_1"


@pytest.mark.parametrize("instrument_ahead_s", [0, -7 * 86_400, 3600])
def test_own_state_counts_from_its_second_value_whatever_the_instruments_clock(instrument_ahead_s):
    decoder = greeted()
    values = {SPEED: 2.5, COURSE: 1.0, HEADING: -0.5, "navigation.headingMagnetic": 0.4}
    values |= {"navigation.magneticVariation": 0.03, "navigation.rateOfTurn": -0.01}
    values |= {"navigation.datetime": stamp(1)}
    assert decoder.decode(0, delta(instrument_ahead_s - 900, values | {POSITION: place()})) == []
    position, *rest = decoder.decode(1, delta(instrument_ahead_s + 1, values | {POSITION: place(30, 10)}))
    assert (position.time_s, position.antenna) == (1, approx((10, 30)))
    assert rest == [
        GroundMotion(1, 2.5, 1.0),
        TrueHeading(1, approx(5.783185)),
        Variation(1, 0.03),
        MagneticHeading(1, 0.4, None),
        RateOfTurn(1, -0.01),
        SatelliteTime(SERVER_S + 1),
    ]


def heard(decoder, *moments, **more):
    """The times given to headings, from when each arrives, its stamp and its value."""
    news = (decoder.decode(now_s, delta(at_s, {HEADING: value}, **more)) for now_s, at_s, value in moments)
    return [round(each[0].time_s, 1) if each else None for each in news]


def test_a_kept_value_is_never_fresh_however_often_it_is_sent():
    decoder = greeted()
    assert heard(decoder, (0, 0, 1), (1, 0, 1), (2, 0, 1)) == [None] * 3
    decoder.decode(3, hello(3))
    assert heard(decoder, (3, 1, 1)) == [None]
    assert decoder.skipped == {"repeated value": 2}


def test_values_that_were_held_up_keep_their_age():
    decoder = greeted()
    moments = (0, 0, 1), (1, 1, 1), (5, 2, 1), (5, 4, 1), (5, 5, 1)
    assert heard(decoder, *moments) == [None, 1, None, 4, 5]
    assert decoder.skipped == {"too old": 1}


def test_it_goes_on_after_the_clock_is_set_and_with_stamps_in_whole_seconds():
    moments = (0, 0, 1), (1, 1, 1), (1.5, 1, 2), (2, -500, 1), (3, -499, 1), (4, 800, 1), (5, 801, 1)
    assert heard(greeted(), *moments) == [None, 1, 1.5, None, 3, 4, 5]


def test_one_of_two_instruments_is_used_until_it_falls_silent():
    decoder = greeted()
    assert heard(decoder, (0, 0, 1), (1, 1, 1), source="a") == [None, 1]
    assert heard(decoder, (1, 1, 2), (2, 2, 2), (3, 3, 2), source="b") == [None, None, 3]
    assert decoder.unused[f"{HEADING} from b"] == 1


def test_not_available_is_never_zero():
    decoder = greeted()
    for at_s in 0, 1:
        decoder.decode(at_s, delta(at_s, {POSITION: place(), SPEED: 2, COURSE: 1, HEADING: 1}))
    nothing = {POSITION: None, SPEED: 0.1, COURSE: None, HEADING: None}
    assert decoder.decode(2, delta(2, nothing)) == [GroundMotion(2, 0.1, None)]
    assert decoder.decode(3, delta(3, {POSITION: {"latitude": 0, "longitude": 0}, HEADING: 270})) == []
    assert decoder.decode(4, delta(4, {POSITION: place(), "navigation.gnss.methodQuality": "no GPS"})) == []
    assert decoder.skipped == {"no position": 2, "out of range": 1, "no fix": 1}


def test_a_kept_ship_is_put_together_and_has_its_true_age():
    decoder = greeted()
    parts = {POSITION: place(400), SPEED: 3.0, COURSE: 3.1, "navigation.state": "restricted manouverability"}
    for path, value in (parts | {"navigation.specialManeuver": "engaged"}).items():
        assert decoder.decode(0.1, delta(-90, {path: value}, ALBA)) == []
    decoder.decode(0.1, delta(-400, {HEADING: 1.0}, ALBA))  # which its later reports no longer give
    (report,) = decoder.decode(1, delta(1, {"environment.depth.belowKeel": 3}))
    assert (report.time_s, report.mmsi, report.antenna) == (-90, 244000002, approx((0, 400), abs=1e-3))
    assert (report.speed_mps, report.course, report.heading) == (3.0, 3.1, None)
    assert (report.blue_sign, report.hampered) == (True, Hampered.RESTRICTED)


@pytest.mark.parametrize("at_s", [-601, 3600])
def test_a_ship_that_was_kept_too_long_or_under_another_clock_is_left_out(at_s):
    decoder = greeted()
    assert decoder.decode(0.1, delta(at_s, {POSITION: place(400), SPEED: 3.0}, ALBA)) == []
    assert decoder.skipped == {"AIS position too old": 1}


def test_a_size_is_placed_round_the_antenna_only_when_that_is_known():
    decoder = greeted()
    size = {"": {"name": "ALBA"}, "design.length": {"overall": 80}, "design.beam": 10}
    (report,) = decoder.decode(1, delta(-5000, size, ALBA))
    assert (report.name, report.dimensions, report.inland_hull) == ("ALBA", None, Hull(80, 10))
    antenna = {"sensors.ais.fromBow": 70, "sensors.ais.fromCenter": 2, "design.aisShipType": {"id": 60}}
    (report,) = decoder.decode(1, delta(1, antenna, ALBA))
    assert (report.dimensions, report.particulars.passengers) == (Dimensions(70, 10, 7, 3), True)


def test_what_is_not_used_is_named_and_the_own_transponder_is_no_other_ship():
    decoder = greeted()
    assert decoder.decode(1, delta(1, {"tanks.fuel.0.currentLevel": 0.5})) is None
    for context in "atons.urn:mrn:imo:mmsi:992441000", "vessels.urn:mrn:signalk:uuid:radar":
        assert decoder.decode(1, delta(1, {POSITION: place(), SPEED: 0}, context)) is None
    assert decoder.decode(1, delta(1, {POSITION: place(), SPEED: 0}, ALBA, sentence="VDO")) is None
    assert decoder.decode(1, delta(1, {"design.draft": {"current": 2}}, ALBA)) is None
    names = "tanks.fuel.0.currentLevel", "atons", "vessels with no MMSI", "own AIS reports"
    assert decoder.unused == dict.fromkeys((*names, "design.draft of other ships"), 1)
    assert decoder.about == {"mmsi": "244000002"}
    for number in range(1000):
        decoder.decode(1, delta(1, {f"made.up.{number}": 1}))
    assert (len(decoder.unused), decoder.unused.total()) == (301, 1005)


def said(text):
    values = json.loads(text)["updates"][0]["values"] if text else []
    return {x["path"].removeprefix("notifications.vaarweg."): tuple(x["value"].values()) for x in values}


def test_a_notification_follows_its_alarm_and_one_left_by_an_earlier_run_is_cleared():
    out, alarm = Notifications(), ShownAlarm("warning", "Check.", True)
    out.hear("collision", {"state": "alarm"})
    assert said(out.delta(0, {"rule set": alarm})) == {
        "collision": ("normal", [], ""),
        "rule_set": ("warn", ["visual", "sound"], "Check."),
    }
    out.hear("collision", {"state": "normal"})
    out.hear("rule_set", {"state": "warn"})
    assert out.delta(9, {"rule set": alarm}) is None
    silenced = {"rule set": alarm._replace(sounds=False)}
    assert said(out.delta(9.2, silenced)) == {"rule_set": ("warn", ["visual"], "Check.")}
    assert said(out.delta(9.4, {})) == {"rule_set": ("normal", [], "")}
    assert not out.refused


def test_a_notification_that_never_comes_back_is_repeated_and_then_a_fault():
    out, alarms = Notifications(), {"unsafe": ShownAlarm("alarm", "Take the helm.", True)}
    assert [bool(out.delta(now_s, alarms)) for now_s in range(7)] == [1, 0, 1, 0, 1, 0, 1]
    assert out.refused
    out.hear("unsafe", {"state": "alarm"})
    assert (out.delta(7, alarms), out.refused) == (None, False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", ["{}", "\r\n {} \r\n", '"{}"\n', "Bearer {}\n"])
def test_a_token_is_read_however_it_was_pasted(tmp_path, encoding, form):
    (tmp_path / "token").write_text(form.format(TOKEN), encoding=encoding)
    assert token_in(tmp_path / "token") == TOKEN


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"url": f"http://a:{TOKEN}@127.0.0.1:1"}, "should hold no password or token"),
        ({"url": f"tcp://127.0.0.1:1/?token={TOKEN}"}, "should hold no password or token"),
        ({"url": "tcp://127.0.0.1:1"}, "should start with one of http://"),
        ({"signalk": {"token_file": "two"}}, "should hold the Signal K server's access token"),
        ({"signalk": {"token_file": "absent"}}, "signalk.token_file: .*absent: cannot be read"),
        ({"kind": "nmea", "url": "tcp://127.0.0.1:1", "signalk": {}}, 'should be "signalk"'),
    ],
)
def test_wrong_settings_are_refused_without_showing_the_token(tmp_path, source, message):
    (tmp_path / "two").write_text(f"{TOKEN}\n{TOKEN}")
    with pytest.raises(InputError, match=message) as refusal:
        source_of(
            config_with({"kind": "signalk", "url": "http://127.0.0.1:1"} | source, tmp_path), 0, Listener()
        )
    assert TOKEN[:8] not in str(refusal.value)


@asynccontextmanager
async def server(*messages):
    """It greets with a clock that is years off the one in its Date header."""
    requests = []

    async def attend(request):
        requests.append(request)
        await (socket := web.WebSocketResponse()).prepare(request)
        for message in hello(), *messages:
            await socket.send_str(message)
        async for _ in socket:
            pass
        return socket

    app = web.Application()
    app.router.add_get("/boat/signalk/v1/stream", attend)
    await (runner := web.AppRunner(app, shutdown_timeout=0.1)).setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    try:
        yield f"http://127.0.0.1:{runner.addresses[0][1]}/boat/admin/#/dashboard", requests
    finally:
        await runner.cleanup()


def test_the_token_goes_only_in_a_header_and_a_name_cannot_pass_for_a_sentence(tmp_path):
    async def scenario():
        (tmp_path / "token").write_text(TOKEN)
        async with server(delta(0, {"": {"name": f"$AGHTD,V {TOKEN}"}}, ALBA)) as (url, requests):
            settings = {"kind": "signalk", "url": url, "signalk": {"token_file": "token"}}
            async with running(source_of(config_with(settings, tmp_path), 0, listener := Listener())):
                await until(lambda: listener.texts)
        assert requests[0].headers["Authorization"] == f"Bearer {TOKEN}"
        assert TOKEN not in str(requests[0].url) + listener.texts[0]
        assert "$AGHTD" not in listener.texts[0]
        assert json.loads(listener.texts[0])["updates"][0]["values"][0]["value"]["name"] == "$AGHTD,V TOKEN"

    asyncio.run(scenario())


def test_it_is_greeted_anew_when_the_servers_clock_has_been_set(tmp_path, monkeypatch):
    async def scenario():
        async with server() as (url, requests):
            source = source_of(config_with({"kind": "signalk", "url": url}, tmp_path), 0, Listener(time.time))
            async with running(source):
                await until(lambda: source.fault == "the server's clock has been set")
                await until(lambda: len(requests) > 1)

    monkeypatch.setattr(stream, "CLOCK_EVERY_S", 0.05)
    asyncio.run(scenario())
