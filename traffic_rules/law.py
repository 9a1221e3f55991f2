"""What one ship knows of the law: which law holds where, and the weather that affects it."""

from collections.abc import Callable
from dataclasses import dataclass

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.waters import Waters

EVERYWHERE = Waters()


@dataclass(frozen=True)
class Law:
    waters_at: Callable[[Point], Waters] = lambda _: EVERYWHERE
    poor_visibility: bool = False
    wind_from: float | None = None
    swap_roles: bool = False

    def speed_limit_at(self, point: Point) -> float | None:
        return self.waters_at(point).speed_limit_mps


NO_LAW = Law()
