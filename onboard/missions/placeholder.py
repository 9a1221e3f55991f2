"""What a ship has while it has no route: until it hears its leader, or knows from where it starts."""

import numpy as np
import shapely

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway


class NoRoute(Passage):
    """It is never sailed. Raises ValueError."""

    def __init__(
        self, vessel: Vessel, waterway: Waterway, in_company: bool = True, close_quarters: bool = False
    ) -> None:
        widest = shapely.maximum_inscribed_circle([waterway.water], vessel.hull.beam_m / 4)
        middle = Point(*shapely.get_coordinates(widest)[0])
        courses = np.radians(np.arange(0.0, 180.0))
        east, north = (np.full(len(courses), each) for each in middle)
        fitting = courses[waterway.afloat(vessel.hull.grown(vessel.hull.beam_m / 10), east, north, courses)]
        if not len(fitting):
            raise ValueError("the water is too narrow for the hull")
        waypoints = [middle, middle.moved(fitting[0], vessel.hull.beam_m / 20)]
        bare = Waterway(waterway.fairways, waterway.water)
        super().__init__(vessel, waypoints, bare, close_quarters=close_quarters, in_company=in_company)
        self.waterway = waterway


def without_a_route(vessel: Vessel, waterway: Waterway) -> Passage:
    """For a follower in a convoy."""
    return NoRoute(vessel, waterway)
