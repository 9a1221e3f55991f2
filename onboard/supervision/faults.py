"""What the equipment and the mission report, as faults and as conditions for an alarm."""

from collections.abc import Iterable
from typing import TypeVar

from vaarweg.nautical.structures import title_of
from vaarweg.onboard.events import Beat
from vaarweg.onboard.missions.route import Mission
from vaarweg.onboard.supervision.engagement import Fault

Key = TypeVar("Key")


def standing(reasons: Iterable[tuple[Key, object]]) -> dict[Key, str]:
    """Those whose reason is a text. Of two for one key, the later counts."""
    return {key: reason for key, reason in reasons if isinstance(reason, str) and reason}


def of_the_mission(mission: Mission) -> dict[Fault, str]:
    lock, has_route = mission.lock_for_skipper, mission.knows_the_way or mission.lost
    return standing((
        (Fault.LEADER, mission.lost),
        (Fault.ROUTE, not has_route and "there is no route to the destination yet"),
        (Fault.ROUTE, mission.advises_only),
        (Fault.LOCK, lock and f"{title_of(lock)} is near, and this ship is steered through locks by hand"),
        (Fault.ARRIVED, mission.arrived and "the route has ended"),
    ))  # fmt: skip


def cautions(beat: Beat) -> dict[str, str]:
    """Of equipment without which the ship can sail on."""
    return standing((
        ("radar", beat.radar_doubt),
        ("broker", beat.broker_fault),
        ("signals", beat.relay_fault and f"the relay is lost ({beat.relay_fault})"),
        ("recorder", beat.recorder_fault),
        ("clock", beat.clock_fault),
        ("alarm_output", beat.alarm_output_fault),
    ))  # fmt: skip
