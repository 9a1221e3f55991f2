"""Tries a shore station's folder, accounts, TLS, port and broker. It changes nothing and commands no ship."""

import asyncio
import os
import secrets
from collections import Counter
from datetime import UTC, datetime

import aiomqtt
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.config.command_keys import station_key
from vaarweg.config.errors import InputError
from vaarweg.config.shore import AccountRole, ShoreConfig
from vaarweg.interfaces.fleet.connection import ANSWER_WITHIN_S, Endpoint
from vaarweg.interfaces.fleet.topics import command_topic
from vaarweg.shore.access.transport import certificate_of, checked_roster, tls_context

NO_SHIP = 0  # no ship has this MMSI


async def check_station(config: ShoreConfig) -> list[tuple[str, bool, str]]:
    """Each part, whether it is in order, and what was found."""
    trials = {"folder": _folder, "accounts": _accounts, "tls": _tls, "port": _port, "broker": _broker}
    findings = []
    for part, trial in trials.items():
        try:
            findings.append((part, True, await trial(config)))
        except InputError as error:
            findings.append((part, False, str(error)))
    return findings


async def _folder(config: ShoreConfig) -> str:
    folder = config.folder.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise InputError(f"this user cannot write to {folder}")
    if config.command_key_file.exists():
        station_key(config.command_key_file)
    return f"this user can write to {folder}"


async def _accounts(config: ShoreConfig) -> str:
    roles = Counter(account.role for account in checked_roster(config).accounts().values())
    if not roles:
        return "none, so everyone on this computer is an operator"
    if config.accounts_path.stat().st_mode & 0o007:
        raise InputError(f"{config.accounts_path} is open to every user. Give it mode 0600.")
    return ", ".join(f"{roles[role]} with the role {role}" for role in AccountRole)


async def _tls(config: ShoreConfig) -> str:
    if config.tls is None:
        if config.public_url and config.public_url.startswith("http:"):
            raise InputError(f"passwords reach {config.public_url} unencrypted. Give the proxy TLS.")
        return f"left to the proxy at {config.public_url}" if config.public_url else "off"
    tls_context(config)
    certificate = certificate_of(config.tls)
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= datetime.now(UTC) <= end:
        raise InputError(f"{config.tls.cert_file} is valid only from {start:%F} to {end:%F}. Renew it.")
    return f"the certificate is valid until {end:%F}"


async def _port(config: ShoreConfig) -> str:
    place, loop = f"port {config.port} of {config.host}", asyncio.get_running_loop()
    try:
        server = await loop.create_server(asyncio.Protocol, config.host, config.port, start_serving=False)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot listen on {place}: {error}. Is the station running already?") from None
    server.close()
    return f"{place} is free"


async def _broker(config: ShoreConfig) -> str:
    """A publication that the broker denies returns normally, so only its echo proves anything."""
    endpoint, token, echoed = Endpoint(config.mqtt), secrets.token_hex(8), asyncio.Event()
    try:
        async with endpoint.session(f"vaarweg-probe-{token}", lambda *_: echoed.set()) as session:
            await session.subscribe([command_topic(NO_SHIP)], SubscribeOptions(retainHandling=2))
            await session.publish(command_topic(NO_SHIP), token)
            await asyncio.wait_for(echoed.wait(), ANSWER_WITHIN_S)
    except TimeoutError:
        raise InputError(
            f"{endpoint} does not pass on the station's commands. Check that mqtt.cert_file is shore.crt, "
            "and run `vaarweg certs` again to see what fleet.acl lacks."
        ) from None
    except aiomqtt.MqttError as error:
        raise InputError(f"{endpoint} does not let us in: {error}. Check the table [mqtt].") from None
    return f"{endpoint} passes on the station's commands"
