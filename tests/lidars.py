"""What a lidar sends."""

import json
import math
import socket

from vaarweg.interfaces.mavlink.dialect import Codec


def laser_scan(ranges, **changes):
    """The first ray is ahead, and the next a quarter turn to the left."""
    fields = {"angle_min": 0.0, "angle_increment": math.pi / 2, "range_min": 0.2, "range_max": 50.0}
    return json.dumps(fields | {"ranges": ranges} | changes).encode()


def free_udp_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def send(port, *datagrams):
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        for datagram in datagrams:
            link.sendto(datagram, ("127.0.0.1", port))


def obstacle_distance(distances_cm, system=1, component=196, **changes):
    """The first ray is ahead, and the next a quarter turn to the right."""
    fields = {"increment": 90, "min_distance": 20, "max_distance": 5000, "frame": 12}
    distances = distances_cm + [65_535] * (72 - len(distances_cm))
    return Codec(system, component).pack("OBSTACLE_DISTANCE", distances=distances, **fields | changes)
