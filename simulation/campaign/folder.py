"""A campaign's files. Each is written whole or not at all, so it can be stopped at any moment."""

import hashlib
import json
import shlex
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from vaarweg.config.errors import InputError
from vaarweg.onboard.recording.edition import ABOARD, edition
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
        def digest(part: BaseModel) -> str:
            return hashlib.sha256(part.model_dump_json().encode()).hexdigest()[:12]

        return cls(
            software=fingerprint(),
            vessel=set_up.vessel.model_dump(mode="json", exclude_defaults=True),
            rules=set_up.regime.rules,
            waterway=digest(set_up.waters) if set_up.waters else "generated",
            kinds=list(set_up.kinds),
            scale=set_up.scale,
            conditions=set_up.conditions.model_dump(mode="json"),
            digest=digest(set_up),
        )


class Folder:
    def __init__(self, path: Path, set_up: SetUp) -> None:
        """Raises InputError if it holds another campaign."""
        self.path, self.identity = path, Identity.of(set_up)
        self._marker = path / "campaign.json"
        make_folder(path)
        if self._marker.exists():
            self._refuse_another()
        elif any(path.glob("scores/*")):
            raise InputError(f"{self._marker}: is missing, so these runs are unknown. Choose another --out.")

    def score(self, seed: int, planner: str) -> Score | None:
        """None also if a power cut has damaged the file, so that the run is sailed again."""
        try:
            return Score.model_validate_json(self._score_path(seed, planner).read_bytes())
        except (OSError, ValidationError):
            return None

    def keep(self, scenario: str, score: Score) -> None:
        """The first run claims the folder, so a set-up that was refused leaves it free."""
        if self._marker.exists():
            self._refuse_another()
        else:
            write_whole(self._marker, self.identity.model_dump_json(indent=2) + "\n")
        _write(self._scenario_path(score.seed), scenario)
        _write(self._score_path(score.seed, score.planner), score.model_dump_json() + "\n")

    def command(self, score: Score) -> str:
        """The command that sails this run again, with a report."""
        scenario, out = self._scenario_path(score.seed), self.path / "again" / f"{score.seed}-{score.planner}"
        options = "--planner", score.planner, "--out", str(out)
        return shlex.join(["vaarweg", "simulate", str(scenario), *options])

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


def fingerprint() -> str:
    """Runs from two versions must not be mixed."""
    return edition((*ABOARD, "simulation"))
