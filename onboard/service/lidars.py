"""Each lidar's newest cloud, decoded and thinned beside the event loop so that no order waits for it."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable

from vaarweg.config.lidar import FittedLidar
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.lidar.feeds import MqttFeed, UdpFeed
from vaarweg.interfaces.lidar.inlet import Decode, Inlet
from vaarweg.interfaces.mavlink.obstacles import MavlinkFeed
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Scan
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.onboard.service.clock import Clock
from vaarweg.onboard.service.control import LidarStatus

EVERY_S = 0.2  # at most, as the core's beat
MOST_BUSY = 0.25  # of the time, so that large clouds on a slow computer leave the planner its share

log = logging.getLogger(__name__)


class LidarReader:
    def __init__(
        self,
        settings: FittedLidar,
        config: ShipConfig,
        clock: Clock,
        true_heading: Callable[[], float | None],
        on_scan: Callable[[Scan], None],
    ) -> None:
        """Raises InputError."""
        self._settings, self._clock, self._on_scan = settings, clock, on_scan
        self._hull = Hull(config.vessel.length_m, config.vessel.beam_m)
        self._inlet = inlet = Inlet(clock)
        self._feed: MavlinkFeed | MqttFeed | UdpFeed
        if settings.kind == "mavlink":
            link = config.mavlink_at(settings.url)
            self._feed = MavlinkFeed(settings.url, link, settings.component, inlet, true_heading)
        elif settings.topic:
            self._feed = MqttFeed(Endpoint(config.broker_at(settings.url)), settings.topic, inlet)
        else:
            self._feed = UdpFeed(settings.url, inlet)
        self._last: Scan | None = None
        self._scans = 0

    def status(self) -> LidarStatus:
        last = self._last
        on_the_link = self._feed.dropped if isinstance(self._feed, MavlinkFeed) else Counter[str]()
        return LidarStatus(
            name=self._settings.name,
            fault=self._feed.fault,
            scans=self._scans,
            age_s=self._clock() - last.time_s if last else None,
            returns=len(last.points) if last else 0,
            refused=self._inlet.refused + on_the_link,
        )

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._feed.run())
            while True:
                decode = await self._inlet.newest()
                began_s = self._clock()
                await self._pass_on(decode)
                took_s = self._clock() - began_s
                await asyncio.sleep(max(EVERY_S, min(took_s / MOST_BUSY, 3 * EVERY_S)) - took_s)

    async def _pass_on(self, decode: Decode) -> None:
        refused = self._inlet.refused
        try:
            scan = await asyncio.to_thread(lambda: thinned(decode(), self._settings, self._hull))
            self._on_scan(scan)
        except UnusableError as error:
            refused[str(error)] += 1
        except Exception:  # one cloud must not end the daemon. If they all fail, the lidar counts as silent
            refused["not handled"] += 1
            if refused["not handled"] == 1:
                name = self._settings.name
                log.exception("A scan of %s could not be handled. Any more are only counted.", name)
        else:
            self._last, self._scans = scan, self._scans + 1
