"""How far off the tracker's predictions are on a real AIS log, beside those of a straight line."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from vaarweg.config.errors import InputError
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.shadow.own_ship import OwnShip, sailing_most
from vaarweg.simulation.shadow.passages import LEAST_TOLERANCE_M, corners_of, fairway_along
from vaarweg.simulation.shadow.traffic import Traffic

AHEAD_S = 60.0, 180.0, 300.0
EVERY_S = 30.0
LONGEST_GAP_S = 40.0  # in the reports from which the true place is read
SAILING_MPS = 1.0
BEND = math.radians(15)  # of the fairway, between the place now and the true place then


class Errors(BaseModel):
    minutes: float
    where: str
    predictions: int
    median_m: float
    straight_median_m: float
    mean_m: float
    straight_mean_m: float


class PredictionBenchmark(BaseModel):
    fairway_from_mmsi: int  # that ship is not scored
    fairway_km: float
    errors: list[Errors]

    def lines(self) -> list[str]:
        return [
            f"The fairway is {self.fairway_km:.1f} km of the track of {self.fairway_from_mmsi}.",
            *(
                f"{each.minutes:g} min, {each.where}, {each.predictions} predictions: "
                f"median {each.median_m:.0f} m against a straight line's {each.straight_median_m:.0f} m, "
                f"mean {each.mean_m:.0f} m against {each.straight_mean_m:.0f} m"
                for each in self.errors
            ),
        ]


def bench_prediction(path: Path, on_progress: Progress) -> PredictionBenchmark:
    """Raises InputError."""
    ships = [OwnShip(path, mmsi) for mmsi, _ in sailing_most(path)]
    frame = (ships[0] if ships else OwnShip(path, None)).origin().frame()
    trips = [(ship.mmsi or 0, trip) for ship in ships for trip in ship.trips(frame)]
    if not trips:
        raise InputError(f"{path}: no ship sails in it. Give an AIS log of a river or a canal.")
    pioneer, trip = max(trips, key=lambda each: math.hypot(np.ptp(each[1].east), np.ptp(each[1].north)))
    kept = corners_of(trip, LEAST_TOLERANCE_M)
    waterway = fairway_along(list(map(Point, trip.east[kept].tolist(), trip.north[kept].tolist())))
    reports: dict[int, list[PositionReport]] = defaultdict(list)
    for report in Traffic(path, frame).everything():
        if isinstance(report, PositionReport) and report.mmsi != pioneer:
            reports[report.mmsi].append(report)
    errors_m = defaultdict(list)
    for ship in tracked(list(reports.values()), on_progress):
        for ahead_s, in_bend, *pair in _errors(ship, waterway):
            for where in ("everywhere", "in bends")[: 1 + in_bend]:
                errors_m[where, ahead_s].append(pair)
    errors = []
    for (where, ahead_s), pairs in sorted(errors_m.items()):
        medians, means = np.median(pairs, axis=0).round(1), np.mean(pairs, axis=0).round(1)
        figures = dict(
            zip(
                ("median_m", "straight_median_m", "mean_m", "straight_mean_m"),
                (*medians, *means),
                strict=True,
            )
        )
        errors.append(Errors(minutes=ahead_s / 60, where=where, predictions=len(pairs), **figures))
    length_km = round(waterway.fairways[0].axis.length_m / 1000, 2)
    return PredictionBenchmark(fairway_from_mmsi=pioneer, fairway_km=length_km, errors=errors)


def _errors(reports: list[PositionReport], waterway: Waterway) -> Iterator[tuple[float, bool, float, float]]:
    """The contact is given no size, so that what it predicts is the antenna."""
    contact, last_s, axis = AisContact(0.0), -math.inf, waterway.fairways[0].axis
    times, east, north = np.array([(each.time_s, *each.antenna) for each in reports]).T
    for report in filter(contact.believes, reports):
        contact.hear_position(report)
        course, speed_mps, now_s = report.course, report.speed_mps or 0.0, report.time_s
        if course is None or speed_mps < SAILING_MPS or now_s - last_s < EVERY_S or not contact.report:
            continue
        last_s, (_, track) = now_s, contact.expected(contact.report, waterway, now_s + np.array(AHEAD_S))
        for k, ahead_s in enumerate(AHEAD_S):
            after = int(np.searchsorted(times, now_s + ahead_s))
            true = Point(*(float(np.interp(now_s + ahead_s, times, row)) for row in (east, north)))
            lanes = [waterway.lane(place, 0.0, math.pi) for place in (report.antenna, true)]
            if (
                after < len(times)
                and times[after] - times[after - 1] <= LONGEST_GAP_S
                and lanes[0]
                and lanes[1]
            ):
                turn = axis.direction_at(lanes[1].along_m) - axis.direction_at(lanes[0].along_m)
                straight = report.antenna.moved(course, speed_mps * ahead_s)
                yield ahead_s, abs(turn) > BEND, math.dist(track.position(k), true), math.dist(straight, true)
