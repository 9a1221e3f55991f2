"""A campaign's files. Each is written whole or not at all, so it can be stopped at any moment."""

import json
import shlex
from collections import Counter
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from vaarweg.config.errors import InputError
from vaarweg.simulation.campaign.provenance import code_of, digest, fingerprint
from vaarweg.simulation.campaign.scoring import Score
from vaarweg.simulation.campaign.set_up import SetUp
from vaarweg.simulation.results.files import make_folder, write_whole


class Identity(BaseModel):
    """campaign.json. The seeds and planners are not in it, so more of either can be added."""

    version: Literal[1] = 1
    software: str
    vessel: dict[str, Any]
    rules: str
    waterway: str  # "generated", or a digest of the ship's own waters
    kinds: list[str]
    scale: float
    conditions: dict[str, Any]
    digest: str  # of the whole set-up

    @classmethod
    def of(cls, set_up: SetUp) -> "Identity":
        return cls(
            software=fingerprint(),
            vessel=set_up.vessel.model_dump(mode="json", exclude_defaults=True),
            rules=set_up.regime.rules,
            waterway=digest(set_up.waters.model_dump_json()) if set_up.waters else "generated",
            kinds=list(set_up.kinds),
            scale=set_up.scale,
            conditions=set_up.conditions.model_dump(mode="json"),
            digest=digest(set_up.model_dump_json()),
        )


class Folder:
    def __init__(self, path: Path, set_up: SetUp) -> None:
        """Raises InputError if it holds another campaign."""
        self.path, self.identity = path, Identity.of(set_up)
        self._marker, self.code_of = path / "campaign.json", cache(partial(code_of, set_up))
        self.outdated: Counter[str] = Counter()  # by planner: the scores that other code has left
        make_folder(path)
        if self._marker.exists():
            self._refuse_another()
        elif any(path.glob("scores/*")):
            raise InputError(f"{self._marker}: is missing, so these runs are unknown. Choose another --out.")

    def score(self, seed: int, planner: str) -> Score | None:
        """None also if a power cut has damaged it, or other code made it. The run is then sailed again."""
        code = self.code_of(planner)
        try:
            kept = Score.model_validate_json(self._score_path(seed, planner).read_bytes())
        except (OSError, ValidationError):
            return None
        if (kept.code, kept.seed, kept.planner) == (code, seed, planner):
            return kept
        self.outdated[planner] += 1
        return None

    def keep(self, scenario: str, score: Score, report: str | None = None) -> None:
        """The first run claims the folder, so a set-up that was refused leaves it free."""
        if score.code != self.code_of(score.planner):
            raise InputError(
                f"--planner {score.planner}: seed {score.seed} was sailed by other code than the campaign "
                "began with. Install the same on every worker, and give the same command again."
            )
        if self._marker.exists():
            self._refuse_another()
        else:
            write_whole(self._marker, self.identity.model_dump_json(indent=2) + "\n")
        _write(self._scenario_path(score.seed), scenario)
        if report:
            _write(self._report_path(score), report)
        else:
            self._report_path(score).unlink(missing_ok=True)  # it would be of an earlier run
        _write(self._score_path(score.seed, score.planner), score.model_dump_json() + "\n")

    def command(self, score: Score) -> str:
        """The command that sails this run again, with a report."""
        scenario, out = self._scenario_path(score.seed), self.path / "again" / f"{score.seed}-{score.planner}"
        options = "--planner", score.planner, "--out", str(out)
        return shlex.join(["vaarweg", "simulate", str(scenario), *options])

    def report(self, score: Score) -> str | None:
        """Its place within the folder, if it was kept."""
        path = self._report_path(score)
        return path.relative_to(self.path).as_posix() if path.is_file() else None

    def _report_path(self, score: Score) -> Path:
        return self.path / "reports" / f"{score.seed}-{score.planner}.html"

    def _scenario_path(self, seed: int) -> Path:
        return self.path / "scenarios" / f"{seed}.toml"

    def _score_path(self, seed: int, planner: str) -> Path:
        return self.path / "scores" / f"{seed}-{planner}.json"

    def _refuse_another(self) -> None:
        try:
            held = Identity.model_validate_json(self._marker.read_bytes())
        except (OSError, ValidationError):
            raise InputError(f"{self._marker}: is no version 1 campaign. Choose another --out.") from None
        before, now = (each.model_dump() | each.conditions for each in (held, self.identity))
        compared = (key for key in now if key not in ("conditions", "digest"))
        if changed := [key for key in compared if before.get(key) != now[key]]:
            old, new = (json.dumps(each.get(changed[0])) for each in (before, now))
            change = f"{changed[0]} was {old}, and is now {new}"
        elif held != self.identity:
            change = "the settings for the rules have changed"
        else:
            return
        raise InputError(f"{self._marker}: holds another campaign: {change}. Choose another --out.")


def _write(path: Path, text: str) -> None:
    make_folder(path.parent)
    write_whole(path, text)
