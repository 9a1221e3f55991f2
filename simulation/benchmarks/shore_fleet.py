"""A fleet for the shore benchmark: full reports from ships that only sail in circles."""

import math
import random
import secrets
import time
from functools import lru_cache
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from pydantic_core import to_json

from vaarweg.interfaces.fleet.reports import REPORT_EVERY_S
from vaarweg.interfaces.fleet.topics import passage_topic, report_topic

SHIPS = 1000
SECONDS = 30.0
FIRST_MMSI = 244_000_000
PLAN_POINTS = 21
PLAN_STEP_S = 5.0
MEETING_SHARE = 0.2
TARGETS_SHARE = 0.5
ALARMED_SHARE = 0.05
ALARM_LASTS = 20  # reports
METRES_PER_DEGREE = 111_250.0


class CirclingShip:
    def __init__(self, number: int) -> None:
        self.mmsi, self._chance = FIRST_MMSI + number, random.Random(number)
        uniform = self._chance.uniform
        self._boot_id, self._passage_id = secrets.token_hex(8), secrets.token_hex(8)
        self._centre = uniform(51.5, 53.0), uniform(4.0, 6.5)
        self._radius_m, self._speed_mps = uniform(1000, 3000), round(uniform(2, 5), 2)
        self._encounters = self._chance.randint(1, 3) if uniform(0, 1) < MEETING_SHARE else 0
        self._targets = self._chance.randint(1, 8) if uniform(0, 1) < TARGETS_SHARE else 0
        self._alarmed = uniform(0, 1) < ALARMED_SHARE
        self._planned = lru_cache(256)(self._place)  # a plan repeats most of an earlier one

    def passage(self) -> bytes:
        lap_s = math.tau * self._radius_m / self._speed_mps
        route, outer, inner = (
            [self._place(lap_s * (k % 100) / 100, aside_m) for k in range(101)] for aside_m in (0, 40, -40)
        )
        ids = {"passage_id": self._passage_id, "water_id": self._passage_id}
        return to_json({"version": 1, "mmsi": self.mmsi, **ids, "route": route, "water": [[outer, inner]]})

    def report(self, sequence: int) -> bytes:
        sailed_s, after_s = sequence * REPORT_EVERY_S, [PLAN_STEP_S * k for k in range(PLAN_POINTS)]
        lat_deg, lon_deg = zip(*(self._planned(sailed_s + each) for each in after_s), strict=True)
        state = self._state(sailed_s, 0.0)
        text = "The optimiser gave no plan in time, so the ship follows the fallback."
        alarm = {"name": "fallback", "level": "warning", "text": text, "raised_s": sequence // ALARM_LASTS}
        report = {
            "version": 1,
            "mmsi": self.mmsi,
            "boot_id": self._boot_id,
            "sequence": sequence,
            "name": f"Barge {self.mmsi - FIRST_MMSI}",
            **state,
            "cruising_speed_mps": self._speed_mps,
            "mode": "engaged",
            "rule_set": "bpr",
            "planner": "fairway",
            "order_heading_deg": round((state["heading_deg"] + self._chance.uniform(-2, 2)) % 360, 1),
            "order_speed_mps": self._speed_mps,
            "speed_limit_mps": None,
            "takes": ["stop", "hand_back", "limit_speed"],
            "cannot_engage": [],
            "passage_id": self._passage_id,
            "plan": {"after_s": after_s, "lat_deg": lat_deg, "lon_deg": lon_deg, "source": "optimiser"},
            "encounters": [self._encounter(sailed_s, k) for k in range(1, self._encounters + 1)],
            "targets": [self._target(sailed_s, k) for k in range(1, self._targets + 1)],
            "alarms": [alarm] if self._alarmed else [],
        }
        return to_json(report | {"time_s": time.time()})

    def _place(self, sailed_s: float, aside_m: float = 0.0) -> tuple[float, float]:
        angle = sailed_s * self._speed_mps / self._radius_m
        radius_deg, (lat_deg, lon_deg) = (self._radius_m + aside_m) / METRES_PER_DEGREE, self._centre
        east_deg = radius_deg * math.sin(angle) / math.cos(math.radians(lat_deg))
        return round(lat_deg + radius_deg * math.cos(angle), 7), round(lon_deg + east_deg, 7)

    def _state(self, sailed_s: float, aside_m: float) -> dict[str, float]:
        lat_deg, lon_deg = self._place(sailed_s, aside_m)
        return {
            "lat_deg": lat_deg,
            "lon_deg": lon_deg,
            "heading_deg": round((90 + math.degrees(sailed_s * self._speed_mps / self._radius_m)) % 360, 1),
            "speed_mps": round(self._speed_mps + self._chance.uniform(-0.1, 0.1), 2),
            "length_m": 86.0,
            "beam_m": 9.5,
        }

    def _target(self, sailed_s: float, k: int) -> dict[str, Any]:
        who = {"mmsi": self.mmsi + 100_000 * k, "name": f"TANKER {k}"}
        return who | self._state(sailed_s + 90 * k, 20.0) | {"age_s": round(self._chance.uniform(0, 10), 1)}

    def _encounter(self, sailed_s: float, k: int) -> dict[str, Any]:
        own = self.mmsi - FIRST_MMSI
        return {
            "other": self.mmsi + k,
            "other_name": f"Barge {own + k}",
            "approach": "crossing",
            "role": "give_way",
            "other_on": "port",
            "article": "6.17(2)",
            "reason": "the other follows the starboard side of the fairway",
            "conceded": False,
            "text": f"Barge {own} gives way to Barge {own + k}, which follows the starboard side.",
            "closest_in_s": 30.0 * k,
            "clearance_m": round(self._chance.uniform(8, 30), 1),
            "closest_at": self._place(sailed_s + 30 * k, 10.0),
            "negotiation": "agreed",
            "rounds": 3,
        }


def report_for(port: int, ships: int, rounds: int) -> tuple[int, float]:
    """For a process of its own. Returns the reports sent, and the seconds that took."""
    fleet = [CirclingShip(number) for number in range(ships)]
    # Plain paho without its thread writes at once, and leaves more of the computer to the service.
    client = Client(CallbackAPIVersion.VERSION2, protocol=MQTTProtocolVersion.MQTTv5)
    client.connect("127.0.0.1", port, keepalive=0)
    while not client.is_connected():
        if client.loop():
            raise ConnectionError("The broker closed the connection.")
    for ship in fleet:
        _publish(client, passage_topic(ship.mmsi), ship.passage(), retain=True)
    sent, start_s = 0, time.monotonic()
    for sequence in range(rounds):
        for ship in fleet:
            _publish(client, report_topic(ship.mmsi), ship.report(sequence))
            sent += 1
            if (early_s := start_s + REPORT_EVERY_S * sent / ships - time.monotonic()) > 0:
                time.sleep(early_s)
    seconds = time.monotonic() - start_s
    client.disconnect()
    return sent, seconds


def _publish(client: Client, topic: str, payload: bytes, retain: bool = False) -> None:
    fault = client.publish(topic, payload, retain=retain).rc
    while not fault and client.want_write():
        fault = client.loop()
    if fault:
        raise ConnectionError("The broker closed the connection.")
