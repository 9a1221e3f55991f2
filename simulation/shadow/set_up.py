"""The vessel, the law and the water for shadowing: from a configuration and a chart, or else from the log."""

from collections.abc import Sequence
from pathlib import Path

import shapely

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, ChartSettings
from vaarweg.config.regime import Regime
from vaarweg.config.settings import VesselSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.charts import laid_out, read_chart
from vaarweg.interfaces.placing import CHART_REACH_M
from vaarweg.nautical.geometry import Point, clamp
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.assembly.water import NavigableWater
from vaarweg.onboard.tracking.sizes import hull_of
from vaarweg.simulation.shadow.own_ship import OwnShip

ASSUMED_LENGTH_M, ASSUMED_BEAM_M = 12.0, 4.0
NO_MMSI = 1


class SetUp:
    def __init__(self, own: OwnShip, config: ShipConfig | None, chart: Path | None) -> None:
        """Raises InputError."""
        self._own, self._config, first = own, config, own.origin()
        if config is None:
            own.find_size()
        self.regime: Regime = config or Regime()
        self.frame = (config.origin if config else first).frame()
        settings = chart and validate({"file": str(chart)}, ChartSettings, str(chart))
        self._charts = [read_chart(settings, Path())] if settings else []
        self.notes = {f"{chart}: {warning}": None for each in self._charts for warning in each.warnings}

    def vessel(self) -> tuple[Vessel, tuple[float, float]]:
        """With how far its centre lies ahead and to starboard of its antenna. Each trip sets the speed."""
        contact, mmsi = self._own.contact, self._own.mmsi
        if self._config:
            given = self._config.vessel
            offset_m = -given.antenna_ahead_m, -given.antenna_starboard_m
            return given.model_copy(update={"mmsi": mmsi or given.mmsi}).vessel(NO_MMSI), offset_m
        length_m, beam_m, offset_m = ASSUMED_LENGTH_M, ASSUMED_BEAM_M, (0.0, 0.0)
        if contact.size_known:
            hull = hull_of(reach := contact.size.reach())
            length_m, beam_m = clamp(hull.length_m, 2.0, 400.0), max(hull.beam_m, 1.0)
            offset_m = hull.length_m / 2 - reach.to_stern_m, hull.beam_m / 2 - reach.to_port_m
        elif (inland := contact.size.inland_hull) and not contact.size.is_doubted:
            length_m, beam_m = clamp(inland.length_m, 2.0, 400.0), max(inland.beam_m, 1.0)
        else:
            self.note(f"The log has no size, so {length_m:g} by {beam_m:g} m is assumed. Give --config.")
        name = contact.name or (str(mmsi) if mmsi else "Own ship")
        sized = VesselSettings(name=name, length_m=length_m, beam_m=min(beam_m, length_m), speed_mps=3.0)
        return sized.vessel(mmsi or NO_MMSI), offset_m

    def water_around(self, route: Sequence[Point], vessel: Vessel) -> Waterway | None:
        """None unless most of the route is charted."""
        charted: Charted | None = self._config
        if self._charts:
            water, fairways = laid_out(self._charts, self.frame, [route], CHART_REACH_M)
            charted = Charted(water=water, fairways=fairways)
        try:
            waterway = NavigableWater(charted, []).of(vessel) if charted else None
        except InputError:  # there is no water near it
            return None
        line = shapely.LineString(route)
        return waterway if waterway and line.intersection(waterway.water).length > line.length / 2 else None

    def note(self, text: str) -> None:
        self.notes[text] = None
