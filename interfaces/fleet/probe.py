"""Tries the broker, without touching the session or the presence of a daemon that is running."""

import asyncio
import secrets

import aiomqtt

from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.connection import ANSWER_WITHIN_S, Endpoint
from vaarweg.interfaces.fleet.session import stop
from vaarweg.interfaces.fleet.topics import probe_topic

GIVE_UP_AFTER_S = 8.0


async def probe(settings: MqttSettings, mmsi: int) -> None:
    """Raises ConnectionError with the reason, or InputError for certificate files that cannot be used."""
    endpoint = Endpoint(settings)
    trial = asyncio.create_task(_fault_of(endpoint, mmsi, settings.url.startswith("mqtts")))
    try:
        await asyncio.wait([trial], timeout=GIVE_UP_AFTER_S)
        fault = trial.result() if trial.done() else "does not answer"
    finally:
        await stop(trial)
    if fault:
        raise ConnectionError(f"the broker at {endpoint} {fault}.")


async def _fault_of(endpoint: Endpoint, mmsi: int, secure: bool) -> str | None:
    """A publication that the broker denies returns normally, so only its echo proves anything."""
    token, echoed = secrets.token_hex(8), asyncio.Event()

    def hear(_topic: str, payload: bytes) -> None:
        if payload == token.encode():
            echoed.set()

    try:
        async with endpoint.connect(f"vaarweg-probe-{token}", hear) as client:
            await client.subscribe(probe_topic(mmsi))
            await client.publish(probe_topic(mmsi), token)
            await asyncio.wait_for(echoed.wait(), ANSWER_WITHIN_S)
    except TimeoutError:
        return f"does not let us publish as {mmsi}. Check that mqtt.cert_file is this ship's"
    except aiomqtt.MqttCodeError as error:
        return f"refuses us: {error}"
    except aiomqtt.MqttError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            return "has a certificate that is out of date, not for that host name or not from mqtt.ca_file"
        if "timed out" in str(error) or "SSL" in str(error):
            remedy = "that mqtt.cert_file is from its fleet" if secure else "whether it needs mqtts://"
            return f"does not let us in. Check the address, and {remedy}"
        return f"cannot be reached: {error}"
    return None
