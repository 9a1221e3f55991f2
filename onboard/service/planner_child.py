"""The worker process. It answers pickled requests on its standard input until that closes."""

import os
import pickle
import struct
import sys
from dataclasses import replace
from typing import Any, BinaryIO

from vaarweg.onboard.assembly.worker_plugins import WorkerPlugins
from vaarweg.onboard.events import PlanRequest

LENGTH = struct.Struct("!I")


def framed(value: object) -> bytes:
    data = pickle.dumps(value)
    return LENGTH.pack(len(data)) + data


def _read(pipe: BinaryIO) -> Any:
    header = pipe.read(LENGTH.size)
    return pickle.loads(pipe.read(LENGTH.unpack(header)[0])) if header else None


def main() -> None:
    os.nice(5)  # orders come before plans
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints goes to the log, not into an answer
    named: WorkerPlugins = _read(sys.stdin.buffer)
    worker = named.load()
    passage: Any = None  # the last that came with a request
    reply: object = "ready"
    while True:
        answers.write(framed(reply))
        answers.flush()
        if (request := _read(sys.stdin.buffer)) is None:
            return
        if isinstance(request, PlanRequest):
            passage = request.situation.passage or passage
            request = replace(request, situation=replace(request.situation, passage=passage))
        reply = worker.answer(request, time_s=0.0)


if __name__ == "__main__":
    main()
