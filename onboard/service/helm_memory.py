"""Remembers on disk that Vaarweg steers, so that the next start can say that it no longer does."""

import logging
import os
import queue
import threading
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from vaarweg.interfaces.connections.connection import reason_for

RETRY_S = 5.0
WAS_STEERING = "Vaarweg ended while it was steering, and has restarted in advisory mode"
MAY_HAVE_STEERED = "Vaarweg has restarted in advisory mode, and cannot tell whether it was steering"

log = logging.getLogger(__name__)


class HelmState(BaseModel):
    version: Literal[1]
    steering: bool  # or nobody has yet been told that it was


class HelmMemory:
    """It writes in its own thread, so that the disk never delays an order."""

    def __init__(self, folder: Path, mmsi: int) -> None:
        self._path = folder / f"helm-{mmsi}.json"
        self._restarted = self._read()
        self._steering = self._restarted is not None
        self.fault: str | None = None
        self._changes: queue.SimpleQueue[bool | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write_changes, name="helm memory", daemon=True)

    def take_restart(self) -> str | None:
        """The reason for an alarm about the last run. It is given once."""
        reason, self._restarted = self._restarted, None
        return reason

    def note(self, steering: bool) -> None:
        if steering != self._steering:
            self._steering = steering
            self._changes.put(steering)
            if self._thread.ident is None:
                self._thread.start()

    def close(self, within_s: float = 1.0) -> None:
        self._changes.put(None)
        if self._thread.is_alive():
            self._thread.join(within_s)

    def _read(self) -> str | None:
        try:
            return WAS_STEERING if HelmState.model_validate_json(self._path.read_bytes()).steering else None
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValidationError):
            log.warning("%s cannot be read. An acknowledgement writes it afresh.", self._path)
            return MAY_HAVE_STEERED

    def _write_changes(self) -> None:
        steering = self._changes.get()
        while steering is not None:
            try:
                self._write(steering)
                self.fault = None
            except OSError as error:
                self.fault = f"{self._path} cannot be written ({reason_for(error)})"
            try:
                steering = self._changes.get(timeout=RETRY_S if self.fault else None)
            except queue.Empty:
                continue

    def _write(self, steering: bool) -> None:
        """Whenever the power fails, the file is the old one or the new one."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        new = self._path.with_suffix(".new")
        with new.open("w", encoding="utf-8") as file:
            file.write(HelmState(version=1, steering=steering).model_dump_json())
            file.flush()
            os.fsync(file.fileno())
        new.replace(self._path)
        folder = os.open(self._path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
