"""The baseline for a convoy: followers that steer by a vector field histogram (Borenstein and Koren).

Each lidar return is widened by the boat's own size, as in VFH+. A follower steers for its station behind the
leader, along the nearest free direction. It knows the true position and speed of the other boats. Their
returns count only at short range, because those boats sail away from it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.geometry import Flags, Floats, clamp, resolve, wrap
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.simulation.benchmarks.convoy_fields import HULL, SAMPLES_PER_S
from vaarweg.simulation.scenarios.followers import start_of
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.lidar import Lidar, Scenery

DIRECTIONS = np.radians(np.arange(-90.0, 91.0, 3.0))  # from the bow
COMPANION = HULL.grown(0.3)  # a return within this is from that boat


@dataclass(frozen=True)
class HistogramGains:
    """The defaults are from `histogram_tuning`: a single file, the only formation that kept the least gap."""

    # The two stations, from the leader. The first is to port of its wake and the second to starboard.
    first_astern_m: float = 7.866
    first_aside_m: float = 0.459
    second_astern_m: float = 16.156
    second_aside_m: float = 0.553
    look_ahead_m: float = 9.07  # a follower aims this far ahead of its station
    window_m: float = 12.857  # returns from further off do not count
    companion_window_m: float = 5.083
    radius_m: float = 2.885  # by which a return is widened
    companion_radius_m: float = 3.959
    threshold: float = 0.121  # the density from which a direction is blocked
    steadiness: float = 0.204  # the weight of the last direction, relative to the target direction
    closing_per_s: float = 0.245  # extra speed for each metre behind the station
    braking_s: float = 1.318  # at the highest speed allowed, the free water ahead lasts this long
    headway_m: float = 1.597  # the gap to a boat ahead
    turn_slowing: float = 0.268  # the share of the speed that is given up for each radian of turn


TUNED = HistogramGains()


class HistogramFollower:
    def __init__(self, tuning: HistogramGains, place: int) -> None:
        self._tuning, self._heading = tuning, 0.0
        self._station = (
            (-tuning.first_astern_m, -tuning.first_aside_m),
            (-tuning.second_astern_m, tuning.second_aside_m),
        )[place]

    def order(self, own: Fix, companions: Sequence[Fix], points: Floats) -> Order:
        """The leader is the first of the companions. Points are (ahead, starboard)."""
        tuning, leader = self._tuning, companions[0]
        station = leader.position.moved(leader.heading, *self._station)
        aim = station.moved(leader.heading, tuning.look_ahead_m)
        ahead_m, aside_m = aim.seen_from(own.position, own.heading)
        target = math.atan2(aside_m, max(ahead_m, tuning.look_ahead_m / 2))
        behind_m = station.seen_from(own.position, leader.heading)[0]

        theirs = np.array([_within(points, own, each) for each in companions])
        density = self._density(points, np.asarray(theirs.any(axis=0)))
        free = density <= max(tuning.threshold, density.min())
        last = wrap(self._heading - own.heading)
        costs = abs(DIRECTIONS - target) + tuning.steadiness * abs(DIRECTIONS - last)
        best = int(np.where(free, costs, math.inf).argmin())
        turn = target if abs(DIRECTIONS[best] - target) < DIRECTIONS[1] - DIRECTIONS[0] else DIRECTIONS[best]
        self._heading = own.heading + float(turn)

        speed_mps = leader.speed_mps + tuning.closing_per_s * behind_m
        speed_mps *= clamp(1 - tuning.turn_slowing * abs(turn), 0.0, 1.0)
        safe_mps = self._safe_speed_mps(points, theirs, companions)
        return Order(own.time_s, self._heading, max(0.0, min(speed_mps, safe_mps)))

    def _density(self, points: Floats, of_companions: Flags) -> Floats:
        tuning, ranges_m = self._tuning, np.hypot(*points.T)
        weights = 1 - ranges_m / np.where(of_companions, tuning.companion_window_m, tuning.window_m)
        near = weights > 0
        radii_m = np.where(of_companions[near], tuning.companion_radius_m, tuning.radius_m)
        widths = np.arcsin(np.minimum(1.0, radii_m / ranges_m[near]))
        bearings = np.arctan2(points[near, 1], points[near, 0])
        return np.asarray((abs(DIRECTIONS[:, None] - bearings) <= widths) @ weights[near])

    def _safe_speed_mps(self, points: Floats, theirs: Flags, companions: Sequence[Fix]) -> float:
        tuning = self._tuning
        in_the_way = (points[:, 0] > 0) & (abs(points[:, 1]) < HULL.beam_m)
        room_m = points[:, 0] - HULL.length_m / 2 - tuning.headway_m
        moving_off_mps = np.array([each.speed_mps for each in companions]) @ theirs
        return float((moving_off_mps + room_m / tuning.braking_s)[in_the_way].min(initial=math.inf))


def _within(points: Floats, own: Fix, other: Fix) -> Flags:
    ahead, starboard = (points - other.position.seen_from(own.position, own.heading)).T
    turned = other.heading - own.heading
    along, across = resolve(starboard, ahead, math.sin(turned), math.cos(turned))
    return np.asarray((abs(along) < COMPANION.length_m / 2) & (abs(across) < COMPANION.beam_m / 2))


def follow(scenario: Scenario, leader: Track, tuning: HistogramGains = TUNED) -> list[Track]:
    """The tracks of the scenario's two followers, with their own hulls and lidars, behind that leader."""
    scenery = Scenery(scenario.waterway, scenario.objects)
    ships, lidars = [], []
    for settings, passage in zip(scenario.settings.ships[1:], scenario.passages[1:], strict=True):
        ships.append(Ship(passage.vessel, scenario.waterway, start_of(settings, passage)))
        lidars.append(Lidar(settings.lidars[0], (scenario.settings.seed, passage.vessel.mmsi, 0)))
    followers = [HistogramFollower(tuning, place) for place in range(len(ships))]
    orders = [Order(0.0, None, ship.state.speed_mps) for ship in ships]
    leader = leader.at(np.arange(SAMPLES_PER_S * leader.times[-1] + 1) / SAMPLES_PER_S)
    speeds_mps = np.hypot(np.gradient(leader.east), np.gradient(leader.north)) * SAMPLES_PER_S
    rows = []
    for step, now_s in enumerate(leader.times.tolist()):
        leading = Fix(now_s, leader.position(step), float(leader.heading[step]), float(speeds_mps[step]))
        states = [ship.state for ship in ships]
        rows.append([(now_s, *state.position, state.heading) for state in states])
        for k, (own, lidar) in enumerate(zip(states, lidars, strict=True)):
            if lidar.is_due(now_s):
                companions = [leading, *states[:k], *states[k + 1 :]]
                walls = scenery.around(own, lidar.reach_m, ((HULL, each) for each in companions))
                scan = thinned(lidar.sweep(own, walls), lidar.settings, HULL)
                orders[k] = followers[k].order(own, companions, scan.points)
            ships[k].advance(orders[k], now_s + 1 / SAMPLES_PER_S)
    return [Track(*columns) for columns in np.array(rows).transpose(1, 2, 0)]
