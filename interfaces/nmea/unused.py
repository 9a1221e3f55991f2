"""Counting by name what is sound, but of no use to us."""

from collections import Counter

MOST_NAMES = 60  # a sender chooses the names, so there must be an end to them
OTHERS = "other kinds"


def count_unused(counts: Counter[str], name: str) -> None:
    counts[name if name in counts or len(counts) < MOST_NAMES else OTHERS] += 1


def name_of(address: str) -> str:
    """Without the talker. A maker's own sentence has none, and may end like any other."""
    if address.startswith("P"):
        return address
    return address[2:] if len(address) == 5 else f"${address}"
