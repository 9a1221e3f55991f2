"""Fuzzes each parser with Atheris, from valid samples. It exits with 1 if it finds anything.

    pip install atheris
    python scripts/fuzz.py --seconds 30 [TARGET ...]

A finding is an error other than the parser's stated refusal, a warning, an accepted value that is not sound,
or a slow input. The first of each kind is kept in out/fuzz/TARGET/, beside the corpus for the next run.
"""

import argparse
import os
import random
import sys
import time
import traceback
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

ROOT = Path(__file__).resolve().parents[1]
MAX_BYTES = 8000  # in the corpus, which long inputs would slow down. They get a share of the time instead
STRETCHES, STRETCHING_SHARE = (8000, 32_000), 0.2
MOST_GROWTH, NOTICED_S = 10, 0.1  # in time, from the one stretch to the other
SLOW_S = 2.0  # of the processor, for one input, with the instrumentation
HANGS_S = 120

sys.path.insert(0, str(ROOT))
os.environ["PROJ_NETWORK"] = "OFF"  # an input can name any coordinate system
with atheris.instrument_imports(include=["vaarweg"], enable_loader_override=False):
    from tests.fuzzing.mutations import mutated, stretched
    from tests.fuzzing.targets import SAMPLES, TARGETS


class Run:
    """Goes on after a finding, where libFuzzer would stop."""

    def __init__(self, name: str, seconds: float, seed: int, folder: Path) -> None:
        self._name, self._seconds, self._folder = name, seconds, folder
        self._executions, self._slowest_s, self._stretching_s = 0, 0.0, 0.0
        self._chance = random.Random(seed)
        self._findings: set[str] = set()

    def execute(self, data: bytes) -> None:
        self._timed(data)
        if self._stretching_s < STRETCHING_SHARE * time.process_time():
            short, long = stretched(data, self._chance, STRETCHES)
            short_s, long_s = self._timed(short), self._timed(long)
            self._stretching_s += short_s + long_s
            if max(NOTICED_S, MOST_GROWTH * short_s) < long_s and MOST_GROWTH * short_s < self._timed(long):
                self._keep("quadratic", long)
        if (spent_s := time.process_time()) > self._seconds:
            figures = f"{self._executions:>10,} {spent_s:>7.0f} {self._slowest_s:>9.2f}"
            print(f"{self._name:<17} {figures}  {', '.join(sorted(self._findings)) or 'none'}", flush=True)
            os._exit(bool(self._findings))

    def _timed(self, data: bytes) -> float:
        began_s = time.process_time()
        try:
            TARGETS[self._name](data)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = [each for each in frames if "/lib/python" not in each.filename][-1]
            self._keep(f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}", data)
        taken_s = time.process_time() - began_s
        self._executions, self._slowest_s = self._executions + 1, max(self._slowest_s, taken_s)
        if taken_s > SLOW_S:
            self._keep("slow", data)
        return taken_s

    def _keep(self, kind: str, data: bytes) -> None:
        if kind not in self._findings:
            self._findings.add(kind)
            (self._folder / kind).write_bytes(data)


def fuzz(name: str, seconds: float, seed: int, folder: Path) -> None:
    """Ends the process."""

    def mutate(data: bytes, max_bytes: int, number: int) -> bytes:
        chance = random.Random(number)
        if chance.random() < 0.3:  # without this the corpus drifts into inputs that are refused at once
            data = chance.choice(SAMPLES[name])
        if chance.random() < 0.5:
            return mutated(data, chance)[:max_bytes]
        return atheris.Mutate(data, min(max_bytes, len(data) + 200))

    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, sample in enumerate(SAMPLES[name]):
        (corpus / f"sample-{number}").write_bytes(sample)
    os.dup2(os.open(folder / "libfuzzer.log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
    warnings.simplefilter("error")
    options = {
        "seed": seed,
        "max_len": MAX_BYTES,
        "len_control": 0,
        "timeout": HANGS_S,
        "artifact_prefix": f"{folder}/",
    }
    arguments = [sys.argv[0], str(corpus), *(f"-{key}={value}" for key, value in options.items())]
    atheris.Setup(arguments, Run(name, seconds, seed, folder).execute, custom_mutator=mutate)
    atheris.Fuzz()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"all, or some of: {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=float, default=30, help="of processor time, for each target")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=ROOT / "out/fuzz")
    asked = parser.parse_args()
    if unknown := set(asked.targets) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}. Choose from: {', '.join(TARGETS)}")
    print("target            executions seconds slowest_s  findings", flush=True)
    statuses = []
    for name in asked.targets or TARGETS:
        folder = asked.out.resolve() / name
        with TemporaryDirectory() as scratch:
            if (child := os.fork()) == 0:  # libFuzzer runs once in a process
                os.chdir(scratch)
                fuzz(name, asked.seconds, asked.seed, folder)
            statuses.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        if statuses[-1] not in (0, 1):
            print(f"{name:<17} crashed or hung: see {folder / 'libfuzzer.log'}", flush=True)
    return any(statuses)


if __name__ == "__main__":
    sys.exit(main())
