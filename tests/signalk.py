"""Signal K messages, in the shape in which signalk-server sends them."""

import json
from datetime import UTC, datetime

from vaarweg.interfaces.signalk.decoder import SignalKDecoder
from vaarweg.nautical.frames import LocalFrame

FRAME = LocalFrame(52.0, 5.0)
SERVER_S = 1_700_000_000.0  # the server's clock, when ours says 0
OWN = "vessels.urn:mrn:signalk:uuid:c0d79334-4e25-4245-8892-54e8ccc8021d"
ALBA = "vessels.urn:mrn:imo:mmsi:244000002"
POSITION, HEADING = "navigation.position", "navigation.headingTrue"
SPEED, COURSE = "navigation.speedOverGround", "navigation.courseOverGroundTrue"


def stamp(at_s):
    return datetime.fromtimestamp(SERVER_S + at_s, UTC).isoformat(timespec="milliseconds")[:-6] + "Z"


def hello(at_s=0.0):
    return json.dumps({"name": "signalk-server", "version": "2.23.0", "self": OWN, "timestamp": stamp(at_s)})


def delta(at_s, values, context=OWN, source="bus.GP", sentence="RMC"):
    listed = [{"path": path, "value": value} for path, value in values.items()]
    update = {"$source": source, "source": {"sentence": sentence}, "timestamp": stamp(at_s), "values": listed}
    return json.dumps({"context": context, "updates": [update]})


def place(north_m=0.0, east_m=0.0):
    return dict(zip(("latitude", "longitude"), FRAME.to_wgs84((east_m, north_m)), strict=True))


def greeted():
    decoder = SignalKDecoder(FRAME)
    assert decoder.decode(0.0, hello()) is None
    return decoder
