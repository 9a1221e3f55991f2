"""Which software sailed a run. Evidence from two versions must not be mixed."""

import hashlib
from functools import cache
from pathlib import Path

DECIDING = "nautical", "config", "traffic_rules", "guidance", "onboard", "simulation"


@cache
def fingerprint() -> str:
    """Of the source itself, since a version number stays the same through many a change."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted(path for package in DECIDING for path in (root / package).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
