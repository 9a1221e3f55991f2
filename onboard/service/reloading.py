"""Reading the configuration again under way: what may change, and the new passage if the route has."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, Routed
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.passage import Passage
from vaarweg.onboard.assembly.destination import Start, load_routed
from vaarweg.onboard.assembly.parts import passage_of

PASSAGE = {*Routed.model_fields, *Charted.model_fields}
RELOADED: Any = dict.fromkeys(
    ("log_level", "poor_visibility", "mqtt", "shore", "ais", "sources", *PASSAGE), True
) | {"recorder": {"quota_mb"}}


@dataclass(frozen=True)
class Reloaded:
    config: ShipConfig
    passage: Passage | None  # None when it is the same
    start: Start | None  # from which the route to a destination was found


def reloaded(path: Path, old: ShipConfig, start: Start | None = None, here: Start | None = None) -> Reloaded:
    """It can take seconds, so call it in a thread. Raises InputError.

    The same destination keeps its route from the `start`. A new one gets a route from `here`.
    """
    document = read(path)
    goal = document.get("destination") if isinstance(document, dict) else None
    if not (start and validate({"destination": goal}, Routed, str(path)).destination == old.destination):
        start = here
    new = load_routed(path, old.origin, start)
    if new.destination and new.route is None:
        raise InputError("destination: there is no position to find the route from.")
    before, after = (config.model_dump(exclude=RELOADED) for config in (old, new))
    if changed := [key for key in before if before[key] != after[key]]:
        raise InputError(f"{', '.join(changed)}: can change only with a restart.")
    same_passage = all(getattr(old, key) == getattr(new, key) for key in PASSAGE)
    return Reloaded(new, None if same_passage else passage_of(new), start if new.destination else None)
