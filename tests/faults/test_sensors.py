import math

import pytest

from tests.faults.rig import alarms, comes_to_rest, on_trial, oncoming, passes_clear, without
from tests.lidars import free_udp_port, laser_scan, send
from vaarweg.interfaces.nmea import sentences
from vaarweg.onboard.events import Action, Mode
from vaarweg.simulation.sea_trial.trial import LANE_M


def altered(kind, change):
    """`change` edits the list of a sentence's fields, of which the first is its address."""

    def alter(line):
        change(fields := sentences.fields_of(line))
        return sentences.sentence(*fields, start=line[0])

    return lambda lines: [alter(line) if line[3:6] == kind else line for line in lines]


def frozen(kind, fields=slice(None)):
    first = []

    def repeat(values):
        first.append(values[fields])
        values[fields] = first[0]

    return altered(kind, repeat)


def added(kind, field, amount, pattern):
    def add(fields):
        fields[field] = pattern.format(float(fields[field]) + amount)

    return altered(kind, add)


def position_jumped():
    return added("RMC", 5, -0.04, "{:012.6f}")  # 45 m west, so that the route would seem to be on the bank


@pytest.mark.parametrize(
    "fault",
    [lambda: without("RMC"), lambda: frozen("RMC"), lambda: frozen("RMC", slice(3, 7)), position_jumped],
    ids=["silent", "frozen", "frozen with a running clock", "jumped"],
)
@on_trial
async def test_a_position_that_cannot_be_trusted_stops_the_ship_on_its_heading(trial, fault):
    async with trial.under_way():
        await trial.sail(5)
        trial.on_the_wire = fault()
        await trial.sail(9)
        assert "position" in alarms(trial)
        await comes_to_rest(trial)
        assert trial.ship.state.position.east_m == pytest.approx(LANE_M, abs=1)


@on_trial
async def test_one_wild_position_and_heading_change_nothing(trial):
    async with trial.under_way():
        await trial.sail(5)
        for fault in position_jumped(), added("HDT", 1, 90, "{:.1f}"):
            trial.on_the_wire = fault
            await trial.sail(1)
            trial.on_the_wire = without()
            await trial.sail(15)
        status = trial.status
        assert (status.mode, status.alarms) == (Mode.ENGAGED, [])
        assert (status.dropped["implausible position"], status.dropped["implausible heading"]) == (1, 1)
        assert trial.ship.state.position.east_m == pytest.approx(LANE_M, abs=0.1)


@on_trial
async def test_after_a_jump_the_ship_sails_again_only_when_engaged(trial):
    async with trial.under_way():
        await trial.sail(5)
        trial.on_the_wire = position_jumped()
        await trial.sail(5)
        trial.on_the_wire = without()
        await trial.sail(20)
        assert (trial.status.mode, trial.status.order_heading_deg) == (Mode.SAFE_STOP, None)
        assert trial.daemon.respond(Action.ENGAGE).accepted
        await trial.sail(10)
        assert (trial.status.mode, alarms(trial)) == (Mode.ENGAGED, {})


@pytest.mark.parametrize("fault", [without("HDT"), added("HDT", 1, 50, "{:.1f}")], ids=["silent", "jumped"])
@on_trial
async def test_a_heading_that_cannot_be_trusted_stops_the_ship(trial, fault):
    async with trial.under_way():
        await trial.sail(5)
        trial.on_the_wire = fault
        await trial.sail(7)
        assert "heading" in alarms(trial)
        await comes_to_rest(trial)


@on_trial
async def test_a_frozen_compass_is_noticed_when_the_ship_alters_course(trial):
    """The autopilot has a compass of its own, so the ship does turn."""
    async with trial.under_way():
        trial.on_the_wire = frozen("HDT")
        await trial.sail(5)
        raised = await passes_clear(trial, oncoming(trial))
        assert "does not turn as ordered" in raised["handed_back"]


@on_trial
async def test_a_silent_transponder_brings_a_stop_clear_of_the_ship_last_heard(trial):
    async with trial.under_way():
        other = oncoming(trial)
        await trial.sail(10)
        trial.on_the_wire = without("VDM", "VDO")
        await trial.sail(17)
        assert "transponder is silent" in alarms(trial)["ais"]
        assert "There is no news of SHIP 244000000" in alarms(trial)["safe_stop"]
        assert not trial.daemon.respond(Action.ENGAGE).accepted
        await comes_to_rest(trial)
        await passes_clear(trial, other)


