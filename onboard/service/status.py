"""The daemon's state, in the units of the wheelhouse."""

from collections import Counter

from vaarweg.config.ship import ShipConfig
from vaarweg.nautical.geometry import compass_deg
from vaarweg.onboard.bridge import Bridge
from vaarweg.onboard.service import journal
from vaarweg.onboard.service.control import Status
from vaarweg.onboard.service.planner_process import PlannerProcess
from vaarweg.onboard.service.radio import Radio
from vaarweg.onboard.service.senses import Senses
from vaarweg.onboard.service.signaller import Signaller


def status_of(
    config: ShipConfig,
    bridge: Bridge,
    senses: Senses,
    radio: Radio,
    planner: PlannerProcess,
    signaller: Signaller,
    dropped_from_shore: Counter[str],
) -> Status:
    fix, now_s, pilot, order = bridge.beat.fix, bridge.beat.time_s, bridge.pilot, bridge.order
    frame = config.origin.frame()
    lat_deg, lon_deg = frame.to_wgs84(fix.position) if fix else (None, None)
    north = frame.north_at(fix.position) if fix else 0.0
    return Status(
        name=config.vessel.name,
        mmsi=config.vessel.mmsi,
        mode=bridge.engagement.mode,
        cannot_engage=list(bridge.obstacles().values()),
        lat_deg=lat_deg,
        lon_deg=lon_deg,
        heading_deg=_degrees(fix.heading if fix else None, north),
        speed_mps=fix.speed_mps if fix else None,
        order_heading_deg=_degrees(order.heading if order else None, north),
        order_speed_mps=order.speed_mps if order else None,
        speed_is_advice=not (bridge.has_throttle and bridge.steering),
        sources_in_use=senses.in_use,
        lidars=[lidar.status() for lidar in senses.lidars],
        broker_connected=radio.broker_connected,
        peers=[heard.intention.name for heard in pilot.picture.peers(now_s).values()],
        rule_set=pilot.waters.rules if pilot.waters else config.rules,
        region=pilot.waters.region if pilot.waters else None,
        poor_visibility=bridge.beat.poor_visibility,
        encounters=[journal.duty_in_words(bridge, mmsi, duty, now_s) for mmsi, duty in pilot.duties.items()],
        blue_sign=bool(pilot.blue_sign),
        last_sound=signaller.last_sound(now_s),
        signals_relayed=signaller.relayed,
        relay_fault=signaller.fault,
        alarms=list(bridge.panel.active.values()),
        dropped=senses.dropped + radio.dropped + pilot.picture.dropped + dropped_from_shore,
        planner_pid=planner.pid if planner.ready else None,
    )


def _degrees(angle: float | None, north: float) -> float | None:
    return None if angle is None else compass_deg(angle - north)
