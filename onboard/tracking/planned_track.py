"""Another ship's plan at our own times, continued along the fairway where it ends too soon."""

import math

from vaarweg.nautical.geometry import Floats, interpolate
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.extrapolation import last_speed_mps, sequel_of

SPARE_HORIZONS = 0.25  # so that it lasts for the cycles to come
SAME_BEAMS = 0.25


class PlannedTrack:
    def __init__(self) -> None:
        self._last: tuple[Track, Track] | None = None  # a plan, and its samples
        self._sequel: _Sequel | None = None

    def at(self, times: Floats, intention: Intention, waterway: Waterway) -> Track:
        """A cycle that has waited for its turn finds most plans as they were."""
        if not (self._last and self._last[0] is intention.track and self._last[1].times is times):
            self._last = intention.track, self._sampled(times, intention, waterway)
        return self._last[1]

    def _sampled(self, times: Floats, intention: Intention, waterway: Waterway) -> Track:
        plan, until_s = intention.track, times.item(-1)
        if plan.times.item(-1) >= until_s:
            return plan.at(times)
        if not (self._sequel and self._sequel.fits(intention, until_s)):
            self._sequel = _Sequel(waterway, plan, times)
        return self._sequel.after(plan, times)


class _Sequel:
    """The way on from the end of a plan. Most of the ship's next plans end on it too."""

    def __init__(self, waterway: Waterway, plan: Track, times: Floats) -> None:
        until_s = times.item(-1) + SPARE_HORIZONS * (times.item(-1) - times.item(0))
        self._track, self._speed_mps = sequel_of(waterway, plan, until_s), last_speed_mps(plan)

    def fits(self, intention: Intention, until_s: float) -> bool:
        """The plan ends on it, with a speed and a heading that would not lead it far off."""
        plan, way, end_s = intention.track, self._track, intention.track.times.item(-1)
        if end_s < way.times.item(0) or until_s > way.times.item(-1):
            return False
        *place, heading = (interpolate(end_s, way.times, row) for row in (way.east, way.north, way.heading))
        turn = abs(plan.heading.item(-1) - heading)
        straying_mps = abs(last_speed_mps(plan) - self._speed_mps) + turn * self._speed_mps
        off_m = math.dist(plan.position(-1), place) + turn * intention.hull.length_m / 2
        return bool(off_m + straying_mps * (until_s - end_s) <= SAME_BEAMS * intention.hull.beam_m)

    def after(self, plan: Track, times: Floats) -> Track:
        """The plan, and then this way, at times that go on past the plan's end."""
        track, way, first = plan.at(times), self._track, times.searchsorted(plan.times[-1], "right")
        later = times[first:]
        track.east[first:] = interpolate(later, way.times, way.east)
        track.north[first:] = interpolate(later, way.times, way.north)
        track.heading[first:] = interpolate(later, way.times, way.heading)
        return track
