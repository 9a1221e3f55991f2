import math
import tomllib

import pytest

from vaarweg.config.autopilots.registers import Setpoint, Switch
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots.modbus.link import runs
from vaarweg.interfaces.autopilots.modbus.read_back import ReadBackWatch
from vaarweg.interfaces.autopilots.modbus.setpoints import Setpoints
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.plc import EXAMPLE_MAP


def config_with(changes):
    """The example map, with dotted keys under `autopilot` replaced, or removed for None."""
    document = tomllib.loads(starter_config(Profile.LAUNCH) + EXAMPLE_MAP.read_text())
    for dotted, value in changes.items():
        *path, key = dotted.split(".")
        table = document["autopilot"]
        for part in path:
            table = table[part]
        table[key] = value
        if value is None:
            del table[key]
    return validate(document, ShipConfig, "ship.toml")


@pytest.mark.parametrize(
    ("register", "value", "words"),
    [
        ({"type": "int16", "scale": 0.001}, -1.0, [0xFC18]),
        ({"type": "uint16", "scale": 0.002, "offset": -3.0}, 0.5, [1750]),
        ({"type": "int16", "scale": -0.01}, 1.0, [0xFF9C]),
        ({"type": "int32"}, -2.0, [0xFFFF, 0xFFFE]),
        ({"type": "uint32", "word_order": "low_first"}, 65_538.0, [2, 1]),
        ({"type": "float32"}, 2.5, [0x4020, 0]),
        ({"type": "float32", "word_order": "low_first"}, 2.5, [0, 0x4020]),
    ],
)
def test_a_value_and_its_words(register, value, words):
    register = Setpoint(table="holding", address=0, **register)
    assert register.encode(value) == words
    assert register.decode(words) == pytest.approx(value)


def test_a_normally_closed_contact_is_on_when_open():
    contact = Switch(table="discrete", address=0, inverted=True)
    assert (contact.decode([0]), contact.decode([1])) == (True, False)


@pytest.mark.parametrize(
    ("limits", "degrees", "written"),
    [
        ({}, -10, 350),
        ({}, 725, 5),
        ({}, 359.999, 0),
        ({"min": -180, "max": 180, "type": "int16"}, 270, -90),
    ],
)
def test_a_heading_is_brought_into_its_range_and_a_speed_held_to_its_limit(limits, degrees, written):
    config = config_with(
        {f"modbus.heading.{key}": value for key, value in limits.items()} | {"modbus.accepted": None}
    )
    values = Setpoints(config.autopilot.modbus, None, 3.0).of(Order(0, math.radians(degrees), 1e9), None)
    assert values == pytest.approx({"heading": written, "speed": 3.0, "heading_valid": True})


def test_one_request_never_spans_a_gap_or_two_tables():
    places = [("holding", 5), ("coil", 1), ("holding", 2), ("holding", 3)]
    found = runs(Switch(table=table, address=address) for table, address in places)
    assert [[each.address for each in run] for run in found] == [[1], [2, 3], [5]]


@pytest.mark.parametrize(("accepted_deg", "agrees"), [(359.8, True), (0.4, True), (5, False)])
def test_only_a_lasting_difference_is_a_mismatch(accepted_deg, agrees):
    watch = ReadBackWatch(config_with({}).autopilot.modbus.accepted, ("heading",))
    words, found = {watch.registers["heading"]: [round(100 * accepted_deg)]}, []
    for now_s in range(3):
        watch.wrote(now_s, {"heading": 0.2})
        found.append(watch.mismatch(now_s, words))
    assert found == [None, None, None if agrees else "heading reads back as 5, not 0.2"]


