"""Runs the lidar's tracker on real detections, and prints its error against their ground truth.

    python scripts/measure_tracker.py DETECTIONS.json GROUND_TRUTH.json

The files are a scenario of the Autoferry sensor fusion dataset: github.com/Autoferry/sensor_fusion_dataset.
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from vaarweg.config.settings import VesselSettings
from vaarweg.onboard.lidar.grouping import groups
from vaarweg.onboard.lidar.places import Places
from vaarweg.onboard.lidar.tracking import ObjectTracker
from vaarweg.onboard.lidar.view import Coverage, View

LIDAR = 1  # its sensorID
FERRY = VesselSettings(name="milliAmpere", length_m=5.0, beam_m=2.8, speed_mps=1.5).vessel(1)
RANGE_M = 150.0
GATE_M = 10.0  # a detection or a track this near a boat is that boat
DIFFERENCE_S = 2.0  # the true velocity is taken from this long before to this long after


class Truth:
    def __init__(self, rows: list[list[dict[str, Any]]]) -> None:
        fixes: dict[int, dict[float, complex]] = defaultdict(dict)
        for row in rows:
            for each in row:
                fixes[each["targetID"]][each["time"]] = complex(*each["position"][:2])
        self._boats = [(sorted(boat), [boat[t] for t in sorted(boat)]) for boat in fixes.values()]

    def places(self, time_s: float) -> Places:
        return np.array([np.interp(time_s, times, places) for times, places in self._boats])

    def velocities(self, time_s: float) -> Places:
        return (self.places(time_s + DIFFERENCE_S) - self.places(time_s - DIFFERENCE_S)) / (2 * DIFFERENCE_S)


class Score:
    def __init__(self, truth: Truth) -> None:
        self._truth = truth
        self.errors: dict[str, list[float]] = defaultdict(list)
        self.counts: dict[str, int] = defaultdict(int)
        self.on_boats: set[int] = set()
        self.elsewhere: dict[int, bool] = {}  # whether each was ever taken to move
        self._last: dict[int, tuple[float, complex]] = {}

    def note(self, time_s: float, detections: Places, tracker: ObjectTracker) -> None:
        things = [each for each in tracker.objects if each.confirmed]
        boats, velocities = self._truth.places(time_s), self._truth.velocities(time_s)
        for thing in things:
            if abs(boats - thing.filter.value).min() < GATE_M:
                self.on_boats.add(thing.number)
            else:
                self.elsewhere[thing.number] = self.elsewhere.get(thing.number, False) or thing.moving
        for k, (boat, velocity) in enumerate(zip(boats, velocities, strict=True)):
            near = detections[abs(detections - boat) < GATE_M]
            if not len(near):
                continue
            self.counts["detected"] += 1
            detection = near[abs(near - boat).argmin()]
            last, self._last[k] = self._last.get(k), (time_s, detection)
            nearest = min(things, key=lambda each: abs(each.filter.value - boat), default=None)
            if nearest is None or abs(nearest.filter.value - boat) >= GATE_M:
                continue
            self.counts["tracked"] += 1
            self.counts["tracked as moving"] += nearest.moving
            self._compare("detections: position", detection - boat)
            self._compare("tracks: position", nearest.filter.value - boat)
            if last:
                self._compare_motion("detections", (detection - last[1]) / (time_s - last[0]), velocity)
                self._compare_motion("tracks", nearest.velocity, velocity)

    def _compare_motion(self, what: str, velocity: complex, true: complex) -> None:
        self._compare(f"{what}: speed", abs(velocity) - abs(true))
        self._compare(f"{what}: velocity", velocity - true)

    def _compare(self, what: str, error: complex) -> None:
        self.errors[what].append(abs(error))


def measured(records: list[dict[str, Any]], truth: Truth) -> Score:
    tracker, score, last_s = ObjectTracker(FERRY), Score(truth), None
    coverage = Coverage(RANGE_M, FERRY.hull.beam_m)
    coverage.spacing = 1  # its rays are close together, which its few detections cannot show
    for record in (each for each in records if each["sensorID"] == LIDAR):
        time_s, own = record["time"], complex(*record["ownshipPosition"])
        north, east = np.reshape(record["measurement"], (2, -1))
        places = own + north + 1j * east
        view = View(own, 0.0, places, coverage)
        tracker.update(time_s, time_s - (last_s or time_s), groups(places, own, FERRY.hull.beam_m), view)
        score.counts["scans"] += 1
        score.note(time_s, places, tracker)
        last_s = time_s
    return score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("detections", type=Path)
    parser.add_argument("ground_truth", type=Path)
    paths = parser.parse_args()
    try:
        records, rows = (json.loads(path.read_text()) for path in (paths.detections, paths.ground_truth))
        score = measured(records, Truth(rows))
    except (OSError, ValueError, KeyError, TypeError) as error:
        parser.error(f"these are not a scenario's detections and ground truth: {error!r}")
    print(", ".join(f"{count} {name}" for name, count in score.counts.items()))
    print(f"{len(score.on_boats)} tracks on the boats")
    print(f"{len(score.elsewhere)} tracks elsewhere, {sum(score.elsewhere.values())} of them taken to move")
    print(f"{'error, in m and m/s':24}{'RMS':>8}{'median':>8}{'95%':>8}")
    for name, errors in sorted(score.errors.items()):
        figures = np.sqrt(np.mean(np.square(errors))), *np.percentile(errors, (50, 95))
        print(f"{name:24}" + "".join(f"{each:8.2f}" for each in figures))


if __name__ == "__main__":
    main()
