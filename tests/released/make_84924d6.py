"""Makes the folder 84924d6. It runs only on that commit, so it uses the module paths of that commit."""

import asyncio
import dataclasses
import itertools
import json
import lzma
import math
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import closing
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import get_args, get_origin, get_type_hints

import numpy as np
import surface
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from interfaces.ais_intentions import as_heard, encode

import vaarweg as v
from config.command_keys import public_text
from config.shore import load_shore_config
from interfaces.fleet.commands import CommandAnswer, Envelope, ShoreCommand, sealed
from interfaces.fleet.messages import IntentionMessage, Presence
from nautical.convoys import Company, Sight, Way
from nautical.frames import LocalFrame
from nautical.geometry import Floats
from nautical.particulars import Particulars
from onboard.recording.recorder import Recorder
from onboard.recording.records import TYPES, to_json
from simulation.sea_trial.trial import EPOCH_S, SeaTrial
from simulation.sea_trial.virtual_loop import VirtualLoop
from tests import builders, reports
from tests.faults.rig import oncoming
from tests.station import Clock, shore_in

OUT = Path(__file__).resolve().parent / "84924d6"
KEY = Ed25519PrivateKey.from_private_bytes(bytes(range(32)))  # for tests only

REGIONS = """version = 1

[[regions]]
name = "River"
rules = "rpr"
coordinates = "lat_lon"
line = [[52.60, 5.10], [52.61, 5.15]]
width_m = 300
km = [10.0, 13.6]

[[regions]]
name = "Harbour"
coordinates = "lon_lat"
area = [[5.19, 52.54], [5.21, 52.54], [5.21, 52.56], [5.19, 52.56]]
precedence = 2
no_overtaking = true
speed_limit_kmh = 12
options = { berth = "north" }
"""
SCENARIO = """version = 1
name = "Two launches"
seed = 3
regions = "regions.toml"
origin = { lat = 52.55, lon = 5.2 }
fairways = [{ name = "Canal", centreline = [[-400, 0], [400, 0]], width_m = 40 }]
objects = [{ name = "pile", position = [0, 18], radius_m = 0.3 }]

[[ships]]
name = "Fuut"
length_m = 12
beam_m = 3.6
speed_mps = 3.0
route = [[-120, -8], [120, -8]]

[[ships]]
name = "Smient"
length_m = 10
beam_m = 3.0
speed_mps = 2.5
route = [[100, -8], [-100, -8]]
"""
FLEET = """version = 1
risk_budget = 0.01
steps = 10
samples = 2000
basin = [[0, 0], [300, 0], [300, 200], [0, 200]]
obstacles = [[[130, 0], [170, 0], [150, 30]]]
vessels = [
    { name = "Fuut", length_m = 12, beam_m = 4, speed_mps = 3.0, start = [30, 70], goal = [270, 70] },
    { name = "Smient", length_m = 10, beam_m = 3, speed_mps = 3.0, start = [270, 140], goal = [30, 140] },
]
"""


def run(line, text=None):
    subprocess.run([sys.executable, "-m", "vaarweg", *line.split()], input=text, text=True, check=True)


def neutral(text):
    return text.replace(str(Path.cwd()), "/srv/vaarweg")


def keep(*names):
    for name in names:
        (OUT / name).parent.mkdir(parents=True, exist_ok=True)
        (OUT / name).write_text(neutral(Path(name).read_text()))


def keep_json(name, entries):
    """One entry on each line."""
    lines = (f"{json.dumps(key)}: {json.dumps(each, separators=(',', ':'))}" for key, each in entries.items())
    (OUT / name).write_text(neutral("{\n" + ",\n".join(lines) + "\n}\n"))


def keep_database(path, name):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        if name != "history":
            database.execute(
                "UPDATE voyage SET config = replace(config, ?, '/srv/vaarweg')", [str(Path.cwd())]
            )
        database.execute("VACUUM")
    (OUT / f"{name}.sqlite.xz").write_bytes(lzma.compress(path.read_bytes()))


