"""A lidar that sends over UDP: a LaserScan as JSON if it is 2D, and packed points if it is 3D."""

import json
import math
import socket
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from vaarweg.config.lidar import LidarSettings
from vaarweg.interfaces.lidar.packed import pack
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Cloud
from vaarweg.nautical.vessel import Fix
from vaarweg.simulation.desk.server import HOST
from vaarweg.simulation.world.lidar import Lidar, Scenery, SimulatedLidarSettings


class LidarDevice:
    def __init__(self, settings: SimulatedLidarSettings, scenery: Scenery, seed: Sequence[int]) -> None:
        self._settings, self._scenery = settings, scenery
        # It scans before the start too, so its silence is counted here.
        self._lidar = Lidar(settings.model_copy(update={"silent_from_s": None}), seed)
        self._sent = 0
        self.plugged_in = True
        with socket.socket(type=socket.SOCK_DGRAM) as probe:  # the daemon listens, so it needs a free port
            probe.bind((HOST, 0))
            self.port: int = probe.getsockname()[1]

    @property
    def table(self) -> dict[str, object]:
        """For `lidars` in the ship's configuration."""
        mounted = self._settings.model_dump(include=set(LidarSettings.model_fields), exclude_none=True)
        return mounted | {"url": f"udp://{HOST}:{self.port}"}

    def scan(self, own: Fix, sailed_s: float, others: Iterable[tuple[Hull, Fix]]) -> None:
        silent_from_s = self._settings.silent_from_s
        silent = not self.plugged_in or (silent_from_s is not None and sailed_s >= silent_from_s)
        if silent or not self._lidar.is_due(own.time_s):
            return
        walls = self._scenery.around(replace(own, time_s=sailed_s), self._lidar.reach_m, others)
        cloud = self._lidar.sweep(own, walls)
        self._sent += 1
        with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM | socket.SOCK_NONBLOCK) as link:
            for datagram in [self._laser_scan(cloud)] if cloud.flat else pack(cloud, self._sent):
                link.sendto(datagram, (HOST, self.port))

    def _laser_scan(self, cloud: Cloud) -> bytes:
        rays, (forward, left, _) = self._settings.rays, cloud.points.T
        step, ranges_m = math.tau / rays, np.full(rays, math.inf)
        nearest_ray = np.rint((np.arctan2(left, forward) + math.pi) / step).astype(int) % rays
        ranges_m[nearest_ray] = np.hypot(forward, left)
        angles = {"angle_min": -math.pi, "angle_increment": step}
        limits = {"range_min": 0.0, "range_max": self._settings.range_m}
        return json.dumps(angles | limits | {"ranges": ranges_m.round(3).tolist()}).encode()
