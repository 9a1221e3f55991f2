"""Talking to the daemon on this computer."""

import time
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.errors import InputError
from vaarweg.config.ship import DEFAULT_SOCKET, control_socket_in
from vaarweg.onboard.events import Action, Mode
from vaarweg.onboard.service.control import PAIR, RELOAD, UNPAIR, Response, Status, ask
from vaarweg.onboard.service.signaller import in_words
from vaarweg.terminal import AsJson, fail, printable, say

ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Find the socket in this configuration.")
]
SocketPath = Annotated[
    Path, typer.Option("--socket", metavar="PATH", help="The daemon's socket, without --config.")
]
RELOAD_WITHIN_S = 120.0
SAVED_WITHIN_S = 10.0
MODES = {Mode.ADVISORY: "advisory: the helm is yours", Mode.ENGAGED: "ENGAGED", Mode.SAFE_STOP: "SAFE STOP"}
BROKER_STATES = {True: "connected", False: "not connected", None: "none configured"}


def status(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET, as_json: AsJson = False) -> None:
    """Show the mode, task, orders, encounters, signals and alarms."""
    now = _ask("status", config, socket).status
    typer.echo(now.model_dump_json(indent=2) if as_json else "\n".join(map(printable, _lines(now))))


def engage(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Let Vaarweg steer."""
    _command(Action.ENGAGE, config, socket)


def disengage(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Take the helm back."""
    _command(Action.DISENGAGE, config, socket)


def stop(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Slow down, stop and hold position. The daemon keeps running."""
    _command(Action.STOP, config, socket)


def proceed(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Say that the next bridge or lock gate shows green, or end a wait."""
    _command(Action.PROCEED, config, socket)


def acknowledge(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Silence the alarms, and answer the check that the skipper is there."""
    _command(Action.ACKNOWLEDGE, config, socket)


def reload(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Read the configuration again, with its route and chart. The ship may be under way."""
    before, deadline_s = _ask(RELOAD, config, socket).status.reloads, time.monotonic() + RELOAD_WITHIN_S
    while time.monotonic() < deadline_s:
        now = _ask("status", config, socket).status
        if now.reloads > before and now.last_reload:
            say(now.last_reload.text, err=not now.last_reload.accepted)
            raise typer.Exit(0 if now.last_reload.accepted else 1)
        time.sleep(0.2)
    typer.echo("The daemon is still reading it. Its log will say how that ends.", err=True)
    raise typer.Exit(1)


def pair(config: ConfigFile = None, socket: SocketPath = DEFAULT_SOCKET) -> None:
    """Show a code that lets one tablet use the wheelhouse display."""
    _command(PAIR, config, socket)


def unpair(
    screen: Annotated[
        str, typer.Argument(metavar="SCREEN", help='Its number in `vaarweg status`, or "all".')
    ],
    config: ConfigFile = None,
    socket: SocketPath = DEFAULT_SOCKET,
) -> None:
    """Shut a paired tablet out of the wheelhouse display."""
    if screen != "all" and not (screen.isascii() and screen.isdecimal() and len(screen) < 10):
        raise InputError('SCREEN: should be a number from `vaarweg status`, or "all".')
    response, deadline_s = _ask(UNPAIR + screen, config, socket), time.monotonic() + SAVED_WITHIN_S
    say(response.text, err=not response.accepted)
    pairing = response.status.pairing
    while pairing.saving and time.monotonic() < deadline_s:
        time.sleep(0.1)
        pairing = _ask("status", config, socket).status.pairing
    if response.accepted and (pairing.saving or pairing.fault):
        say(pairing.fault or "The disk does not answer, so a restart may undo this.", err=True)
        raise typer.Exit(1)
    raise typer.Exit(0 if response.accepted else 1)


def _command(action: str, config: Path | None, socket: Path) -> None:
    response = _ask(action, config, socket)
    say(response.text, err=not response.accepted)
    raise typer.Exit(0 if response.accepted else 1)


def _ask(request: str, config: Path | None, socket: Path) -> Response:
    try:
        return ask(control_socket_in(config) if config else socket, request)
    except InputError as error:
        raise InputError(f"{error} Give --socket instead, or use the autopilot's standby switch.") from None
    except ConnectionError as error:
        fail(f"{error}. Is it running, and are you in its group?")


def _lines(now: Status) -> list[str]:
    def motion(heading_deg: float | None, speed_mps: float | None, otherwise: str) -> str:
        heading = otherwise if heading_deg is None else f"{heading_deg:05.1f} deg"
        return heading if speed_mps is None else f"{heading}, {speed_mps:z.2f} m/s"

    advice = " (advice)" if now.mode is Mode.ADVISORY else " (the speed is advice)" * now.speed_is_advice
    rows = [(alarm.level.upper(), alarm.text) for alarm in now.alarms]
    rows += [("Passed", alarm.text) for alarm in now.sounding if not alarm.active]
    if now.sounding:
        names = ", ".join(alarm.name for alarm in now.sounding)
        rows.append(("Sounding", f"{names}. Silence with: vaarweg acknowledge"))
    rows += [
        ("Position", "none" if now.lat_deg is None else f"{now.lat_deg:.6f}, {now.lon_deg:.6f}"),
        ("Sailing", motion(now.heading_deg, now.speed_mps, "unknown")),
        ("Order", motion(now.order_heading_deg, now.order_speed_mps, "hold the heading") + advice),
        *([("Task", now.task_text)] if now.task_text else []),
        ("Sources", ", ".join(f"{what} from {name}" for what, name in now.sources_in_use.items()) or "none"),
        *(("Source", f"{name}: {fault}") for name, fault in now.source_faults.items()),
        *(("Lidar", f"{lidar.name}: {lidar.in_words()}") for lidar in now.lidars),
        ("Broker", BROKER_STATES[now.broker_connected]),
        ("Peers", ", ".join(now.peers) or "none"),
        ("Rules", _rules(now)),
        *(("Encounter", text) for text in now.encounters),
        *([("Waits", now.waits)] if now.waits else []),
        *([("Proceed", f"lets the ship go on {now.proceed}")] if now.proceed else []),
        *_signals(now),
        ("Display", now.wheelhouse_url or "off"),
        *(("Screen", f"{each.number}: {each.name}, paired on {each.since}") for each in now.pairing.screens),
        *([("Pairing", now.pairing.fault)] if now.pairing.fault else []),
    ]
    if now.dropped:
        rows.append(("Dropped", ", ".join(f"{count} {reason}" for reason, count in now.dropped.items())))
    if now.unused:
        rows.append(("Not used", ", ".join(f"{kind} ({count})" for kind, count in now.unused.items())))
    if now.mode is not Mode.ENGAGED:
        why_not = "; ".join(now.cannot_engage)
        rows.append(("Engage", f"not possible: {why_not}" if why_not else "ready"))
    return [f"{now.name} ({now.mmsi}), {MODES[now.mode]}", *(f"{label:10} {text}" for label, text in rows)]


def _rules(now: Status) -> str:
    notes = now.rule_set.upper(), now.region, "poor visibility" if now.poor_visibility else None
    return ", ".join(filter(None, notes))


def _signals(now: Status) -> list[tuple[str, str]]:
    shown = "SHOWN" if now.signals_relayed else "SHOW IT (advice)"
    rows = [("Blue sign", shown if now.blue_sign else "off")]
    if last := now.last_sound:
        advice = "" if last.sounded else " (advice)"
        rows.append(("Sound", f"{in_words(last.sound)}, {last.age_s:.0f} s ago{advice}"))
    if now.relay_fault:
        rows.append(("Relay", f"give the signals by hand: {now.relay_fault}"))
    return rows
