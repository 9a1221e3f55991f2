"""A boat that sails north on a fixed line, with simulated lidars and a real `Pilot` behind them."""

import math

import numpy as np

from tests.builders import canal, passage
from tests.trials import vessel_of
from vaarweg.guidance.planning import Rounds
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Failed, PlanRequest, RulingRequest, Tick
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.released.pilot import Pilot
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted
from vaarweg.simulation.world.lidar import Lidar, Scenery, SimulatedLidarSettings

BOAT = vessel_of("Boat", 10.0, 2.0, 0.3, 0.3, 12.0)  # with a beam of 2 m
LIDAR = SimulatedLidarSettings(ahead_m=3.0, range_m=80)


def box(position, length_m, beam_m, heading_deg=0.0):
    return {"position": position, "length_m": length_m, "beam_m": beam_m, "heading_deg": heading_deg}


def canoe(start, end, speed_mps=1.2):
    return {"route": [start, end], "speed_mps": speed_mps, "length_m": 4.5, "beam_m": 0.8}


def velocity_of(ship):
    track = ship.track
    return np.subtract(track.position(-1), track.position(0)) / (track.times[-1] - track.times[0])


class Cruise:
    def __init__(self, *objects, lidars=(LIDAR,), speed_mps=2.0, width_m=80, seed=0):
        self.passage = passage(((0, 0), (0, 2000)), canal(width_m), BOAT)
        self.pilot = Pilot(self.passage, Rounds(1, 1), lidars=lidars)
        self.lidars = [Lidar(each, (seed, k)) for k, each in enumerate(lidars)]
        self.speed_mps, self.now_s, self.outputs = speed_mps, 0.0, []
        self.ships = lambda now_s: []  # each a hull and a fix
        self.place(*objects)

    def place(self, *objects):
        settings = [ObjectSettings(name=f"object {k}", **each) for k, each in enumerate(objects)]
        self._scenery = Scenery(self.passage.waterway, [Uncharted(each) for each in settings])

    @property
    def fix(self):
        return Fix(self.now_s, Point(0.0, self.speed_mps * self.now_s), 0.0, self.speed_mps)

    @property
    def obstacles(self):
        """As the planner would be given them now."""
        return list(self.pilot._core.tracker.scene().obstacles)

    def sail(self, seconds, ticking=False):
        """It returns the obstacles after each half second."""
        seen = []
        for _ in range(math.ceil(2 * seconds)):
            self.now_s += 0.5
            self.tell(self.fix)
            for lidar in self.lidars:
                if lidar.is_due(self.now_s):
                    walls = self._scenery.around(self.fix, lidar.reach_m, self.ships(self.now_s))
                    self.tell(thinned(lidar.sweep(self.fix, walls), lidar.settings, BOAT.hull))
            if ticking:
                self.tell(Tick(self.now_s))
            seen.append(self.obstacles)
        return seen

    def tell(self, event):
        for output in self.pilot.handle(event):
            self.outputs.append(output)
            if isinstance(output, PlanRequest | RulingRequest):
                self.tell(Failed(self.now_s, output.number, "the boat sails a fixed line"))
