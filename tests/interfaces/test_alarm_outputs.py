"""ALR and ACK on real sockets, and the alarm relay on pymodbus's own server."""

import asyncio
import re
from contextlib import asynccontextmanager

import pytest
from pymodbus.client import AsyncModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from tests.wiring import running, until
from vaarweg.config.alarms import AlarmRelaySettings, AlarmSettings
from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots.modbus import ModbusAutopilot
from vaarweg.interfaces.nmea.sentences import fields_of, sentence
from vaarweg.interfaces.signals.alr import AlarmState, AlrSchedule, alr
from vaarweg.onboard.service.annunciator import Annunciator
from vaarweg.onboard.supervision.alarms import AlarmPanel
from vaarweg.simulation.desk.plc import EXAMPLE_MAP
from vaarweg.simulation.desk.server import Multiplexer
from vaarweg.simulation.sea_trial.trial import OWN_VESSEL

COIL = {"table": "coil", "address": 9}
SHIP = {
    "origin": {"lat": 52, "lon": 5},
    "route": [[0, 0], [0, 900]],
    "vessel": OWN_VESSEL | {"speed_mps": 1.0},
    "sources": [{"name": "gnss", "url": "tcp://127.0.0.1:10110"}],
    "autopilot": read(EXAMPLE_MAP)["autopilot"],
}


