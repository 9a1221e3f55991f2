"""What the shore is told about the ship: where it is, what it intends, and why."""

import hashlib
import math
import secrets
from typing import Literal

import numpy as np

from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.planning import Neighbour
from vaarweg.guidance.risk import Spending
from vaarweg.interfaces.fleet import reports
from vaarweg.interfaces.fleet.fields import MAX_TEXT
from vaarweg.interfaces.fleet.messages import MAX_SHIPS
from vaarweg.interfaces.fleet.shore_link import ShoreLink
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, compass_deg
from vaarweg.nautical.hulls import closest_approach
from vaarweg.onboard.core import Core
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.onboard.supervision.way_ahead import WayAhead, opening, way_ahead

PLAN_POINTS = 21
RUN_ID = secrets.token_hex(8)  # of this process, because a reload makes a new link and a new reporter
OVERDUE_S = 5.0  # after a peer's next plan was due. Its last one may hold for much longer


class Reporter:
    """It only reads, so a voyage replays the same whether or not anyone was watching."""

    def __init__(self, config: ShipConfig, frame: LocalFrame, core: Core, signaller: Signaller) -> None:
        self._config, self._frame, self._core, self._signaller = config, frame, core, signaller

    def report(self, now_s: float, link: ShoreLink) -> reports.ShipReport:
        core, vessel = self._core, self._core.passage.vessel
        fix, order, decided = core.supervisor.beat.fix, core.supervisor.last_order, core.decided
        waters = core.rules.waters
        lat_deg, lon_deg = self._place(fix.position) if fix else (None, None)
        north = self._frame.north_at(fix.position) if fix else 0.0
        ordered = order.heading if order else None
        return reports.ShipReport(
            version=1,
            mmsi=vessel.mmsi,
            boot_id=link.boot_id,
            run_id=RUN_ID,
            sequence=link.gate.next_report(now_s),
            time_s=now_s,
            name=vessel.name,
            length_m=vessel.hull.length_m,
            beam_m=vessel.hull.beam_m,
            cruising_speed_mps=vessel.speed_mps,
            mode=core.supervisor.engagement.mode.value,
            rule_set=waters.rules if waters else self._config.rules,
            region=waters.region[:MAX_TEXT] if waters and waters.region else None,
            poor_visibility=core.supervisor.beat.poor_visibility,
            blue_sign=bool(core.rules.blue_sign),
            signals_relayed=self._signaller.relayed,
            last_sound=self._signaller.last_sound(now_s),
            waits=wait.text[:500] if (wait := core.supervisor.waits.wait) else None,
            task=str(doing)[:MAX_TEXT] if (doing := core.mission.doing) else None,
            way=self._way(),
            has_throttle=core.supervisor.has_throttle,
            station_key=link.gate.station_key,
            takes_proceed=link.gate.takes_proceed,
            opening=self.opening(now_s),
            planner=self._config.planner,
            lat_deg=lat_deg,
            lon_deg=lon_deg,
            heading_deg=compass_deg(fix.heading - north) if fix else None,
            speed_mps=round(fix.speed_mps, 2) if fix else None,
            order_heading_deg=None if ordered is None else compass_deg(ordered - north),
            order_speed_mps=round(order.speed_mps, 2) if order else None,
            speed_limit_mps=core.supervisor.speed_limit_mps,
            takes=[each for each in link.gate.takes if each != "limit_speed" or core.supervisor.has_throttle],
            cannot_engage=[reason[:MAX_TEXT] for reason in core.supervisor.refusals().values()],
            passage_id=link.passage.passage_id if link.passage else "none",
            plan=self._plan(now_s, decided) if decided else None,
            encounters=self._encounters(now_s, decided) if decided else [],
            targets=self._targets(now_s, decided) if decided else [],
            obstacles=self._obstacles(now_s, decided) if decided else [],
            alarms=[
                reports.ReportedAlarm(
                    name=alarm.name, level=alarm.level.value, text=alarm.text[:500], raised_s=alarm.time_s
                )
                for alarm in core.supervisor.panel.active.values()
            ],
        )

    def opening(self, now_s: float) -> reports.ReportedOpening | None:
        if not (opens := opening(self._core.mission, now_s)):
            return None
        digest = hashlib.sha256(repr(opens.key).encode()).hexdigest()[:20]
        return reports.ReportedOpening(id=digest, text=opens.words[:MAX_TEXT])

    def _way(self) -> reports.ReportedWay | None:
        way = way_ahead(self._core.mission, self._core.supervisor.waits.wait)
        if way == WayAhead():
            return None
        return reports.ReportedWay(
            green=list(way.green[: reports.MAX_LIGHTS]),
            red=list(way.red[: reports.MAX_LIGHTS]),
            waits=way.waits and way.waits[:MAX_TEXT],
            waits_before=self._place(way.waits_before) if way.waits_before else None,
        )

    def _plan(self, now_s: float, decided: Decided) -> reports.ReportedPlan:
        track = decided.plan.track
        track = track.at(np.linspace(now_s, track.times[-1], PLAN_POINTS))
        lat_deg, lon_deg = zip(*(self._place(track.position(k)) for k in range(PLAN_POINTS)), strict=True)
        age_s = now_s - float(decided.situation.times[0])
        return reports.ReportedPlan(
            after_s=(track.times - now_s).round(1).tolist(),
            lat_deg=list(lat_deg),
            lon_deg=list(lon_deg),
            source=decided.source.value,
            risk=self._risk(age_s, decided.risk) if decided.risk else None,
        )

    def _risk(self, age_s: float, risk: Spending) -> reports.ReportedRisk:
        ellipses = [
            reports.ReportedEllipse(
                at=self._place(centre := Point(each.east_m, each.north_m)),
                heading_deg=compass_deg(each.heading - self._frame.north_at(centre)),
                along_m=round(each.along_m, 2),
                across_m=round(each.across_m, 2),
                own=own,
            )
            for own, along_track in ((True, risk.own), (False, risk.silent))
            for each in along_track
            if each.after_s > age_s
        ]
        shown = ellipses[: reports.MAX_ELLIPSES]
        return reports.ReportedRisk(budget=risk.budget, spent=risk.total, ellipses=shown)

    def _encounters(self, now_s: float, decided: Decided) -> list[reports.ReportedEncounter]:
        met = [(ship, ship.duty) for ship in decided.situation.neighbours if ship.duty and not ship.obstacle]
        return [self._encounter(now_s, decided, ship, duty) for ship, duty in met[:MAX_SHIPS]]

    def _encounter(
        self, now_s: float, decided: Decided, ship: Neighbour, duty: Duty
    ) -> reports.ReportedEncounter:
        core, own = self._core, self._core.passage.vessel.hull
        closest = closest_approach(decided.plan.track, own, ship.track, ship.hull, now_s)
        return reports.ReportedEncounter.of(
            duty,
            other=ship.mmsi,
            other_name=core.tracker.picture.name_of(ship.mmsi),
            text=core.rules.in_words(ship.mmsi, duty, now_s)[:500],
            closest_in_s=round(closest.time_s - now_s, 1),
            clearance_m=round(closest.clearance_m, 2),
            closest_at=self._place(closest.midway),
            negotiation=self._negotiation(now_s, decided, ship.mmsi, duty),
            rounds=decided.rounds,
            awaits_room=decided.awaits_room_from(ship, closest),
        )

    def _negotiation(
        self, now_s: float, decided: Decided, other: int, duty: Duty
    ) -> Literal["agreed", "negotiating", "disputed", "silent", "advice"]:
        if not self._core.supervisor.steering:
            return "advice"
        heard = self._core.tracker.picture.peers(now_s).get(other)
        if heard is None or now_s > heard.time_s + heard.intention.next_cycle_in_s + OVERDUE_S:
            return "silent"
        theirs = heard.intention.duties.get(self._config.vessel.mmsi)
        if theirs and not duty.agrees_with(theirs.mirrored()):
            return "disputed"
        return "agreed" if theirs and decided.settled and heard.intention.settled else "negotiating"

    def _targets(self, now_s: float, decided: Decided) -> list[reports.ReportedTarget]:
        situation = decided.situation
        silent = sorted(
            (ship for ship in situation.each_once if not (ship.cooperates or ship.obstacle)),
            key=lambda ship: (ship.duty is None, math.dist(ship.track.position(0), situation.fix.position)),
        )
        return [self._target(now_s, ship) for ship in silent[: reports.MAX_TARGETS]]

    def _target(self, now_s: float, ship: Neighbour) -> reports.ReportedTarget:
        next_second = ship.track.at(np.array([now_s, now_s + 1]))
        here, there = next_second.position(0), next_second.position(1)
        lat_deg, lon_deg = self._place(here)
        return reports.ReportedTarget(
            mmsi=ship.mmsi,
            name=self._core.tracker.picture.name_of(ship.mmsi),
            lat_deg=lat_deg,
            lon_deg=lon_deg,
            heading_deg=compass_deg(float(next_second.heading[0]) - self._frame.north_at(here)),
            speed_mps=round(math.dist(here, there), 2),
            length_m=ship.hull.length_m,
            beam_m=ship.hull.beam_m,
            age_s=round(max(0.0, ship.age_s + now_s - float(ship.track.times[0])), 1),
            blue_sign=self._core.tracker.picture.shows_blue_sign(ship.mmsi),
        )

    def _obstacles(self, now_s: float, decided: Decided) -> list[reports.ReportedObstacle]:
        situation = decided.situation
        seen = sorted(
            (each for each in situation.neighbours if each.obstacle),
            key=lambda each: math.dist(each.track.position(0), situation.fix.position),
        )
        return [self._obstacle(now_s, each) for each in seen[: reports.MAX_OBSTACLES]]

    def _obstacle(self, now_s: float, obstacle: Neighbour) -> reports.ReportedObstacle:
        next_second = obstacle.track.at(np.array([now_s, now_s + 1]))
        here, there = next_second.position(0), next_second.position(1)
        (lat_deg, lon_deg), north = self._place(here), self._frame.north_at(here)
        return reports.ReportedObstacle(
            lat_deg=lat_deg,
            lon_deg=lon_deg,
            heading_deg=compass_deg(float(next_second.heading[0]) - north),
            length_m=round(obstacle.hull.length_m, 2),
            beam_m=round(obstacle.hull.beam_m, 2),
            course_deg=compass_deg(math.atan2(there[0] - here[0], there[1] - here[1]) - north),
            speed_mps=round(math.dist(here, there), 2),
        )

    def _place(self, point: Point) -> reports.Place:
        lat_deg, lon_deg = self._frame.to_wgs84(point)
        return round(lat_deg, 7), round(lon_deg, 7)
