"""The optimal control problem's numbers, about a seed manoeuvre."""

import numpy as np

from vaarweg.guidance.constraints.gathering import speed_range_mps
from vaarweg.guidance.los import handling_of
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planners.mpc.model import Agility
from vaarweg.guidance.planners.mpc.prediction import BANK_STIFFNESS, Prediction
from vaarweg.guidance.planners.mpc.problem import Common, Instance, Slot, Stage, State, Units
from vaarweg.guidance.tuning import STEEPEST_APPROACH, STEPS
from vaarweg.nautical.geometry import Flags, Floats, Indices, resolve
from vaarweg.nautical.handling import LEAST_FLOW

SPEED_IN_A_CROSS_CURRENT = 2.0  # times the current: any slower and the ship drifts sideways
SPEED_PLAY = 0.01  # an interior-point solver needs room between its bounds, even for a held speed


def units_of(prediction: Prediction) -> Units:
    vessel, tuning = prediction.passage.vessel, prediction.passage.tuning
    from_rest_s = vessel.speed_mps / vessel.max_accel_mps2
    along_m = vessel.speed_mps * tuning.horizon_s / 4
    return Units(along_m, tuning.offset_m, vessel.speed_mps, tuning.step_s, from_rest_s)


def states_of(prediction: Prediction, manoeuvre: Manoeuvres) -> State:
    units, poses = units_of(prediction), manoeuvre.poses
    return State(
        (poses.along_m[0] - prediction.situation.station.along_m) / units.along_m,
        poses.cross_track_m[0] / units.offset_m,
        poses.deviation[0] / STEEPEST_APPROACH,
        poses.rate_of_turn[0] * units.step_s / STEEPEST_APPROACH,
        manoeuvre.speeds_mps[0] / units.speed_mps,
        np.concatenate(([prediction.steered_for_m], manoeuvre.legs.offset_m[0])) / units.offset_m,
    )


def linearise(
    prediction: Prediction, seed: Manoeuvres, slots: int, shared: Floats, multipliers: Floats, penalty: float
) -> Instance:
    passage, vessel, units = prediction.passage, prediction.passage.vessel, units_of(prediction)
    along_m, guess = seed.poses.along_m[0], states_of(prediction, seed)
    port_m, starboard_m = prediction.budgeted_room(along_m[1:])
    stages = Stage(
        prediction.durations_s,
        seed.legs.curvature[0],
        seed.legs.current_mps[0],
        seed.legs.lead[0],
        prediction.home_m(along_m) / units.offset_m,
        port_m / units.offset_m,
        starboard_m / units.offset_m,
        *shared,
        *multipliers,
    )
    ship = handling_of(passage, prediction.situation.fix)
    common = Common(
        beams_per_offset=BANK_STIFFNESS * units.offset_m / vessel.hull.beam_m,
        swing_offsets=vessel.hull.length_m / 2 * STEEPEST_APPROACH / units.offset_m,
        penalty=penalty,
        settling_s=ship.settling_m / max(prediction.situation.fix.speed_mps, LEAST_FLOW * ship.cruising_mps),
    )
    steering_mps = SPEED_IN_A_CROSS_CURRENT * abs(passage.current(along_m[1:])[1])
    least_mps, most_mps = (limits[1:] for limits in speed_range_mps(prediction.situation))
    least_mps = np.where(least_mps < 0, least_mps, np.maximum(steering_mps, least_mps))
    full_mps = prediction.full_speed[1:]
    play_mps = SPEED_PLAY * units.speed_mps
    per_step = passage.tuning.power_share * prediction.durations_s / units.speed_mps
    return Instance(
        Agility.of(prediction.situation),
        units,
        prediction.weights,
        common,
        stages,
        nearest_slots(prediction, seed, guess, slots),
        guess,
        slowest=np.minimum(least_mps, full_mps - play_mps) / units.speed_mps,
        fastest=np.where(full_mps > most_mps, full_mps + play_mps, most_mps) / units.speed_mps,
        braking=vessel.max_decel_mps2 * per_step,
        gaining=vessel.max_accel_mps2 * per_step,
        widest_offset=passage.tuning.widest_offset_m / units.offset_m,
    )


def nearest_slots(
    prediction: Prediction, seed: Manoeuvres, guess: State, count: int, among: Flags | None = None
) -> Floats:
    """The nearest ships at each stage, of all or of those that are marked."""
    if not count:
        return np.zeros((STEPS, 0, len(Slot._fields)))
    near, units = prediction.domains.near(seed), units_of(prediction)
    moment, own = near.moment, near.own
    sin, cos = np.sin(seed.direction[0, moment]), np.cos(seed.direction[0, moment])

    def linear(value: Floats, per_m_east: Floats, per_m_north: Floats) -> tuple[Floats, Floats, Floats]:
        per_m_along, per_m_across = resolve(per_m_east, per_m_north, sin, cos)
        per_along, per_across = per_m_along * units.along_m, per_m_across * units.offset_m
        at_origin = value - per_along * guess.along[moment] - per_across * guess.cross_track[moment]
        return at_origin, per_along, per_across

    # Any strip that is wide enough makes a sound wall. Take the one that leaves the solver the most room.
    spare_m = near.apart.widths_m - near.margin_m
    per_along, per_across = resolve(near.apart.east, near.apart.north, sin, cos)
    unit_m = np.hypot(per_along * units.along_m, per_across * units.offset_m)
    room = np.where(spare_m > 0, spare_m / unit_m, spare_m)
    strip = room.argmax(axis=0), np.arange(len(moment))
    east, north = near.apart.east[strip], near.apart.north[strip]

    # Across that strip, in beams: where the bow is from our centre, and how a turn moves it.
    axis_ahead, axis_aside = resolve(east, north, own.sin, own.cos)
    swing = own.half_length * axis_ahead / near.beam_m
    swing_per_deviation = own.half_length * axis_aside * STEEPEST_APPROACH / near.beam_m
    fields = Slot(
        *linear(-spare_m[strip] / near.beam_m - abs(swing), -east / near.beam_m, -north / near.beam_m),
        swing - swing_per_deviation * guess.deviation[moment],
        swing_per_deviation,
        near.risk_weight,
        *linear(near.ahead, *near.per_m_ahead),
        *linear(near.aside, *near.per_m_aside),
    )
    order = np.lexsort((-near.beams_short, moment))
    if among is not None:
        order = order[among[near.ship[order]]]
    rank = _rank_among_equals(moment[order])
    kept = order[rank < count]
    slots = np.zeros((STEPS, count, len(Slot._fields)))
    slots[moment[kept] - 1, rank[rank < count]] = np.array(fields).T[kept]
    return slots


def _rank_among_equals(rising: Indices) -> Indices:
    return np.arange(len(rising)) - np.searchsorted(rising, rising)
