"""What a ship tells the shore, with every field filled in. Changes may be models or plain JSON values."""

import time

from pydantic_core import to_json

from vaarweg.interfaces.fleet.reports import (
    PassageReport,
    ReportedAlarm,
    ReportedEncounter,
    ReportedPlan,
    ReportedTarget,
    ShipReport,
)

MMSI = 244_000_001
LAT_DEG, LON_DEG = 52.0, 4.36


def _built(model, fields, changes):
    return model.model_validate_json(to_json(fields | changes))


def plan(lat_deg=LAT_DEG, lon_deg=LON_DEG, **changes) -> ReportedPlan:
    """North from there at 3 m/s."""
    fields = {
        "after_s": [5.0 * k for k in range(21)],
        "lat_deg": [round(lat_deg + 15 * k / 111_250, 7) for k in range(21)],
        "lon_deg": [lon_deg] * 21,
        "source": "optimiser",
    }
    return _built(ReportedPlan, fields, changes)


def encounter(**changes) -> ReportedEncounter:
    fields = {
        "other": MMSI + 1,
        "other_name": "Berta",
        "approach": "crossing",
        "role": "give_way",
        "other_on": "port",
        "article": "6.17(2)",
        "reason": "the other follows the starboard side",
        "conceded": False,
        "text": "Anna gives way to Berta.",
        "closest_in_s": 45.0,
        "clearance_m": 14.5,
        "closest_at": [LAT_DEG + 0.0012, LON_DEG],
        "negotiation": "agreed",
        "rounds": 3,
    }
    return _built(ReportedEncounter, fields, changes)


def target(**changes) -> ReportedTarget:
    fields = {
        "mmsi": 244_100_001,
        "name": "Clara",
        "lat_deg": LAT_DEG + 0.003,
        "lon_deg": LON_DEG - 0.0003,
        "heading_deg": 180.0,
        "speed_mps": 2.5,
        "length_m": 80.0,
        "beam_m": 9.5,
        "age_s": 2.0,
    }
    return _built(ReportedTarget, fields, changes)


def alarm(**changes) -> ReportedAlarm:
    fields = {"name": "no_safe_plan", "level": "alarm", "text": "No plan is safe.", "raised_s": 100.0}
    return _built(ReportedAlarm, fields, changes)


def report(**changes) -> ShipReport:
    fields = {
        "version": 1,
        "mmsi": MMSI,
        "boot_id": "boot1",
        "sequence": 0,
        "time_s": time.time(),
        "name": "Anna",
        "length_m": 55.0,
        "beam_m": 6.6,
        "cruising_speed_mps": 3.0,
        "mode": "engaged",
        "rule_set": "bpr",
        "planner": "fairway",
        "lat_deg": LAT_DEG,
        "lon_deg": LON_DEG,
        "heading_deg": 0.0,
        "speed_mps": 3.0,
        "order_heading_deg": 0.0,
        "order_speed_mps": 3.0,
        "speed_limit_mps": None,
        "takes": ["stop", "hand_back", "limit_speed"],
        "cannot_engage": [],
        "passage_id": "passage1",
        "plan": plan(changes.get("lat_deg") or LAT_DEG, changes.get("lon_deg") or LON_DEG),
        "encounters": [],
        "targets": [],
        "alarms": [],
    }
    return _built(ShipReport, fields, changes)


def passage(**changes) -> PassageReport:
    south, north, west, east = LAT_DEG - 0.005, LAT_DEG + 0.01, LON_DEG - 0.0008, LON_DEG + 0.0005
    fields = {
        "version": 1,
        "mmsi": MMSI,
        "passage_id": "passage1",
        "water_id": "water1",
        "route": [[south, LON_DEG], [north, LON_DEG]],
        "water": [[[[south, west], [south, east], [north, east], [north, west], [south, west]]]],
    }
    return _built(PassageReport, fields, changes)
