"""Access to the files that the release made."""

import json
import lzma
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parent / "84924d6"


def stored(name):
    """A JSON file, with its paths moved to where the file is now."""
    return json.loads((FOLDER / name).read_text(encoding="utf-8").replace("/srv/vaarweg", str(FOLDER)))


def unpacked(name, folder):
    (folder / name).write_bytes(lzma.decompress((FOLDER / f"{name}.xz").read_bytes()))
    return folder / name


def run(*arguments):
    command = [sys.executable, "-m", "vaarweg", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def assert_keeps(today, released, within=0.0, ignoring=(), place="$"):
    """Every released key must still have its value. An object may have gained keys."""
    if isinstance(released, dict):
        assert released.keys() <= today.keys(), place
        for key in released.keys() - set(ignoring):
            assert_keeps(today[key], released[key], within, ignoring, f"{place}.{key}")
    elif isinstance(released, list):
        assert len(today) == len(released), place
        for index, pair in enumerate(zip(today, released, strict=True)):
            assert_keeps(*pair, within, ignoring, f"{place}[{index}]")
    elif type(released) in (int, float):
        assert today == pytest.approx(released, rel=0, abs=within), place
    else:
        assert today == released, place
