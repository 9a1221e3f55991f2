"""Reading the configuration again under way: what may change, and the new passage if the route has."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, Routed
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.placing import load_ship
from vaarweg.onboard.assembly.parts import passage_of

PASSAGE = {*Routed.model_fields, *Charted.model_fields}
RELOADED: Any = dict.fromkeys(
    ("log_level", "poor_visibility", "mqtt", "shore", "ais", "sources", *PASSAGE), True
) | {"recorder": {"quota_mb"}}


@dataclass(frozen=True)
class Reloaded:
    config: ShipConfig
    passage: Passage | None  # None when it is the same


def reloaded(path: Path, old: ShipConfig) -> Reloaded:
    """It can take seconds, so call it in a thread. Raises InputError."""
    new = load_ship(path, old.origin)
    before, after = (config.model_dump(exclude=RELOADED) for config in (old, new))
    if changed := [key for key in before if before[key] != after[key]]:
        raise InputError(f"{', '.join(changed)}: can change only with a restart.")
    same_passage = all(getattr(old, key) == getattr(new, key) for key in PASSAGE)
    return Reloaded(new, None if same_passage else passage_of(new))
