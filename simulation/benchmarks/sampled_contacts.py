"""A Monte Carlo check of one plan. It moves true hulls about, and uses none of the planner's bounds."""

import numpy as np
import shapely

from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.uncertainty import Spread, spread_of

SAMPLES_PER_STEP = 4
FAR_SIGMAS = 6.0  # no sample strays further


def contact_rate(situation: Situation, plan: Plan, samples: int, seed: int) -> float:
    """The share of samples in which she touches a ship or a bank. A ship's error lasts the whole plan."""
    passage, vessel, chance = situation.passage, situation.passage.vessel, np.random.default_rng(seed)
    times = np.linspace(situation.times[0], situation.times[-1], SAMPLES_PER_STEP * len(situation.times))
    own, own_draws = plan.track.at(times), chance.standard_normal((2, samples))
    own_spread = spread_of(own, vessel.hull, vessel.accuracy, steered=True)
    outlines = vessel.hull.outlines(own.east, own.north, own.heading)
    touched = np.zeros(samples, bool)

    on_route = np.interp(times, plan.track.times, plan.along_m) <= passage.line.length_m
    wide = shapely.buffer(outlines, FAR_SIGMAS * np.maximum(*own_spread), quad_segs=2)
    for k in np.flatnonzero(on_route & ~shapely.covers(passage.waterway.water, wide))[
        ::SAMPLES_PER_STEP
    ].tolist():
        east, north = _strayed(own, own_spread, k, own_draws)
        corners = shapely.get_coordinates(outlines[k])[:4] - np.array(own.position(k))
        afloat = shapely.contains_xy(passage.waterway.water, east + corners[:, :1], north + corners[:, 1:])
        touched |= ~afloat.all(axis=0)

    for ship in situation.neighbours:
        track, draws = ship.track.at(times), chance.standard_normal((2, samples))
        spread = spread_of(track, ship.hull, vessel.accuracy, ship.age_s, steered=ship.cooperates)
        hers = ship.hull.outlines(track.east, track.north, track.heading)
        near = shapely.distance(outlines, hers) < FAR_SIGMAS * np.hypot(
            np.maximum(*own_spread), np.maximum(*spread)
        )
        if ship.left_to_her:
            near &= times <= times[0] + passage.scales.last_moment_s
        for k in np.flatnonzero(near).tolist():
            ours_m = shapely.get_coordinates(outlines[k]) - np.array(own.position(k))
            hers_m = shapely.get_coordinates(hers[k]) - np.array(track.position(k))
            # They touch when our centre, seen from hers, is in the Minkowski sum of the hulls.
            touching = shapely.convex_hull(shapely.multipoints((hers_m[:, None] - ours_m).reshape(-1, 2)))
            east, north = np.subtract(
                _strayed(own, own_spread, k, own_draws), _strayed(track, spread, k, draws)
            )
            touched |= shapely.contains_xy(touching, east, north)
    return float(touched.mean())


def _strayed(track: Track, spread: Spread, k: int, draws: Floats) -> Floats:
    ahead_m, aside_m = spread.along_m[k] * draws[0], spread.across_m[k] * draws[1]
    sin, cos = np.sin(track.heading[k]), np.cos(track.heading[k])
    return np.array(
        (track.east[k] + ahead_m * sin + aside_m * cos, track.north[k] + ahead_m * cos - aside_m * sin)
    )
