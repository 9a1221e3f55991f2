"""What the fleet planner is given, and what it returns."""

from dataclasses import dataclass

from vaarweg.nautical.geometry import Floats, Point


@dataclass(frozen=True)
class Craft:
    """A disc that starts and ends at rest. Its position differs from its plan by a Gaussian random walk."""

    name: str
    start: Point
    goal: Point
    radius_m: float
    max_speed_mps: float
    max_accel_mps2: float
    start_sigma_m: float  # east and north alike
    step_sigma_m: float  # added at each step


@dataclass(frozen=True, eq=False)
class FleetProblem:
    """Polygons are convex, as [corner, east or north]."""

    basin: Floats
    obstacles: tuple[Floats, ...]
    crafts: tuple[Craft, ...]
    steps: int
    step_s: float
    risk_budget: float  # of any contact, by anyone, at any step


@dataclass(frozen=True, eq=False)
class FleetPlan:
    positions_m: Floats  # [craft, moment, east or north], the start included
    velocities_mps: Floats
    sigmas_m: Floats  # [craft, moment]
    cost: float
    risk_bound: float  # by Boole's inequality, worked out from these positions alone
    groups: tuple[tuple[int, ...], ...]  # of crafts that were planned together
    timed_out: bool  # it is the best checked plan, and a better one may exist


class NoPlanError(Exception):
    """Its message says whether there is none inside the budget, or the time ran out."""