@pytest.mark.parametrize(
    ("times_s", "read_deg"),
    [([0, 1.2, 2.4, 3.6], [10, 10, 20, 30]), ([0, 2.1, 2.3], [0, 0, 30])],
    ids=["one order behind on a slow line", "two readings with a stall between"],
)
def test_a_plc_that_is_only_late_is_no_mismatch(times_s, read_deg):
    watch = ReadBackWatch(config_with({}).autopilot.modbus.accepted, ("heading",))
    for number, (now_s, degrees) in enumerate(zip(times_s, read_deg, strict=True), start=1):
        watch.wrote(now_s, {"heading": 10 * number})
        assert watch.mismatch(now_s, {watch.registers["heading"]: [100 * degrees]}) is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"modbus": None}, "autopilot.modbus: is missing"),
        ({"kind": None, "url": "tcp://127.0.0.1:502"}, 'autopilot.modbus: has no effect with kind = "nmea"'),
        ({"magnetic": False, "sentence": "APB"}, "autopilot.sentence: has no effect"),
        ({"url": "udp://127.0.0.1:502"}, "autopilot.url: should start with one of modbus://"),
        ({"url": "serial:///dev/ttyUSB0?parity=E"}, "cannot take parity=E"),
        ({"url": "serial:///dev/ttyUSB0?baud=0"}, "cannot take baud=0"),
        ({"url": "serial:///dev/ttyUSB0", "modbus.device_id": 0}, "from 1 to 247"),
        ({"modbus.heartbeat": None}, "heartbeat: is missing"),
        ({"modbus.speed": None}, r"speed: is missing. Without \[autopilot.controller\]"),
        ({"controller": {"drive": "twin_thrusters"}, "modbus.port": None}, "needs port, starboard"),
        ({"modbus.horn": None}, "go together"),
        ({"modbus.port.address": 3}, "speed and port overlap at holding 3"),
        ({"modbus.accepted.speed.table": "holding"}, "speed and accepted.speed overlap"),
        ({"modbus.speed.address": 65_535}, "at most 65534"),
        ({"modbus.speed.table": "input"}, "speed is written"),
        ({"modbus.speed.table": "coil"}, "does not fit in one bit"),
        ({"modbus.speed.min": 0.5}, "so that the ship can stop"),
        ({"modbus.speed.max": 0.5}, "below vessel.speed_mps"),
        ({"modbus.speed.scale": 0}, "scale cannot be 0"),
        ({"modbus.speed.scale": 1e-320}, "does not fit in float32"),
        ({"modbus.speed.type": "uint16"}, "too coarse"),
        ({"modbus.heading.type": "int16"}, "360 does not fit in int16"),
        ({"modbus.accepted.heading.type": "int16"}, "accepted.heading: 360 does not fit"),
        ({"modbus.heading.max": 180}, "360 apart"),
        ({"modbus.heading.adress": 1}, "Did you mean address"),
        ({"controller": {"drive": "twin_thrusters"}, "modbus.port.type": "uint16"}, "-1 does not fit"),
    ],
)
def test_a_bad_map_is_refused_with_its_remedy(changes, message):
    with pytest.raises(InputError, match=f"^ship.toml: .*{message}"):
        config_with(changes)


@pytest.mark.parametrize(("astern_mps", "written_mps"), [(0.0, 0.0), (0.5, -0.5)])
def test_a_speed_astern_is_written_only_for_a_vessel_that_states_one(astern_mps, written_mps):
    speed = {"table": "holding", "address": 20, "type": "int16", "scale": 0.001}
    modbus = config_with({"modbus.speed": speed, "modbus.accepted": None}).autopilot.modbus
    values = Setpoints(modbus, None, 3.0, astern_mps).of(Order(0, 1.0, -2.0), None)
    assert values["speed"] == pytest.approx(written_mps)


def test_a_register_that_cannot_hold_a_speed_astern_is_refused_for_such_a_vessel():
    speed = {"table": "holding", "address": 20, "type": "uint16", "scale": 0.001}
    autopilot = config_with({"modbus.speed": speed, "modbus.accepted": None}).autopilot
    with pytest.raises(ValueError, match="speed"):
        autopilot.check_for(3.0, astern_mps=0.5)
