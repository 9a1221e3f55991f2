"""A Monte Carlo check of one plan. It moves true hulls about, and uses none of the planner's bounds."""

import numpy as np
import shapely

from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.uncertainty import Spread, spread_of
from vaarweg.simulation.results.hindsight import outlines_of
from vaarweg.simulation.scenarios.objects import placed

SAMPLES_PER_STEP = 4
FAR_SIGMAS = 6.0  # no sample is further off


def contact_rate(situation: Situation, plan: Plan, samples: int, seed: int) -> float:
    """The share of samples with contact with a ship or a bank. A ship's error lasts the whole plan."""
    passage, vessel, chance = situation.passage, situation.passage.vessel, np.random.default_rng(seed)
    times = np.linspace(situation.times[0], situation.times[-1], SAMPLES_PER_STEP * len(situation.times))
    own, own_draws = plan.track.at(times), chance.standard_normal((2, samples))
    own_spread = spread_of(own, vessel.hull, vessel.accuracy, steered=True)
    outlines = outlines_of(vessel.hull, own)
    touched = np.zeros(samples, bool)

    on_route = np.interp(times, plan.track.times, plan.along_m) <= passage.line.length_m
    wide = shapely.buffer(outlines, FAR_SIGMAS * np.maximum(*own_spread), quad_segs=2)
    near_bank = on_route & ~shapely.covers(passage.waterway.water, wide)
    for k in np.flatnonzero(near_bank)[::SAMPLES_PER_STEP].tolist():
        east, north = _sampled(own, own_spread, k, own_draws)
        corners = shapely.get_coordinates(outlines[k])[:4] - np.array(own.position(k))
        afloat = shapely.contains_xy(passage.waterway.water, east + corners[:, :1], north + corners[:, 1:])
        touched |= ~afloat.all(axis=0)

    for ship in situation.neighbours:
        track, draws = ship.track.at(times), chance.standard_normal((2, samples))
        spread = spread_of(
            track, ship.hull, ship.doubt or vessel.accuracy, ship.age_s, steered=ship.cooperates
        )
        others = outlines_of(ship.hull, track)
        sigmas_m = np.hypot(np.maximum(*own_spread), np.maximum(*spread))
        near = shapely.distance(outlines, others) < FAR_SIGMAS * sigmas_m
        if ship.left_to_her:
            near &= times <= times[0] + passage.tuning.last_moment_s
        for k in np.flatnonzero(near).tolist():
            own_m = shapely.get_coordinates(outlines[k]) - np.array(own.position(k))
            other_m = shapely.get_coordinates(others[k]) - np.array(track.position(k))
            # They touch when the offset between their centres is in the Minkowski sum of the hulls.
            touching = shapely.convex_hull(shapely.multipoints((other_m[:, None] - own_m).reshape(-1, 2)))
            east, north = _sampled(own, own_spread, k, own_draws) - _sampled(track, spread, k, draws)
            touched |= shapely.contains_xy(touching, east, north)
    return float(touched.mean())


def _sampled(track: Track, spread: Spread, k: int, draws: Floats) -> Floats:
    errors_m = np.column_stack((spread.along_m[k] * draws[0], spread.across_m[k] * draws[1]))
    return placed(errors_m, track.east[k], track.north[k], track.heading[k]).T
