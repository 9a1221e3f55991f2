"""Why a vessel cannot sail a route."""

import re
from collections.abc import Callable

from vaarweg.nautical.geometry import Point

NAMES_A_PLACE = re.compile(r" at -?\d+\.\d{5}, ")  # as a charted bridge with no name does


class RouteError(ValueError):
    """Only the caller knows where on earth the plane lies, so the place is put into words later."""

    def __init__(self, problem: str, place: Point, remedy: str = "") -> None:
        super().__init__(problem)
        self.place, self.remedy = place, remedy

    def in_words(self, name_of: Callable[[Point], str]) -> str:
        where = "" if NAMES_A_PLACE.search(str(self)) else f", at {name_of(self.place)}"
        return f"{self}{where}. {self.remedy}".strip()
