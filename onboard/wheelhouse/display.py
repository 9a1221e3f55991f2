"""What all screens share: one view for each beat, one sheet of the chart, and the way to command."""

import asyncio
import logging
import math
import secrets
import time
from collections.abc import Callable

from pydantic import BaseModel, Field

from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Action, Command, Mode, Reply
from vaarweg.onboard.wheelhouse.chart import Square
from vaarweg.onboard.wheelhouse.view import Viewer

LEAST_APART_S = 0.15  # on the wall's clock, since the demo's beats come faster
FRESH_S = 3.0

log = logging.getLogger(__name__)


class ScreenCommand(BaseModel, extra="forbid"):
    action: Action
    seen: str = Field(default="", max_length=40)  # the id of the view on the screen
    opens: str = Field(default="", max_length=40)  # the id of what to proceed through


class Display:
    """A screen asks for each view, so a slow one only misses some. With no screen, none is made."""

    def __init__(
        self, core: Core, viewer: Viewer, clock: Callable[[], float], obey: Callable[[Command], Reply]
    ) -> None:
        self._core, self._viewer, self._clock, self._obey = core, viewer, clock, obey
        self._beaten = asyncio.Event()
        self._view: bytes | None = None
        self._made_s = -math.inf
        self._fresh: dict[str, float] = {}  # when each view was made, since the mode last changed
        self._mode = Mode.ADVISORY
        self._square: tuple[str, Square] | None = None
        self._sheet: asyncio.Task[str] | None = None

    def beat(self) -> None:
        """After each order. A daemon that gives none must not look alive."""
        self._note_mode()
        if time.monotonic() - self._made_s >= LEAST_APART_S:
            beaten, self._beaten, self._view = self._beaten, asyncio.Event(), None
            beaten.set()

    async def next_view(self) -> bytes:
        await self._beaten.wait()
        if self._view is None:
            self._note_mode()
            self._made_s = now_s = time.monotonic()
            view = self._viewer.view(self._clock())
            view.id, view.sheet = secrets.token_hex(8), None if view.no_chart else self._sheet_id()
            self._fresh = {key: s for key, s in self._fresh.items() if now_s - s < FRESH_S} | {view.id: now_s}
            self._view = view.model_dump_json().encode()
        return self._view

    async def sheet(self) -> str | None:
        if self._square is None:
            return None
        if self._sheet is None:
            square, with_route = self._square[1], self._core.mission.knows_the_way
            drawn = asyncio.to_thread(lambda: square.sheet(with_route).model_dump_json())
            self._sheet = asyncio.create_task(drawn)
        return await asyncio.shield(self._sheet)

    def is_urgent(self, action: Action) -> bool:
        """Whether it would stop the ship or hand it back, which no limit on requests may hinder."""
        mode = self._core.supervisor.engagement.mode
        return (
            mode is not Mode.ADVISORY
            if action is Action.DISENGAGE
            else (action, mode) == (Action.STOP, Mode.ENGAGED)
        )

    def command(self, asked: ScreenCommand, screen: str) -> Reply:
        reply = self._refusal(asked) or self._obey(Command(self._clock(), asked.action))
        self._note_mode()
        log.info("From %s: %s. %s", screen, asked.action, reply.text)
        return reply

    def _refusal(self, asked: ScreenCommand) -> Reply | None:
        """To stop or to take the helm is never too late. The rest was meant for what the screen showed."""
        if asked.action in (Action.STOP, Action.DISENGAGE):
            return None
        self._note_mode()
        if time.monotonic() - self._fresh.get(asked.seen, -math.inf) > FRESH_S:
            return Reply(False, "The screen was out of date. Look again.")
        if asked.action is Action.PROCEED:
            proceeding = self._viewer.proceeding(self._clock())
            if proceeding is None or proceeding.id != asked.opens:
                return Reply(False, "The ship no longer waits for that green. Look again.")
        return None

    def _note_mode(self) -> None:
        if (mode := self._core.supervisor.engagement.mode) is not self._mode:
            self._mode, self._fresh = mode, {}

    def _sheet_id(self) -> str | None:
        passage, fix = self._core.passage, self._core.supervisor.beat.fix
        if fix and not (self._square and self._square[1].serves(passage, fix.position)):
            self._square, self._sheet = (secrets.token_hex(8), Square(passage, fix.position)), None
        return self._square[0] if self._square else None
