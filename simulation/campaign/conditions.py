"""A campaign's conditions, as the keys of one scenario."""

import math
import random

from vaarweg.config.settings import VesselSettings
from vaarweg.simulation.campaign.set_up import Conditions, Document, Gnss, SetUp
from vaarweg.simulation.scenarios.disturbances import DynamicsSettings, GnssSettings, HullModel, WindSettings

OFF_THE_BEAM_DEG = 30.0
FRESH_BREEZE_MPS = 8.0
WIND_SPEEDS = 3.0  # times the ship's speed: a slow boat does not go out in more wind
NEEDS_RTK_BEAM_M = 2.0
RECEIVERS = {
    Gnss.ORDINARY: GnssSettings(),
    Gnss.RTK: GnssSettings(position_m=0.02, heading_deg=0.3, jitter_m=0.01, velocity_mps=0.02, rate_hz=5.0),
}


def usual_for(vessel: VesselSettings, scale: float) -> Conditions:
    return Conditions(
        hull=HullModel.MMG,
        gnss=Gnss.RTK if vessel.beam_m / scale < NEEDS_RTK_BEAM_M else Gnss.ORDINARY,
        wind_mps=min(FRESH_BREEZE_MPS, round(WIND_SPEEDS * vessel.speed_mps, 1)),
        model_error=0.2,
        link_loss=0.1,
        link_delay_s=0.5,
        outage_s=30.0,
        rule_breakers=0.4,
    )


def disturbed(
    document: Document, conditions: Conditions, course: float, meeting_s: float, chance: random.Random
) -> Document:
    """`course` is the own ship's at the meeting. Unused values are drawn too, so that campaigns compare."""
    off_deg = chance.choice((-90, 90)) + chance.uniform(-OFF_THE_BEAM_DEG, OFF_THE_BEAM_DEG)
    down_s, error = chance.uniform(0.0, meeting_s), conditions.model_error
    link: Document = {"loss": conditions.link_loss, "delay_s": conditions.link_delay_s}
    if conditions.outage_s:
        link["outages_s"] = [[down_s, down_s + conditions.outage_s]]
    keys: Document = {"link": link, "hull": conditions.hull.value}
    if conditions.wind_mps:
        keys["wind_from_deg"] = (math.degrees(course) + off_deg) % 360
        keys["wind"] = WindSettings(speed_mps=conditions.wind_mps).model_dump()
    if error:
        keys["ships"] = ships = [dict(ship) for ship in document["ships"]]
        for ship in (each for each in ships if each.get("control") != "scripted"):
            ship["dynamics"] = {k: 1 + chance.choice((-error, error)) for k in DynamicsSettings.model_fields}
    return document | keys


def on_instruments(document: Document, set_up: SetUp) -> Document:
    """For a document at its final scale. A model has the same GNSS error, but its AIS reports sooner."""
    if receiver := RECEIVERS.get(set_up.conditions.gnss):
        document = document | {"gnss": receiver.model_dump()}
    return document | {"link": document["link"] | {"ais_intervals": 1 / math.sqrt(set_up.scale)}}
