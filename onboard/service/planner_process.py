"""Runs the worker in a process that can be killed. No solver keeps a deadline by itself."""

import asyncio
import logging
import math
import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.passage import Passage
from vaarweg.onboard.assembly.parts import worker_plugins_of
from vaarweg.onboard.events import Answer, Failed, PlanRequest, Request
from vaarweg.onboard.service import planner_child
from vaarweg.onboard.service.clock import Clock
from vaarweg.onboard.service.planner_child import LENGTH, framed

START_WITHIN_S = 60.0
KILLED_AFTER_S = 1.0  # past its deadline: starting again takes longer than waiting for a late answer
RESTART_AFTER_S = 0.5

log = logging.getLogger(__name__)


class PlannerProcess:
    """The core takes the fallback at a request's deadline. This makes sure that the next can be served."""

    def __init__(self, config: ShipConfig, clock: Clock, on_answer: Callable[[Answer], object]) -> None:
        self._plugins = worker_plugins_of(config, config.planner)
        self._clock, self._on_answer = clock, on_answer
        self._next: Request | None = None
        self._asked = asyncio.Event()
        self._busy_until_s = -math.inf
        self._passage_sent: Passage | None = None
        self._changing = False
        self._logged: set[str] = set()
        self.ready = False
        self.pid: int | None = None

    @property
    def busy(self) -> bool:
        """With starting or ending a process, or with a request that can still be answered in time."""
        return self._changing or self._clock() < self._busy_until_s

    def ask(self, request: Request) -> None:
        """It replaces any that is still waiting, because the core has only one open at a time."""
        self._next, self._busy_until_s = request, request.deadline_s
        self._asked.set()

    async def run(self) -> None:
        while True:
            self._changing = True
            child = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", planner_child.__name__),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                process_group=0,  # a terminal's signals are for the daemon, which ends the child itself
            )
            self.pid, self._passage_sent = child.pid, None
            try:
                await _exchange(child, self._plugins, START_WITHIN_S)
                self.ready, self._changing = True, False
                await self._serve(child)
            except (OSError, asyncio.IncompleteReadError) as error:
                what = "hangs" if isinstance(error, TimeoutError) else "has died"
                log.warning("The planner %s. Starting it again.", what)
            finally:
                self.ready, self._changing = False, True
                if child.returncode is None:
                    child.kill()
                await child.communicate()
                self._changing, self._busy_until_s = False, -math.inf
            await asyncio.sleep(RESTART_AFTER_S)

    async def _serve(self, child: asyncio.subprocess.Process) -> None:
        while child.returncode is None:
            try:  # with a timeout, to notice a dead process while there is nothing to ask
                async with asyncio.timeout(RESTART_AFTER_S):
                    await self._asked.wait()
            except TimeoutError:
                continue
            self._asked.clear()
            request, self._next = self._next, None
            if request and (left_s := request.deadline_s - self._clock()) > 0:
                try:
                    answer = await _exchange(
                        child, self._without_known_passage(request), left_s + KILLED_AFTER_S
                    )
                except (OSError, asyncio.IncompleteReadError):
                    self._on_answer(Failed(self._clock(), request.number, "its process stopped"))
                    raise
                if isinstance(answer, Failed) and answer.error and answer.error not in self._logged:
                    self._logged.add(answer.error)
                    log.error("%s: %s", answer.error, answer.reason)
                if self._next is None:
                    self._busy_until_s = -math.inf
                self._on_answer(replace(answer, time_s=self._clock()))
        raise BrokenPipeError

    def _without_known_passage(self, request: Request) -> Request:
        """The passage is by far the largest part, so the child keeps the last that it was sent."""
        if not isinstance(request, PlanRequest):
            return request
        if request.situation.passage is self._passage_sent:
            return replace(request, situation=replace(request.situation, passage=cast(Any, None)))
        self._passage_sent = request.situation.passage
        return request


async def _exchange(child: asyncio.subprocess.Process, message: object, within_s: float) -> Any:
    assert child.stdin is not None and child.stdout is not None
    async with asyncio.timeout(within_s):
        child.stdin.write(framed(message))
        await child.stdin.drain()
        (size,) = LENGTH.unpack(await child.stdout.readexactly(LENGTH.size))
        return pickle.loads(await child.stdout.readexactly(size))