@asynccontextmanager
async def modbus_device():
    """Its address, and a reader of the coil and the heartbeat."""
    bits = [[SimData(0, values=[False] * 16, datatype=DataType.BITS)] for _ in range(2)]
    words = [[SimData(0, count=16, values=0, datatype=DataType.REGISTERS)] for _ in range(2)]
    server = ModbusTcpServer(SimDevice(1, (*bits, *words)), address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    port = server.transport.sockets[0].getsockname()[1]
    try:
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:

            async def state():
                coils, holding = await client.read_coils(9), await client.read_holding_registers(0)
                return coils.bits[0], holding.registers[0]

            yield f"modbus://127.0.0.1:{port}", state
    finally:
        await server.shutdown()


async def beat_until(annunciator, state, coil):
    async with asyncio.timeout(30):
        while (await state())[0] != coil:
            annunciator.announce(0.0)
            await asyncio.sleep(0.02)


def test_a_sentence_holds_82_characters_and_no_reserved_one():
    line = alr(AlarmState(107, 45_319.25, True, False, "Turn away: $MÜRITZ*, !A^\r\n" + "x" * 99))
    assert line.startswith("$INALR,123519.25,107,A,V,Turn away: MURITZ A xxx")
    assert (len(line + "\r\n"), len(fields_of(line))) == (82, 6)


def test_changes_go_out_at_once_and_the_rest_every_five_seconds():
    schedule, raised = AlrSchedule(), AlarmState(101, 6.0, True, False, "A")
    story = {0: [], 6: [raised], 13: [raised._replace(acknowledged=True)], 15: []}
    sent, alarms = [], []
    for now_s in range(32):
        alarms = story.get(now_s, alarms)
        if line := schedule.next(now_s, alarms):
            sent.append(f"{now_s} {','.join(fields_of(line)[2:5])}")
    assert " / ".join(sent) == (
        "0 ,V,V / 5 ,V,V / 6 101,A,V / 11 101,A,V / 13 101,A,A / 15 101,V,A / 16 ,V,V / "
        "20 101,V,A / 21 ,V,V / 25 101,V,A / 26 ,V,V / 31 ,V,V"
    )


def test_an_ack_silences_its_own_alarm_and_any_other_is_counted():
    async def story():
        lines, panel = [], AlarmPanel()
        system = Multiplexer(lambda line: lines.append(line.strip()), list)
        await system.open(0)
        annunciator = Annunciator(AlarmSettings(url=system.url), None, panel, panel.acknowledge)
        async with running(annunciator):
            list(panel.update(1.0, {"ais": "no AIS", "handed_back": "why"}))
            annunciator.announce(1.0)
            annunciator.announce(1.2)
            await until(lambda: len(lines) == 2)
            system.send(["$IIACK,204*00", *(sentence("IIACK", each) for each in ("x", "002", "101"))])
            await until(lambda: panel.unacknowledged == ["ais"])
            annunciator.announce(1.4)
            await until(lambda: len(lines) == 3)
        await system.close()
        assert annunciator.dropped == {"bad ACK": 2, "ACK for no sounding alarm": 1}
        assert [",".join(fields_of(line)) for line in lines] == [
            "INALR,000001.00,101,A,V,Take the helm: why.",
            "INALR,000001.00,204,A,V,Keep a lookout: no AIS.",
            "INALR,000001.00,101,A,A,Take the helm: why.",
        ]

    asyncio.run(story())


@pytest.mark.parametrize("inverted", [False, True])
def test_the_relay_follows_the_sound_and_its_heartbeat_the_daemons_loop(inverted):
    async def story():
        async with modbus_device() as (url, state):
            heartbeat, panel = {"table": "holding", "address": 0, "type": "uint16"}, AlarmPanel()
            relay = AlarmRelaySettings(
                url=url, timeout_s=1, alarm=COIL | {"inverted": inverted}, heartbeat=heartbeat
            )
            annunciator = Annunciator(AlarmSettings(modbus=relay), None, panel, panel.acknowledge)
            async with running(annunciator):
                assert await state() == (False, 0)  # as in `vaarweg check`
                await beat_until(annunciator, state, inverted)
                list(panel.update(1.0, {"handed_back": "why"}))
                await beat_until(annunciator, state, not inverted)
                panel.acknowledge()
                await beat_until(annunciator, state, inverted)
                await asyncio.sleep(0.2)
                last = await state()
                await asyncio.sleep(0.3)
                assert await state() == last and last[1] >= 2
                annunciator.fail()
                await beat_until(annunciator, state, not inverted)

    asyncio.run(story())


def test_the_autopilots_plc_can_hold_the_alarm_contact():
    async def story():
        async with modbus_device() as (url, state):
            register_map = SHIP["autopilot"]["modbus"] | {"alarm": COIL, "timeout_s": 1}
            tables = {"autopilot": SHIP["autopilot"] | {"url": url, "modbus": register_map}}
            plc, panel = ModbusAutopilot(validate(SHIP | tables, ShipConfig, "ship.toml")), AlarmPanel()
            annunciator = Annunciator(AlarmSettings(), plc, panel, panel.acknowledge)
            async with running(plc):
                list(panel.update(1.0, {"ais": "why"}))
                await beat_until(annunciator, state, True)
                panel.acknowledge()
                await beat_until(annunciator, state, False)

    asyncio.run(story())


def test_a_wrong_address_is_a_fault():
    async def story():
        async with modbus_device() as (url, _):
            relay = AlarmRelaySettings(url=url, timeout_s=1, alarm=COIL | {"address": 900})
            annunciator = Annunciator(AlarmSettings(modbus=relay), None, AlarmPanel(), print)
            task = asyncio.create_task(annunciator.run())
            await until(lambda: "refuses to read coil 900: illegal address" in annunciator.fault)
            task.cancel()
            await asyncio.wait([task])

    asyncio.run(story())


@pytest.mark.parametrize(
    ("relay", "said"),
    [
        ({"url": "tcp://127.0.0.1:502"}, "is the autopilot's too"),
        ({"url": "serial:///dev/ttyUSB9?parity=mark"}, "cannot take parity=mark"),
        ({"heartbeat": COIL}, "alarm and heartbeat overlap at coil 9"),
        ({"alarm": COIL | {"table": "discrete"}}, "alarm is written"),
    ],
)
def test_a_relay_that_cannot_work_is_refused(relay, said):
    tables = {
        "autopilot": SHIP["autopilot"] | {"url": "modbus://127.0.0.1"},
        "alarms": {"modbus": {"url": "modbus://127.0.0.1:5020", "alarm": COIL} | relay},
    }
    with pytest.raises(InputError, match=re.escape(said)):
        validate(SHIP | tables, ShipConfig, "ship.toml")
