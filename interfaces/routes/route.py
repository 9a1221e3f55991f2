"""A route as a file gives it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Waypoint:
    """The speed and the limits are those of the leg that ends here. None means that the file does not say."""

    lat_deg: float
    lon_deg: float
    name: str | None = None
    turn_radius_m: float | None = None
    speed_mps: float | None = None
    port_m: float | None = None
    starboard_m: float | None = None
    due_s: float | None = None  # after her departure


@dataclass(frozen=True)
class Route:
    format: str
    name: str | None
    waypoints: tuple[Waypoint, ...]
    warnings: tuple[str, ...] = ()  # what was odd or skipped, and why