def settings():
    """What `init` writes, without the comments and with the optional keys switched on."""
    Path("regions.toml").write_text(REGIONS)
    run("init --profile barge --name Fuut")
    run("init --shore --name Lelystad")
    for path in Path("ship.toml"), Path("shore.toml"):
        text = re.sub(r"(?m)^# (?!chart|departure)(\w+ = |\[+\w+\]+$)", r"\1", path.read_text())
        text = re.sub(r"(?m)^#.*\n| +#.*", "", text).replace('"netherlands"', '"regions.toml"')
        path.write_text(text.lstrip().replace("mqtt://", "mqtts://"))
    run("accounts add anna --role operator --config shore.toml --password-stdin", "only for this test\n")
    run("accounts add bert --config shore.toml --password-stdin", "also only for a test\n")
    keep("regions.toml", "ship.toml", "shore.toml", "vaarweg-shore/accounts.json")
    keep_json("ship.read.json", v.load_ship(Path("ship.toml")).model_dump(mode="json"))
    keep_json("shore.read.json", load_shore_config(Path("shore.toml")).model_dump(mode="json"))


def simulations():
    Path("scenario.toml").write_text(SCENARIO)
    Path("fleet.toml").write_text(FLEET)
    run("simulate scenario.toml --out . --no-report")
    run("plan-fleet fleet.toml --out plan")
    run("campaign --out campaign --vessel launch --runs 2 --jobs 1")
    files = [*Path("plan").iterdir(), *Path("campaign").rglob("*.*")]
    keep("scenario.toml", "summary.json", "fleet.toml", *(each for each in files if each.suffix != ".html"))