@on_trial
async def test_a_receiver_that_falls_silent_is_a_warning_and_its_ships_are_still_avoided(trial):
    trial.has_transponder = False
    async with trial.under_way():
        other = oncoming(trial)
        await trial.sail(5)
        trial.on_the_wire = without("VDM")
        assert "receiver has failed" in (await passes_clear(trial, other))["ais"]
        assert trial.status.mode is Mode.ENGAGED


@pytest.mark.parametrize(
    ("transponder", "receiver", "warned"), [(False, True, True), (True, True, False), (False, False, False)]
)
@on_trial
async def test_silence_is_empty_water_only_when_the_ais_shows_life(trial, transponder, receiver, warned):
    trial.has_transponder, trial.tables["ais"] = transponder, {"receiver": receiver}
    async with trial.under_way():
        await trial.sail(205)
        assert (trial.status.mode, list(alarms(trial))) == (Mode.ENGAGED, ["ais"] * warned)


@on_trial
async def test_a_ship_whose_ais_freezes_is_carried_on_and_named(trial):
    async with trial.under_way():
        other = oncoming(trial)
        await trial.sail(5)
        trial.on_the_wire = frozen("VDM")
        assert f"{other.mmsi} has frozen" in (await passes_clear(trial, other))["ais"]


@pytest.mark.parametrize("on_radar", [False, True], ids=["ais", "radar"])
@on_trial
async def test_a_ship_that_jumps_away_for_one_report_is_still_avoided(trial, on_radar):
    async with trial.under_way():
        other = oncoming(trial, on_ais=not on_radar, on_radar=on_radar)
        await trial.sail(40)
        true_start, other.start = other.start, other.start.moved(math.pi / 2, 2000)
        await trial.sail(3)
        other.start = true_start
        await passes_clear(trial, other)


@pytest.mark.parametrize(
    ("fault", "said"), [(lambda: without("TTM"), "silent"), (lambda: frozen("TTM"), "frozen")]
)
@on_trial
async def test_a_radar_that_fails_while_tracking_is_a_warning(trial, fault, said):
    async with trial.under_way():
        oncoming(trial, 1500, on_ais=False, on_radar=True)
        await trial.sail(10)
        assert alarms(trial) == {}
        trial.on_the_wire = fault()
        await trial.sail(16)
        assert said in alarms(trial)["radar"]
        trial.on_the_wire = without()
        await trial.sail(15)
        assert "radar" not in alarms(trial)


@on_trial
async def test_a_radar_that_reports_its_last_target_lost_has_not_failed(trial):
    async with trial.under_way():
        oncoming(trial, 1500, on_ais=False, on_radar=True)
        await trial.sail(10)
        trial.on_the_wire = altered("TTM", lambda fields: fields.__setitem__(12, "L"))
        await trial.sail(4)
        trial.traffic.clear()
        await trial.sail(20)
        assert alarms(trial) == {}


@on_trial
async def test_a_lidar_that_repeats_one_scan_counts_as_silent(trial):
    port = free_udp_port()
    trial.tables["lidars"] = [{"name": "bow", "url": f"udp://127.0.0.1:{port}", "range_m": 300.0}]

    def scanning(stamp):
        def wire(lines):
            send(port, laser_scan([math.inf] * 4, range_max=300.0, header={"stamp": {"sec": stamp()}}))
            return lines

        return wire

    trial.on_the_wire = scanning(lambda: int(trial.now_s()))
    async with trial.under_way():
        await trial.sail(10)
        assert alarms(trial) == {}
        trial.on_the_wire, here_m = scanning(lambda: 1), trial.ship.state.position.north_m
        await trial.sail(140)
        assert "lidar" in alarms(trial)
        assert trial.ship.state.speed_mps < 0.5
        assert trial.ship.state.position.north_m < here_m + 300 - 67 / 2


@on_trial
async def test_without_a_compass_the_ship_gets_advice_by_its_course_and_cannot_be_engaged(trial):
    async with trial.under_way():
        trial.daemon.respond(Action.DISENGAGE)
        trial.on_the_wire = without("HDT")
        oncoming(trial, ahead_m=600)
        await trial.sail(40)
        status = trial.status
        assert "heading" not in status.sources_in_use and len(status.encounters) == 1
        assert abs(math.remainder(status.heading_deg, 360)) < 2
        assert abs(math.remainder(status.order_heading_deg, 360)) > 3
        assert "hits SHIP 244000000" in alarms(trial)["collision"]
        assert "no fresh heading" in trial.daemon.respond(Action.ENGAGE).text
