import resource
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass, replace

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
from vaarweg.onboard.events import Action, Beat, Command, DutyTaken, Heard, Signalled
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.recorder import Recorder
from vaarweg.onboard.recording.records import KINDS, Sentence, from_json, to_json
from vaarweg.onboard.recording.schema import Schema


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


@dataclass
class Sample:
    time_s: float
    renamed: str
    later: float | None = None
    in_memory_only: int = 0


SAMPLE = Schema((), {("sample", Sample): 'time_s old>renamed:text="x" +later:number?=null'}).codecs["sample"]


def test_only_listed_attributes_are_stored_and_under_their_stored_keys():
    assert SAMPLE.write(Sample(1.0, "a", 2.0, in_memory_only=3)) == {"time_s": 1.0, "old": "a", "later": 2.0}
    assert SAMPLE.read({"time_s": 1.0, "old": "a", "later": 2.0}) == Sample(1.0, "a", 2.0)


def test_an_added_key_is_left_out_while_it_has_its_default():
    assert SAMPLE.write(Sample(1.0, "x")) == {"time_s": 1.0, "old": "x"}
    assert SAMPLE.read({"time_s": 1.0}) == Sample(1.0, "x")


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("answered", '{"time_s":1}', "'number' is unknown or missing"),
        ("answered", '{"time_s":1,"number":2,"count":3}', "'count' is unknown or missing"),
        ("answered", '{"time_s":null,"number":2}', "None is not a number"),
        ("answered", "[1,2]", "is not an object"),
        ("signal", '{"time_s":1,"blue_sign":"no"}', "is not true or false"),
        ("scan", '{"time_s":1,"lidar":"bow","points":"12"}', "is not a list"),
        ("command", '{"time_s":1,"action":"sink"}', "not a valid Action"),
    ],
)
def test_a_damaged_record_gets_an_error_that_says_what_is_wrong(tmp_path, kind, text, message):
    recorded(config(tmp_path), [])
    with closing(sqlite3.connect(next(tmp_path.glob("*.sqlite")))) as database, database:
        database.execute("INSERT INTO records VALUES (1, 0, ?, ?)", (kind, text))
    with pytest.raises(InputError, match=f"cannot be read as a recording: .*{message}"):
        list(Recording(tmp_path).records({kind}))


def test_the_quota_deletes_the_oldest_parts_and_nothing_else(tmp_path):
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
        "recording has stopped"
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
    assert done.stdout.startswith("recording has stopped")
    assert 0 < len(list(Recording(tmp_path).records({"sentence"}))) < 2000


def test_a_file_that_is_not_a_recording_or_is_too_new_gets_a_clear_error(tmp_path):
    with pytest.raises(InputError, match="no recording found"):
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
