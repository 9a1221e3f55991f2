"""Reading the configuration again under way: what may change, and the new passage if the route has."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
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
from vaarweg.onboard.events import Reply

ROUTE_AGAIN_S, LOOK_FOR_FIX_S = 30.0, 0.2
NOT_RELOADED = "Not reloaded, the old configuration stays."
PASSAGE = {*Routed.model_fields, *Charted.model_fields}
RELOADED: Any = dict.fromkeys(
    ("log_level", "poor_visibility", "mqtt", "shore", "ais", "sources", *PASSAGE), True
) | {"recorder": {"quota_mb"}}


log = logging.getLogger(__name__)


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


class Reloader:
    """When asked, and by itself until a ship with a destination has its route."""

    def __init__(
        self,
        path: Path,
        config: Callable[[], ShipConfig],
        here: Callable[[], Start | None],
        take_over: Callable[[Reloaded], str],
    ) -> None:
        """`take_over` raises InputError to refuse."""
        self._path, self._config, self._here, self._take_over = path, config, here, take_over
        self._asked = asyncio.Event()
        self._routed_from: Start | None = None
        self.count = 0
        self.last: Reply | None = None

    def ask(self) -> None:
        self._asked.set()

    @property
    def why_no_route(self) -> str | None:
        return (
            self.last.text.removeprefix(NOT_RELOADED).strip(" .") if self.last and self._lacks_route else None
        )

    async def run(self) -> None:
        while True:
            if not self._lacks_route:
                await self._asked.wait()
            elif self.count or not self._here():  # the ship may have been moved since the last try
                with suppress(TimeoutError):
                    await asyncio.wait_for(
                        self._asked.wait(), ROUTE_AGAIN_S if self.count else LOOK_FOR_FIX_S
                    )
            if self._asked.is_set() or self._here():
                self._asked.clear()
                self.last = await self._reload()
                self.count += 1

    @property
    def _lacks_route(self) -> bool:
        return self._config().destination is not None and self._config().route is None

    async def _reload(self) -> Reply:
        try:
            loaded = await asyncio.to_thread(
                reloaded, self._path, self._config(), self._routed_from, self._here()
            )
            text, self._routed_from = self._take_over(loaded), loaded.start
        except Exception as error:  # whatever is wrong with a file, the ship sails on with the old one
            log.error("%s %s", NOT_RELOADED, error, exc_info=not isinstance(error, InputError))
            return Reply(False, f"{NOT_RELOADED} {error}")
        log.info("%s", text := f"Reloaded {self._path}. {text}".strip())
        return Reply(True, text)
