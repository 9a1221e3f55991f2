"""The daemon's state, in the units of the wheelhouse."""

from collections import Counter

from vaarweg.config.ship import ShipConfig
from vaarweg.nautical.geometry import compass_deg
from vaarweg.onboard.core import Core
from vaarweg.onboard.service import journal
from vaarweg.onboard.service.control import Status
from vaarweg.onboard.service.planner_process import PlannerProcess
from vaarweg.onboard.service.radio import Radio
from vaarweg.onboard.service.sensors import Sensors
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.onboard.supervision.way_ahead import opening


def status_of(
    config: ShipConfig,
    core: Core,
    sensors: Sensors,
    radio: Radio,
    planner: PlannerProcess,
    signaller: Signaller,
    dropped_from_shore: Counter[str],
) -> Status:
    supervisor, rules, picture = core.supervisor, core.rules, core.tracker.picture
    fix, now_s, order = supervisor.beat.fix, supervisor.beat.time_s, supervisor.last_order
    frame = config.origin.frame()
    lat_deg, lon_deg = frame.to_wgs84(fix.position) if fix else (None, None)
    north = frame.north_at(fix.position) if fix else 0.0
    doing, opens = core.mission.doing, opening(core.mission, now_s)
    return Status(
        name=config.vessel.name,
        mmsi=config.vessel.mmsi,
        mode=supervisor.engagement.mode,
        cannot_engage=list(supervisor.refusals().values()),
        lat_deg=lat_deg,
        lon_deg=lon_deg,
        heading_deg=_degrees(fix.heading if fix else None, north),
        speed_mps=fix.speed_mps if fix else None,
        order_heading_deg=_degrees(order.heading if order else None, north),
        order_speed_mps=order.speed_mps if order else None,
        speed_is_advice=not (supervisor.has_throttle and supervisor.steering),
        sources_in_use=sensors.in_use,
        source_faults=sensors.faults,
        lidars=[lidar.status() for lidar in sensors.lidars],
        broker_connected=radio.broker_connected,
        peers=[heard.intention.name for heard in picture.peers(now_s).values()],
        rule_set=rules.waters.rules if rules.waters else config.rules,
        region=rules.waters.region if rules.waters else None,
        poor_visibility=supervisor.beat.poor_visibility,
        encounters=[
            journal.duty_in_words(core, mmsi, duty, now_s) for mmsi, duty in rules.priorities.duties.items()
        ],
        waits=supervisor.waits.wait.text if supervisor.waits.wait else None,
        task=doing.kind if doing else None,
        task_text=str(doing) if doing else None,
        proceed=opens.words if opens else None,
        blue_sign=bool(rules.blue_sign),
        last_sound=signaller.last_sound(now_s),
        signals_relayed=signaller.relayed,
        relay_fault=signaller.fault,
        alarms=list(supervisor.panel.active.values()),
        sounding=[each for each in supervisor.panel.shown if each.name in supervisor.panel.unacknowledged],
        dropped=sensors.dropped + radio.dropped + picture.dropped + dropped_from_shore,
        unused=dict(sensors.unused.most_common()),
        planner_pid=planner.pid if planner.ready else None,
    )


def _degrees(angle: float | None, north: float) -> float | None:
    return None if angle is None else compass_deg(angle - north)
