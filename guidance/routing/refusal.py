"""Why a vessel cannot sail a route."""

from collections.abc import Callable

from vaarweg.nautical.geometry import Point


class RouteError(ValueError):
    """Only the caller knows where on earth the plane lies, so the place is put into words later."""

    def __init__(self, problem: str, place: Point, remedy: str = "") -> None:
        super().__init__(problem)
        self.place, self.remedy = place, remedy

    def in_words(self, name_of: Callable[[Point], str]) -> str:
        return f"{self}, at {name_of(self.place)}. {self.remedy}".strip()
