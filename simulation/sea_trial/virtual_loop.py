"""An event loop whose clock stands still while there is work, and otherwise jumps to the next timer."""

import asyncio
import selectors
from collections.abc import Callable
from time import monotonic
from typing import Any

LOOK_AGAIN_S = 0.02  # in real time, as is the next
LONGEST_HOLD_S = 120.0  # then the clock goes on, so that work that hangs still times out


class VirtualLoop(asyncio.SelectorEventLoop):
    """It waits for its own threads. Set `held` to a test for other work outside the loop."""

    def __init__(self) -> None:
        self.held: Callable[[], bool] = lambda: False
        self._now_s = 0.0
        self._in_threads = 0
        self._held_since_s: float | None = None
        super().__init__(_JumpingSelector(self._jump))

    def time(self) -> float:
        return self._now_s

    def run_in_executor(self, executor: Any, func: Any, *args: Any) -> asyncio.Future[Any]:  # type: ignore[override]
        future = super().run_in_executor(executor, func, *args)
        self._in_threads += 1
        future.add_done_callback(self._back_from_thread)
        return future

    def _back_from_thread(self, _: object) -> None:
        self._in_threads -= 1

    def _jump(self, by_s: float) -> bool:
        if self._in_threads or self.held():
            self._held_since_s = self._held_since_s or monotonic()
            if monotonic() - self._held_since_s < LONGEST_HOLD_S:
                return False
        else:
            self._held_since_s = None
        self._now_s += by_s
        return True


class _JumpingSelector(selectors.DefaultSelector):
    def __init__(self, jump: Callable[[float], bool]) -> None:
        super().__init__()
        self._jump = jump

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        ready = super().select(0)
        if ready or timeout == 0 or (timeout is not None and self._jump(timeout)):
            return ready
        return super().select(LOOK_AGAIN_S)
