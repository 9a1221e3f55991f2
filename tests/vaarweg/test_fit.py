import json
import math
import tomllib
from datetime import UTC, datetime, timedelta

import pytest
import typer

from tests.trials import LAUNCH, sail, zig_zag_and_stop
from vaarweg.commands.fit import fit
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.settings import VesselSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.events import Beat, Mode, ModeChanged
from vaarweg.onboard.recording.recorder import Recorder
from vaarweg.onboard.recording.records import Sentence

ROWS = list(zip(*(column.tolist() for column in sail(LAUNCH, zig_zag_and_stop(LAUNCH))[:5]), strict=True))
START = datetime(2026, 5, 1, 23, 59, tzinfo=UTC)
PARTICULARS = {"name": "Fuut", "mmsi": 244999001, "length_m": 12, "beam_m": 3, "speed_mps": 3}
TURNING = {"response_s", "min_turn_radius_m"}
ALL = TURNING | {"max_decel_mps2", "max_accel_mps2"}
HEADER = "time_s,heading_deg,speed_mps,ordered_heading_deg,ordered_speed_mps"


def measured_in(path, capsys, **options):
    fit(path, as_json=True, **options)
    figures = json.loads(capsys.readouterr().out)["figures"]
    measured = {name for name, figure in figures.items() if figure["verdict"] == "measured"}
    for name in measured:
        assert figures[name]["value"] == pytest.approx(getattr(LAUNCH, name), rel=0.1)
    return measured


def table(path, header=HEADER, time=lambda seconds: f"{seconds:.1f}", unit_mps=1.0, dutch=False):
    lines = [
        f"{time(at)},{math.degrees(heading) % 360:.1f},{mps / unit_mps:.2f},"
        f"{math.degrees(to):.0f},{to_mps / unit_mps:.2f}"
        for at, heading, mps, to, to_mps in ROWS
    ]
    text = "\n".join([header, *lines])
    if dutch:
        text = "Proefvaart\n\n" + text.replace(",", ";").replace(".", ",")
    path.write_text(text, encoding="utf-16" if dutch else "utf-8")
    return path


def recording(folder, mode, has_throttle=True, heard=False):
    document = {
        "origin": {"lat": 52, "lon": 5},
        "route": [[0, 0], [0, 500]],
        "vessel": PARTICULARS,
        "fairways": [{"centreline": [[0, -100], [0, 900]], "width_m": 60}],
        "sources": [{"name": "gps", "url": "udp://127.0.0.1:10110"}],
        "recorder": {"folder": str(folder)},
    }
    recorder = Recorder(validate(document, ShipConfig, "test"), has_throttle, 0.0)
    recorder.record(ModeChanged(0.0, mode, "told to"))
    for at, heading, mps, to, to_mps in ROWS:
        if heard:
            recorder.record(Sentence(at, "gps", sentences.htd(False, to, heading)))
        recorder.record(Beat(at, Fix(at, Point(0.0, 0.0), heading % math.tau, mps)))
        recorder.record(Order(at, to, to_mps))
    recorder.close(within_s=60)
    return folder


def log(path, stamp, overridden=False):
    lines = []
    for at, heading, mps, to, to_mps in ROWS:
        moment = START + timedelta(seconds=at)
        said = [sentences.rmc(moment, 52, 5, mps, heading), sentences.htd(overridden, to, heading)]
        lines += [
            stamp(moment) + each for each in (*said, sentences.speed_order(to_mps), sentences.hdt(heading))
        ]
    path.write_text("\r\n".join(lines))
    return path


def test_what_is_printed_can_be_pasted_into_a_profile(tmp_path, capsys):
    fit(table(tmp_path / "trial.csv"))
    vessel = validate(PARTICULARS | tomllib.loads(capsys.readouterr().out), VesselSettings, "pasted").vessel(
        1
    )
    for name in (*ALL, "speed_mps"):
        assert getattr(vessel, name) == pytest.approx(getattr(LAUNCH, name), rel=0.02)


@pytest.mark.parametrize(
    "saved",
    [
        {"header": "Tijd,Koers,SOG (kn),Heading order,Speed order [kn]", "unit_mps": KNOT_MPS, "dutch": True},
        {"time": lambda seconds: (START + timedelta(seconds=seconds)).isoformat()},
        {"time": lambda seconds: f"{START + timedelta(seconds=seconds):%d-%m-%Y %H:%M:%S.%f}"},
        {"header": HEADER.replace("time_s", "time_ms"), "time": lambda seconds: f"{1000 * seconds:.0f}"},
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, capsys, saved):
    assert measured_in(table(tmp_path / "trial.csv", **saved), capsys) == ALL


@pytest.mark.parametrize(
    ("voyage", "measured"),
    [
        ({"mode": Mode.ENGAGED}, ALL),
        ({"mode": Mode.ENGAGED, "has_throttle": False}, TURNING),
        ({"mode": Mode.ADVISORY}, set()),
        ({"mode": Mode.ADVISORY, "heard": True}, TURNING),
    ],
)
def test_of_a_recording_only_the_orders_that_steered_the_ship_count(tmp_path, capsys, voyage, measured):
    assert measured_in(recording(tmp_path, **voyage), capsys) == measured


@pytest.mark.parametrize(
    "stamp", [lambda at: "", lambda at: f"{at.isoformat()} ", lambda at: f"{1000 * at.timestamp():.0f};N;"]
)
def test_a_log_is_timed_by_its_stamps_or_by_rmc_across_midnight(tmp_path, capsys, stamp):
    assert measured_in(log(tmp_path / "trial.nmea", stamp), capsys) == ALL


def test_an_overridden_autopilots_heading_is_no_order(tmp_path, capsys):
    assert measured_in(log(tmp_path / "trial.nmea", lambda at: "", overridden=True), capsys) == ALL - TURNING


def test_a_part_of_the_record_can_be_picked_out(tmp_path, capsys):
    path = table(tmp_path / "trial.csv")
    assert measured_in(path, capsys, from_s=10, to_s=150) == TURNING


def test_a_trial_that_shows_nothing_exits_with_1(tmp_path):
    (tmp_path / "moored.csv").write_text("time,heading,speed_kn\n" + "".join(f"{s},9,0\n" for s in range(60)))
    with pytest.raises(typer.Exit) as raised:
        fit(tmp_path / "moored.csv")
    assert raised.value.exit_code == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("$HEHDT,0.0,T*2F\n" * 50, "has no times"),
        ("time,heading,speed\n0,1,2\n", "unit of 'speed' is not clear"),
        ("time,speed_kn\n0,1\n", "no column heading"),
        ("time,heading,speed_kn\n0,1,2\n", "at least 30"),
        ("time,heading,speed_kn\n5,1,2\n4,1,2\n", "line 3: the time goes back"),
        ("time,heading,speed_kn\n0,511,2\n", "line 2: heading 511 is past 360"),
        ("time,heading,speed_kn\n0,1,2\n9000,1,2\n", "--from and --to"),
    ],
)
def test_a_bad_record_is_refused_by_cause(tmp_path, text, message):
    if text:
        (tmp_path / "trial").write_text(text)
    with pytest.raises(InputError, match=message):
        fit(tmp_path / "trial")
