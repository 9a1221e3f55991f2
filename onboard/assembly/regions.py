"""From the settings to the law that the core consults."""

import math

import numpy as np

from vaarweg.config import plugins
from vaarweg.config.errors import InputError
from vaarweg.config.regime import Regime
from vaarweg.config.regions.drawing import draw
from vaarweg.config.regions.settings import Region
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.traffic_rules.law import Law
from vaarweg.traffic_rules.regions import Atlas

NEAR_DEG = 2.0  # about as far as a route may lie from the origin


def rule_sets_of(regime: Regime) -> set[str]:
    return {regime.rules, *(region.rules for region in regime.regions if region.rules)}


def law_of(regime: Regime, frame: LocalFrame | None) -> Law:
    """`frame` is None for a scenario with no origin. Raises InputError."""
    askers = {region.rules: f"{_label(region)}: rules" for region in reversed(regime.regions) if region.rules}
    for name, asked_by in (askers | {regime.rules: "rules"}).items():
        plugins.require(plugins.RULE_SETS, name, asked_by)
    in_degrees = [region for region in regime.regions if not region.in_metres]
    for region in in_degrees:
        _refuse_misplaced(region, frame)
    atlas = Atlas(draw(regime.regions), regime.rules, frame if in_degrees else None)
    wind_from = None if regime.wind_from_deg is None else math.radians(regime.wind_from_deg)
    return Law(atlas.waters_at, regime.poor_visibility, wind_from, regime.swap_roles)


def _refuse_misplaced(region: Region, frame: LocalFrame | None) -> None:
    if frame is None:
        raise InputError(f"origin: is needed to place {_label(region)}, which is in degrees.")
    origin, points = np.array(frame.to_wgs84(Point(0, 0))), region.points
    if _degrees_off(points[:, ::-1], origin) < NEAR_DEG < _degrees_off(points, origin) / 2:
        raise InputError(
            f"{_label(region)}: lies far from the origin. {region.order_remedy}, or else correct the origin."
        )


def _degrees_off(points: Floats, origin: Floats) -> float:
    """From the box around the points."""
    return float(np.abs(np.clip(origin, points.min(axis=0), points.max(axis=0)) - origin).max())


def _label(region: Region) -> str:
    return f"region {region.name!r}" + (f" of {region.file}" if region.file else "")
