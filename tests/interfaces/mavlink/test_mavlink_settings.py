import subprocess
import sys

import pytest

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.config.ship import ShipConfig

URL = "serial:///dev/null?baud=115200"
BOAT = {"name": "boat", "kind": "mavlink", "url": URL}
SHIP = {
    "origin": {"lat": 52.0, "lon": 5.0},
    "route": [[0, 0], [0, 100]],
    "fairways": [{"centreline": [[0, -50], [0, 150]], "width_m": 50}],
    "vessel": {"name": "boat", "mmsi": 244_000_001, "length_m": 1, "beam_m": 0.4, "speed_mps": 1},
}


def config_with(source, **tables):
    return validate(SHIP | {"sources": [source], **tables}, ShipConfig, "ship.toml")


def test_the_autopilot_shares_the_sources_address_and_settings():
    config = config_with(BOAT | {"mavlink": {"system": 7}}, autopilot={"kind": "mavlink"})
    assert (config.autopilot.url, config.mavlink_at(URL).system) == (URL, 7)


@pytest.mark.parametrize(
    ("source", "autopilot", "text"),
    [
        ({"kind": "nmea"}, {"url": URL}, r'sources\[0\].kind: should be "mavlink"'),
        ({"kind": "nmea"}, {}, "autopilot.url"),
        ({"url": "file:///log"}, {"url": URL}, r"sources\[0\].url: should start with udp"),
        ({"mavlink": {"system": 2}}, {"mavlink": {"system": 3}}, "autopilot.mavlink: differs"),
        ({}, {"mavlink": {"system": 0}}, "autopilot.mavlink.system"),
    ],
)
def test_a_link_that_cannot_work_is_refused(source, autopilot, text):
    with pytest.raises(InputError, match=text):
        config_with(BOAT | source, autopilot={"kind": "mavlink"} | autopilot)


def test_without_pymavlink_the_extra_is_named(tmp_path):
    (path := tmp_path / "ship.toml").write_text(toml_document(SHIP | {"sources": [BOAT]}))
    script = "import sys; sys.modules['pymavlink'] = None; from vaarweg.cli import main; main()"
    run = subprocess.run([sys.executable, "-c", script, "check", "--config", path], capture_output=True)
    assert run.returncode == 2
    assert b"vaarweg[mavlink]" in run.stderr
