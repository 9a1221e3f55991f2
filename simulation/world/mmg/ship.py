"""A ship that is moved by the forces on it."""

import math

from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.vessel import Fix, Order, Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.world.dynamics import Ship, drifted
from vaarweg.simulation.world.mmg import forces
from vaarweg.simulation.world.mmg.autopilot import settings_for
from vaarweg.simulation.world.mmg.forces import Load, Motion
from vaarweg.simulation.world.mmg.machinery import Machinery

STEPS_IN_A_LAG = 16
END_ON = 0.2  # the wind's force on the bow, against that on the side
WINDWARD_LENGTHS = 0.1  # that force acts nearer the end that faces the wind


class MmgShip(Ship):
    def __init__(self, vessel: Vessel, waterway: Waterway, start: Fix) -> None:
        super().__init__(vessel, waterway, start)
        self._machinery = Machinery(vessel, start.speed_mps)
        self._motion, self._gains = Motion(start.speed_mps, 0.0, 0.0), Motion(0.0, 0.0, 0.0)
        self._wind, self._held = Point(0.0, 0.0), start.heading
        shortest_s = min(vessel.response_s, vessel.throttle_s, vessel.hull.length_m / vessel.speed_mps)
        self._longest_step_s = shortest_s / STEPS_IN_A_LAG

    @property
    def ground_velocity(self) -> Point:
        return self.carried.moved(self.state.heading, self._motion.surge, self._motion.sway)

    def feel_wind(self, at_rest: Point, for_s: float) -> None:
        self._wind = at_rest

    def advance(self, order: Order, to_s: float) -> None:
        now, length_m = self.state, self.vessel.hull.length_m
        steps = max(1, math.ceil((to_s - now.time_s) / self._longest_step_s))
        step_s, position, heading = (to_s - now.time_s) / steps, now.position, now.heading
        for _ in range(steps):
            before = self._motion
            self._step(order, heading, step_s)
            surge, sway, swing = ((a + b) / 2 * step_s for a, b in zip(before, self._motion, strict=True))
            position = position.moved(heading + swing / length_m / 2, surge, sway)
            heading += swing / length_m
        position = drifted(position, self.carried, to_s - now.time_s)
        surge, sway, self.rate_of_turn = *self._motion[:2], self._motion.swing / length_m
        self.state = Fix(to_s, position, heading, surge, 0.0, sway, self.rate_of_turn)

    def _step(self, order: Order, heading: float, step_s: float) -> None:
        motion, machinery = self._motion, self._machinery
        error = wrap((self._held if order.heading is None else order.heading) - heading)
        if order.heading is not None:  # with no order it holds the heading on which this turn would end
            self._held = heading + self.rate_of_turn * self.vessel.response_s / 2
        wanted = settings_for(self.vessel, machinery, motion, self._gains, error, order.speed_mps)
        machinery.move(wanted, motion, step_s)
        loads = (
            forces.on_the_hull(motion),
            forces.in_a_canal(motion),
            *machinery.loads(motion),
            self._wind_load(heading),
        )
        self._gains = forces.gains(motion, self.vessel.hull.length_m, *loads)
        self._motion = Motion(*(now + step_s * gain for now, gain in zip(motion, self._gains, strict=True)))

    def _wind_load(self, heading: float) -> Load:
        """Beam on and at rest, it is what the water's drag is at the speed of that drift."""
        ahead_mps, aside_mps = self._wind.seen_from(Point(0.0, 0.0), heading)
        drag = 2 * forces.CROSS_FLOW_DRAG * (speed_mps := math.hypot(ahead_mps, aside_mps))
        arm = -WINDWARD_LENGTHS * ahead_mps / speed_mps if speed_mps else 0.0
        return Load(END_ON * drag * ahead_mps, drag * aside_mps, arm * drag * aside_mps)
