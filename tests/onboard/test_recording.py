import resource
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import duty, intention, straight
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.nautical.duties import Manner, Signal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Dimensions, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import DutyTaken, Heard, Signalled
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.recorder import Recorder
from vaarweg.onboard.recording.records import KINDS, Sentence, from_json, to_json
from vaarweg.onboard.supervision.engagement import Action
from vaarweg.onboard.supervision.events import Beat, Command


def config(folder, quota_mb=100):
    document = {
        "origin": {"lat": 52, "lon": 5},
        "route": [[0, 0], [0, 500]],
        "vessel": {"name": "Fuut", "mmsi": 244999001, "length_m": 40, "beam_m": 5, "speed_mps": 3},
        "fairways": [{"centreline": [[0, -100], [0, 900]], "width_m": 60}],
        "sources": [{"name": "gps", "url": "udp://127.0.0.1:10110"}],
        "recorder": {"folder": str(folder), "quota_mb": quota_mb},
    }
    return validate(document, ShipConfig, "test")


def recorded(settings, values, start_s=0.0):
    recorder = Recorder(settings, True, start_s)
    for value in values:
        recorder.record(value)
    recorder.close(within_s=60)
    return recorder


@pytest.mark.parametrize(
    "value",
    [
        Beat(1.8e9 + 0.1, Fix(0.1 + 0.2, Point(1 / 3, -2e-9), 6.0, 2.5), autopilot_fault="'); DROP"),
        Beat(0.0, None, has_position=False),
        Beat(0.0, None, poor_visibility=True),
        Command(1.0, Action.STOP),
        Signalled(1.0, True, "LSS"),
        DutyTaken(1.0, 2, replace(duty(), manner=Manner.COOPERATE, her_signal=Signal(True, "SS"))),
        StaticReport(1.0, 2, particulars=Particulars(Propulsion.SAIL, hampered=Hampered.FISHING)),
        PositionReport(1.0, 2, Point(1, 2), 1.0, 0.5, None, True, False, Hampered.DRAUGHT),
        StaticReport(1.0, 2, "ZOË", Dimensions(1, 2, 3, 4)),
        RadarReport(1.0, 7, Point(1, 2), None, 0.5),
    ],
)
def test_a_value_comes_back_exactly(value):
    assert repr(from_json(KINDS[type(value)], to_json(value))) == repr(value)


def test_an_intention_comes_back_exactly():
    sent = intention(2, straight((1 / 3, 0), 0.7), duties={1: duty()}, cannot_clear=frozenset({1}))
    back = from_json("heard", to_json(Heard(1.0, sent))).intention
    assert (back.duties, back.cannot_clear, back.hull) == (sent.duties, sent.cannot_clear, sent.hull)
    assert np.array_equal(back.proposal.east, sent.proposal.east)


def test_the_quota_takes_the_oldest_parts_and_nothing_else(tmp_path):
    (tmp_path / "notes.sqlite").write_text("mine")
    recorded(config(tmp_path), [Sentence(0.0, "gps", "old")], start_s=2e9)  # with a clock that was far ahead
    recorded(
        config(tmp_path, quota_mb=1),
        [Sentence(float(k), "gps", "x" * 200) for k in range(12_000)],
        start_s=60,
    )
    recording = Recording(tmp_path)
    times = [each.time_s for each in recording.records({"sentence"})]
    assert 0.5e6 < sum(path.stat().st_size for path in tmp_path.iterdir()) <= 1e6
    assert times == list(range(int(times[0]), 12_000))
    assert not recording.has_beginning
    assert (tmp_path / "notes.sqlite").read_text() == "mine"


def test_a_folder_that_cannot_be_made_stops_the_recording_and_raises_nothing(tmp_path):
    (tmp_path / "file").touch()
    assert recorded(config(tmp_path / "file" / "voyages"), [Sentence(0.0, "gps", "x")]).fault.startswith(
        "Recording has stopped"
    )


def test_a_full_disk_stops_the_recording_and_keeps_what_was_written(tmp_path):
    """A limit on the size of files stands in for the disk, in a process of its own."""
    code = (
        "import sys; from tests.onboard.test_recording import *;"
        "lines = [Sentence(float(k), 'gps', 'x' * 200) for k in range(2000)];"
        "print(recorded(config(sys.argv[1], 1), lines).fault)"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, tmp_path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, 70_000)),
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    assert done.stdout.startswith("Recording has stopped")
    assert 0 < len(list(Recording(tmp_path).records({"sentence"}))) < 2000


def test_what_is_no_recording_or_too_new_gets_a_clear_error(tmp_path):
    with pytest.raises(InputError, match="holds none"):
        Recording(tmp_path)
    (tmp_path / "text").write_text("hello" * 100)
    with pytest.raises(InputError, match="cannot be read as a recording"):
        Recording(tmp_path / "text")
    recorded(config(tmp_path), [])
    with closing(sqlite3.connect(next(tmp_path.glob("*.sqlite")))) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="needs a later Vaarweg"):
        Recording(tmp_path)


def test_a_closed_voyage_opens_without_write_access_and_despite_a_blank_last_part(tmp_path):
    recorded(config(tmp_path), [Sentence(0.0, "gps", "x")])
    (part,) = tmp_path.iterdir()
    part.with_name(part.name.replace("-00001.", "-00002.")).touch()
    assert [each.text for each in Recording(tmp_path).records({"sentence"})] == ["x"]
    with closing(sqlite3.connect(part)) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("delete",)
