"""What a column's heading names, and in which unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vaarweg.nautical.geometry import KNOT_MPS

NAUTICAL_MILE_M = 1852.0
SPEED_UNITS_MPS = {"m/s": 1.0, "km/h": 1 / 3.6, "kn": KNOT_MPS, "mph": 0.44704}
LENGTH_UNITS_M = {"m": 1.0, "km": 1000.0, "nm": NAUTICAL_MILE_M, "ft": 0.3048}

_SPELLINGS = {
    "m/s": "mps, m s, m sec, m s 1, ms 1",
    "km/h": "kmh, km h, kph, kmph, km u, kmu, km uur, km hr, km std, km per uur, km per hour, km pro stunde",
    "kn": "kn, kt, kts, knot, knots, knoop, knopen, knoten, nd, nds, noeud, noeuds",
    "mph": "mph",
    "m": "m, meter, meters, metre, metres",
    "km": "km",
    "nm": "nm, nmi, sm, zeemijl, seemeilen",
    "ft": "ft, feet",
    "s": "s, sec, secs, second, seconds, seconden, sekunden, secondes",
    "ms": "ms",
    "min": "min, minutes, minuten",
    "deg": "deg, degree, degrees, graden, grad, degre, degres, dd, decimal degrees",
    "rad": "rad, radians",
    "%": "pct, percent, procent, prozent",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split(", ")}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_MAX_CHARS = 80


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    unit: str | None  # a key of _SPELLINGS, or an unknown unit as it is written


class Headings:
    """Finds wanted columns by their spellings, whatever the case, accents and punctuation."""

    def __init__(self, columns: Mapping[str, Sequence[str]]) -> None:
        self._spellings = {
            "".join(_words(spelling)): (column, rank)
            for column, spellings in columns.items()
            for rank, spelling in enumerate((column, *spellings))
        }

    def find(self, cells: Sequence[str]) -> dict[str, list[Heading]]:
        """For each column the cells with its earliest spelling. More than one is ambiguous."""
        ranked: dict[str, dict[int, list[Heading]]] = {}
        for index, cell in enumerate(cells):
            if named := self._named(cell):
                column, rank, unit = named
                ranked.setdefault(column, {}).setdefault(rank, []).append(Heading(index, cell, unit))
        return {column: by_rank[min(by_rank)] for column, by_rank in ranked.items()}

    def _named(self, cell: str) -> tuple[str, int, str | None] | None:
        if len(cell) > _MAX_CHARS:
            return None
        bracketed = _BRACKETS.search(cell)
        words = _words(_BRACKETS.sub(" ", cell))
        for count in range(len(words), 0, -1):
            if named := self._spellings.get("".join(words[:count])):
                if count == len(words):
                    return *named, (unit_named(bracketed[1]) or bracketed[1] or None) if bracketed else None
                if unit := unit_named(" ".join(words[count:])):
                    return *named, unit
        return None


def unit_named(text: str) -> str | None:
    return _UNITS.get(" ".join(_words(text)).removeprefix("in ").removeprefix("en "))


def _words(text: str) -> list[str]:
    text = text.casefold().replace("°", " deg ").replace("%", " pct ").replace("œ", "oe")
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", unaccented)
