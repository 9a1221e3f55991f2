"""What lies on a route that was found: the format of `vaarweg route --json`."""

from itertools import groupby
from typing import Literal, Self

from pydantic import BaseModel

from vaarweg.guidance.routing.closures import why_closed
from vaarweg.guidance.routing.crossings import Crossing, Underpass
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.structures import Fit


class Passed(BaseModel):
    name: str
    along_m: float  # from the start
    lat_deg: float
    lon_deg: float


class PassedUnder(Passed):
    headroom_m: float | None
    clear: bool  # otherwise the ship waits there for a green
    movable: bool


class RouteSummary(BaseModel):
    version: Literal[1] = 1
    length_m: float
    waypoints: int
    bridges: list[PassedUnder]
    cables: list[PassedUnder]
    locks: list[Passed]
    warnings: list[str]

    @classmethod
    def of(cls, passage: Passage, waypoints: int, frame: LocalFrame) -> Self:
        def passed(name: str, crossing: Crossing) -> Passed:
            lat_deg, lon_deg = (round(each, 6) for each in frame.to_wgs84(crossing.place))
            along_m = max(round(crossing.touch_m + passage.vessel.hull.length_m / 2), 0)
            return Passed(name=name, along_m=along_m, lat_deg=lat_deg, lon_deg=lon_deg)

        def under(each: Underpass) -> PassedUnder:
            movable, clear = any(span.movable for span in each.spans), each.fit is Fit.CLEAR
            place = dict(passed(each.overhead.name, each))
            return PassedUnder(**place, headroom_m=each.headroom_m, clear=clear, movable=movable)

        doubts = (why_closed(passage.vessel, x) for x in passage.underpasses if x.fit is Fit.UNKNOWN)
        warnings = [f"The ship waits for proceed, because {doubt}." for doubt in dict.fromkeys(doubts)]
        if passage.vessel.draught_m is None:
            warnings.append("The ship has no draught, so the depth was not checked.")
        return cls(
            length_m=round(passage.line.length_m, 1),
            waypoints=waypoints,
            bridges=[under(each) for each in passage.underpasses if each.overhead.kind == "bridge"],
            cables=[under(each) for each in passage.underpasses if each.overhead.kind == "cable"],
            locks=[passed(each.lock.name, each) for each in passage.lockages],
            warnings=warnings,
        )

    def rows(self) -> list[tuple[str, str]]:
        passed = sorted((*self.bridges, *self.cables, *self.locks), key=lambda each: each.along_m)
        firsts = (next(same) for _, same in groupby(passed, key=_in_words))  # the wires of one power line
        return [
            ("Length", f"{self.length_m / 1000:.2f} km, in {self.waypoints} waypoints"),
            *((f"At {each.along_m / 1000:.2f} km", _in_words(each)) for each in firsts),
            *(("Warning", warning) for warning in self.warnings),
        ]


def _in_words(passed: Passed) -> str:
    if not isinstance(passed, PassedUnder):
        return f"{passed.name}: a lock"
    height = "height unknown" if passed.headroom_m is None else f"{passed.headroom_m:g} m"
    return f"{passed.name}: {height}" + ", has to open" * (passed.movable and not passed.clear)
