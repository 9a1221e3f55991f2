"""For the tests of one sensor source."""

import time

from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig

SHIP = {
    "keep_course": True,
    "origin": {"lat": 52.0, "lon": 5.0},
    "vessel": {"name": "Fuut", "mmsi": 244000001, "length_m": 12, "beam_m": 3.6, "speed_mps": 3.5},
}


def config_with(source, folder, **more):
    document = SHIP | {"sources": [{"name": "boat", **source}], **more}
    return validate(document, ShipConfig, "ship.toml", {"folder": folder})


class Listener:
    def __init__(self, now=time.monotonic):
        self.now, self.texts, self.news = now, [], []

    def hear(self, text, news):
        self.texts.append(text)
        self.news += news