def filled(kind, variant, count):
    """Every number differs. Variant 0 leaves out what is optional, and the others go through each enum."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return filled(arguments[0], variant, count) if variant else None
    if origin is Mapping:
        return {next(count): filled(arguments[1], variant, count)} if variant else {}
    if origin in (tuple, frozenset):
        return origin(filled(arguments[0], variant, count) for _ in range(2 if variant else 0))
    if kind == Floats:
        return np.array([next(count) + 0.5, next(count) + 0.5])
    if kind in (int, float, str, bool):
        number = next(count)
        return {
            int: number,
            float: number + 0.5,
            str: f"text {number}",
            bool: bool(number >> variant // 2 & 1) ^ bool(variant % 2),
        }[kind]
    if issubclass(kind, Enum):
        return list(kind)[variant % len(kind)]
    hints = get_type_hints(kind)
    names = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else hints
    values = {name: filled(hints[name], variant, count) for name in names}
    for name in values.keys() & {"points", "waypoints"}:
        values[name] = np.array([values[name], -values[name]])
    return kind(**values | ({"sound": "LS" * bool(variant)} if "sound" in values else {}))


def every_record():
    config = v.load_ship(Path("ship.toml"))
    config = config.model_copy(
        update={"recorder": config.recorder.model_copy(update={"folder": Path("all")})}
    )
    recorder = Recorder(config, True, EPOCH_S)
    for name, kind in TYPES.items():
        for variant in range(6):
            value = filled(kind, variant, itertools.count(1))
            if name == "rerouted":
                value = dataclasses.replace(value, config=neutral(config.model_dump_json()))
            recorder.record(value)
    recorder.close(60)
    keep_database(next(Path("all").glob("*.sqlite")), "every-record")


async def voyage():
    Path("trial").mkdir()
    async with SeaTrial(Path("trial").resolve(), 4000.0).under_way() as trial:
        oncoming(trial, ahead_m=480.0, cooperates=True)
        await trial.sail(95)
    keep_database(next(Path("trial/voyages").glob("*.sqlite")), "voyage")


def messages():
    frame, times = LocalFrame(52.0, 5.0), EPOCH_S + np.linspace(0, 120, 7)
    duty = v.Duty(
        v.Approach.HEAD_ON,
        v.Role.GIVE_WAY,
        v.Side.STARBOARD,
        "BPR 6.04(2)",
        "A test.",
        True,
        v.Manner.COOPERATE,
        True,
        True,
        12.0,
        v.Signal(True, "SS"),
        v.Signal(False, "S"),
    )
    sight = Sight(v.Point(200, -300), 0.5, v.Hull(9, 3), v.Point(0.25, 0.5))
    intention = builders.intention(
        244000002,
        builders.straight((120, -340), math.pi / 2, times=times),
        proposal=builders.straight((120, -345), math.pi / 2, times=times),
        name="Smient",
        sequence=17,
        duties={244000001: duty},
        cannot_clear=frozenset({244000001}),
        particulars=Particulars(v.Propulsion.MOTOR, passengers=True, hampered=v.Hampered.DRAUGHT),
        blue_sign=True,
        departing=True,
        swaps_roles=True,
        planner="convoy",
        terms={244000001: np.array([0.25, -1.5])},
        company=Company(
            244000003, 1, 2.5, Way(EPOCH_S, np.array([[0.0, -340], [900, -340]])), 3.5, True, (sight,)
        ),
    )
    ellipse = {"at": [52.001, 4.36], "heading_deg": 10.0, "along_m": 3.0, "across_m": 1.5, "own": True}
    obstacle = {"lat_deg": 52.002, "lon_deg": 4.36, "heading_deg": 70.0, "length_m": 9.0, "beam_m": 3.0}
    report = reports.report(
        time_s=EPOCH_S,
        plan=reports.plan(risk={"budget": 0.01, "spent": 0.002, "ellipses": [ellipse]}),
        encounters=[reports.encounter()],
        targets=[reports.target(), reports.target(mmsi=-7, name="radar 7")],
        alarms=[reports.alarm()],
        obstacles=[obstacle | {"course_deg": 20.0, "speed_mps": 0.5}],
        region="Harbour",
        speed_limit_mps=2.5,
        last_sound={"sound": "LS", "age_s": 4.0, "sounded": True},
    )
    command = ShoreCommand(
        id="c1",
        mmsi=reports.MMSI,
        boot_id="boot1",
        sequence=0,
        number=5,
        command="limit_speed",
        speed_mps=1.5,
        by="anna",
    )
    sent = {
        "intention": IntentionMessage.of(intention, frame, "boot2", EPOCH_S + 0.5),
        "report": report,
        "passage": reports.passage(),
        "presence": Presence(mmsi=reports.MMSI, online=True),
        "command": command,
        "envelope": Envelope.model_validate_json(sealed(command, KEY)),
        "answer": CommandAnswer(version=1, mmsi=reports.MMSI, id="c1", accepted=True, text="Limited."),
    }
    more = {"recorded_intention": json.loads(to_json(intention)), "public_key": public_text(KEY)}
    more |= {"ais_sent": encode(intention, frame), "ais_heard": as_heard(intention, frame)}
    keep_json("messages.json", {name: each.model_dump(mode="json") for name, each in sent.items()} | more)
    keep_json("message-schemas.json", {name: surface.shape(type(each)) for name, each in sent.items()})
    return report


async def history(report):
    clock = Clock()
    clock.now_s = EPOCH_S
    async with shore_in(Path("station"), clock) as shore:
        await shore.hear(reports.passage(), report)
        command = await shore.command("stop", name="anna")
        await shore.hear(
            CommandAnswer(version=1, mmsi=report.mmsi, id=command["id"], accepted=True, text="Stopping.")
        )
        await shore.post("/api/alarms/1/acknowledge", name="anna")
        for k in 1, 2:
            later = {"sequence": k, "time_s": EPOCH_S + k, "lat_deg": 52 + k / 40_000, "mode": "safe_stop"}
            await shore.hear(reports.report(**later), after_s=1)
    paths = ["history", f"history?at={EPOCH_S + 0.5}", "alarms?from=0&to=2e9", "commands"]
    paths += [f"ships/{report.mmsi}/passages/passage1", "export?format=geojson"]
    keep_database(Path("station/history.sqlite"), "history")
    async with shore_in(Path("station"), clock) as shore:
        keep_json("history.read.json", {path: await shore.get(f"/api/{path}") for path in paths})


if __name__ == "__main__":
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        keep_json("names.json", surface.names())
        keep_json("commands.json", surface.commands())
        settings()
        every_record()
        asyncio.run(history(messages()))
        with asyncio.Runner(loop_factory=VirtualLoop) as runner:
            runner.run(voyage())
        simulations()
