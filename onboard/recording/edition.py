"""Tells one state of the source from another, since the source can change within a version."""

import hashlib
from functools import cache
from pathlib import Path

ABOARD = "nautical", "config", "traffic_rules", "guidance", "onboard"


@cache
def edition(folders: tuple[str, ...] = ABOARD) -> str:
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted(path for folder in folders for path in (root / folder).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
