"""These tests run several at a time, because a daemon under way needs little of the processor.

One that is starting takes a whole core. So they start in turn, which leaves a core to those that sail.
"""

import asyncio
import fcntl
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path

from vaarweg.simulation.desk.daemon_process import DaemonProcess


@contextmanager
def turn():
    """Across all of pytest's workers."""
    with Path(__file__).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@asynccontextmanager
async def awaited_turn():
    """The desk goes on speaking to the daemons that already run."""
    with Path(__file__).open() as lock:
        await asyncio.to_thread(fcntl.flock, lock, fcntl.LOCK_EX)
        yield


@asynccontextmanager
async def running(path, environment=None):
    """A daemon whose planner has started."""
    async with AsyncExitStack() as stack:
        async with awaited_turn():
            daemon = await stack.enter_async_context(DaemonProcess(path, environment))
            await daemon.until(lambda now: "the planner is starting" not in now.cannot_engage)
        try:
            yield daemon
        except Exception as error:  # a time-out says nothing by itself
            error.add_note(f"{daemon.log}:\n{daemon.log.read_text()}")
            raise
