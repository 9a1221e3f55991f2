"""npm's canboatjs, a second decoder, reads the same CAN frames."""

import json
import math
import random
import subprocess
from dataclasses import astuple
from pathlib import Path

import pytest

from tests import pgns
from tests.pgns import FRAME, news_of, raw_lines
from vaarweg.interfaces.nmea2000.meanings import READERS
from vaarweg.nautical.messages import PositionReport, StaticReport
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)

CANBOATJS = Path(__file__).parents[3] / ".counterparts/node_modules/@canboat/canboatjs"
SCRIPT = """
const parser = new (require(process.argv[1]).FromPgn)({useCamel: true});
const lines = require("fs").readFileSync(0, "utf8").split("\\n");
console.log(JSON.stringify(lines.map(line => parser.parseString(line)).filter(Boolean)));
"""


def messages(chance):
    def some(low, high):
        return None if chance.random() < 0.15 else chance.uniform(low, high)

    place = chance.uniform(51, 53), chance.uniform(-1, 7)
    moving = *place, some(0, 6.28), some(0, 30), some(0, 6.28)
    size = chance.uniform(20, 135), chance.uniform(5, 17), chance.uniform(0, 4), chance.uniform(0, 19)
    name = "".join(chance.choices("ABCXYZ019-", k=chance.randint(1, 20)))
    return [
        pgns.position(*place),
        pgns.gnss(*place, method=chance.randint(1, 5)),
        pgns.motion(some(0, 6.28), chance.uniform(0, 30)),
        pgns.heading(chance.uniform(0, 6.28), some(-0.2, 0.2), some(-0.5, 0.5), chance.randint(0, 1)),
        pgns.rate_of_turn(chance.uniform(-1, 1)),
        pgns.variation(chance.uniform(-0.5, 0.5)),
        pgns.class_a(*moving, manoeuvre=chance.randint(0, 2), mmsi=chance.randint(2 * 10**8, 8 * 10**8)),
        pgns.class_b(*moving),
        pgns.class_b_extended(*moving, name, size),
        pgns.class_a_static(name, size),
        pgns.class_b_name(name),
        pgns.class_b_size(size),
    ]


def pairs(news, theirs):
    """Each of our values, and canboatjs's."""
    if isinstance(news, OwnPosition | PositionReport):
        yield from zip(FRAME.to_wgs84(news.antenna), (theirs["latitude"], theirs["longitude"]), strict=True)
    if isinstance(news, GroundMotion | PositionReport):
        yield from ((news.speed_mps, theirs.get("sog")), (news.course, theirs.get("cog")))
    match news:
        case PositionReport():
            signs = {"Engaged in special maneuver": True, "Not engaged in special maneuver": False}
            yield news.mmsi, int(theirs["userId"])
            yield news.heading, theirs.get("heading", theirs.get("trueHeading"))
            yield news.blue_sign, signs.get(theirs.get("specialManeuverIndicator"))
        case StaticReport():
            yield from ((news.mmsi, int(theirs["userId"])), (news.name, theirs.get("name")))
            if "length" in theirs:
                bow_m, stern_m, port_m, starboard_m = astuple(news.dimensions)
                yield from ((bow_m + stern_m, theirs["length"]), (port_m + starboard_m, theirs["beam"]))
                yield bow_m, theirs["positionReferenceFromBow"]
                yield starboard_m, theirs["positionReferenceFromStarboard"]
        case TrueHeading():
            yield from ((news.heading, theirs["heading"]), ("True", theirs["reference"]))
        case MagneticHeading():
            yield news.heading, (theirs["heading"] + (theirs.get("deviation") or 0)) % math.tau
            yield from ((news.variation, theirs.get("variation")), ("Magnetic", theirs["reference"]))
        case RateOfTurn():
            yield news.radians_per_s, theirs["rate"]
        case Variation():
            yield news.variation, theirs["variation"]


def test_both_decoders_agree_on_every_pgn_that_is_read():
    assert CANBOATJS.exists(), "canboatjs is missing. scripts/install-npm installs it."
    chance = random.Random(2000)
    sent = [raw_lines(message, count=count % 8) for count in range(50) for message in messages(chance)]
    text = "\n".join(line for lines in sent for line in lines)
    run = subprocess.run(
        ["node", "-e", SCRIPT, CANBOATJS], input=text, capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 0, run.stderr
    decoded = json.loads(run.stdout)
    assert {each["pgn"] for each in decoded} == set(READERS)
    for lines, theirs in zip(sent, decoded, strict=True):
        ours, others = zip(
            *(pair for news in news_of(lines) for pair in pairs(news, theirs["fields"])), strict=True
        )
        assert ours == pytest.approx(others, abs=1e-7), theirs
