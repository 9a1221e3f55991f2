"""Tries each source and lidar, the broker, the autopilot and the relay. It sends no order and no signal."""

import asyncio
import os
from collections import Counter
from dataclasses import dataclass

import shapely

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.autopilots import relay_of
from vaarweg.interfaces.connections.udp import as_guest
from vaarweg.interfaces.fleet.probe import probe
from vaarweg.interfaces.sources import SensorSource
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.assembly.parts import passage_of
from vaarweg.onboard.assembly.routes import doubt_about_stopping
from vaarweg.onboard.recording.records import Sentence
from vaarweg.onboard.service.annunciator import Annunciator
from vaarweg.onboard.service.clock import steady_utc
from vaarweg.onboard.service.control import LidarStatus
from vaarweg.onboard.service.sensors import Sensors
from vaarweg.onboard.service.steering import autopilot_of
from vaarweg.onboard.supervision.alarms import AlarmPanel

LIDAR_FRESH_S = 2.0
MOST_NAMED = 12
NO_ROUTE = "there is none, and no chart. Vaarweg only advises, and does not know the banks"


@dataclass(frozen=True)
class CheckResult:
    part: str
    ok: bool
    text: str
    warns: bool = False  # it works, but the skipper should know


async def check_up(config: ShipConfig, seconds: float) -> list[CheckResult]:
    clock, passage, lines = steady_utc(), passage_of(config), Counter[str]()

    def count(received: object) -> None:
        if isinstance(received, Sentence):
            lines[received.source] += 1
            if autopilot:
                autopilot.overhear(received.text)

    sensors = Sensors(config, passage.waterway, clock, count)
    autopilot = autopilot_of(config)
    relay = relay_of(config, autopilot)
    alarms = Annunciator(config.alarms, autopilot, AlarmPanel(), lambda _: None)
    async with asyncio.TaskGroup() as tasks:
        with as_guest():  # a running daemon keeps its datagrams
            running = [tasks.create_task(part.run()) for part in (sensors, autopilot, relay, alarms) if part]
        broker = tasks.create_task(_broker(config))
        await asyncio.sleep(seconds)
        now_s, navigator = clock(), sensors.navigator
        findings = [
            _source(settings.name, source, lines[settings.name])
            for settings, source in zip(config.sources, sensors.sources, strict=True)
        ]
        findings += [_lidar(lidar.status()) for lidar in sensors.lidars]
        in_use = sensors.in_use
        for part in "position", "heading":
            text = f"from {in_use[part]}" if part in in_use else "no source gives one"
            will_do = part == "heading" and config.keep_course and part not in in_use
            text += ", so there is advice only under way" * will_do
            findings.append(CheckResult(part, part in in_use or will_do, text, warns=will_do))
        if not config.keep_course and (fix := navigator.fix(now_s)):
            findings.append(_on_the_chart(passage, fix))
        if autopilot:
            takes = "heading and speed" if autopilot.takes_speed else "heading only: speed will be advice"
            helm = ". Someone has the helm now" if autopilot.overridden else ""
            text = autopilot.fault or f"reachable, for {takes}{helm}"
            if caveat := not autopilot.fault and getattr(autopilot, "caveat", None):
                text += f". {caveat}"
            findings.append(CheckResult("autopilot", autopilot.fault is None, text, warns=bool(caveat)))
        if relay:
            text = relay.fault or "the relay is reachable"
            findings.append(CheckResult("signals", relay.fault is None, text))
        if alarms.outputs:
            findings.append(CheckResult("alarms", alarms.fault is None, alarms.fault or "reachable"))
        if wrong := sensors.clock_watch.fault(now_s, ()):
            findings.append(CheckResult("clock", True, f"Set it: {wrong}", warns=True))
        for task in running:
            task.cancel()
    if config.keep_course:
        findings.append(CheckResult("route", True, NO_ROUTE, warns=True))
    elif not config.follows and (
        doubt := doubt_about_stopping(passage, not autopilot or autopilot.takes_speed)
    ):
        findings.append(CheckResult("route", True, doubt, warns=True))
    return [*findings, *broker.result(), _recorder(config)]


def _source(name: str, source: SensorSource, lines: int) -> CheckResult:
    skipped = source.skipped.total()
    text = f"{lines} lines, of which {skipped} skipped" if lines else source.fault or "open, but silent"
    for title, counts in ("Skipped", source.skipped), ("Lost", source.dropped), ("Not used", source.unused):
        if counts:
            named = ", ".join(f"{what} ({count})" for what, count in counts.most_common(MOST_NAMED))
            more = f", and {len(counts) - MOST_NAMED} more kinds" * (len(counts) > MOST_NAMED)
            text += f". {title}: {named}{more}"
    if lines and source.fault:
        text += f". Now: {source.fault}"
    return CheckResult(f"source {name}", skipped < lines, text, warns=bool(lines and source.fault))


def _lidar(status: LidarStatus) -> CheckResult:
    live = status.age_s is not None and status.age_s < LIDAR_FRESH_S
    return CheckResult(f"lidar {status.name}", live, status.in_words())


def _on_the_chart(passage: Passage, fix: Fix) -> CheckResult:
    afloat = bool(passage.waterway.water.contains(shapely.Point(fix.position)))
    off_m = abs(passage.locate(fix.position, None).cross_track_m)
    text = f"the ship is {'in' if afloat else 'outside'} the fairways, {off_m:.0f} m off its route"
    return CheckResult("chart", afloat, text)


async def _broker(config: ShipConfig) -> list[CheckResult]:
    if config.mqtt is None:
        return []
    try:
        await probe(config.mqtt, config.vessel.mmsi)
    except (ConnectionError, InputError) as error:
        return [CheckResult("broker", False, str(error))]
    return [CheckResult("broker", True, "accepts the ship")]


def _recorder(config: ShipConfig) -> CheckResult:
    folder = config.recorder.folder.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    writable = nearest.is_dir() and os.access(nearest, os.W_OK)
    return CheckResult("recorder", writable, f"this user {'can' if writable else 'cannot'} write to {folder}")
