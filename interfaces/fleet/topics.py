"""The topics. Each ends in a ship's MMSI, so that the broker can limit each ship to its own topics."""

import math
import re
from typing import Literal, NamedTuple

ROOT = "vaarweg/v1"
CELLS_PER_DEGREE = 10
ROWS, COLUMNS = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
CELL_HEIGHT_M = 111_000 / CELLS_PER_DEGREE
HEARD_WITHIN_M = 6000.0  # more than two large ships close in one planning horizon

_INTENTION = re.compile(rf"{ROOT}/intentions/[0-9]{{1,4}}/[0-9]{{1,4}}/([1-9][0-9]{{0,8}})")


class Cell(NamedTuple):
    row: int  # from the south pole
    column: int  # eastwards from 180 degrees west

    @classmethod
    def at(cls, lat_deg: float, lon_deg: float) -> "Cell":
        row, column = (math.floor(degrees * CELLS_PER_DEGREE) for degrees in (lat_deg + 90, lon_deg + 180))
        return cls(min(row, ROWS - 1), column % COLUMNS)

    def neighbourhood(self) -> frozenset["Cell"]:
        """This cell and those around it: more of them where the meridians close in."""
        poleward_deg = min(86.0, abs(self.row / CELLS_PER_DEGREE - 90) + 2 / CELLS_PER_DEGREE)
        aside = math.ceil(HEARD_WITHIN_M / (CELL_HEIGHT_M * math.cos(math.radians(poleward_deg))))
        return frozenset(
            Cell(row, column % COLUMNS)
            for row in range(max(0, self.row - 1), min(ROWS, self.row + 2))
            for column in range(self.column - aside, self.column + aside + 1)
        )


def intention_topic(cell: Cell, mmsi: int) -> str:
    return f"{ROOT}/intentions/{cell.row}/{cell.column}/{mmsi}"


def everyone_in(cell: Cell) -> str:
    return f"{ROOT}/intentions/{cell.row}/{cell.column}/+"


def presence_topic(mmsi: int | Literal["+"]) -> str:
    return f"{ROOT}/presence/{mmsi}"


def report_topic(mmsi: int | Literal["+"]) -> str:
    return f"{ROOT}/reports/{mmsi}"


def passage_topic(mmsi: int | Literal["+"]) -> str:
    return f"{ROOT}/passages/{mmsi}"


def command_topic(mmsi: int) -> str:
    return f"{ROOT}/commands/{mmsi}"


def answer_topic(mmsi: int | Literal["+"]) -> str:
    return f"{ROOT}/answers/{mmsi}"


def probe_topic(mmsi: int) -> str:
    return f"{ROOT}/probe/{mmsi}"


def sender_of(topic: str) -> int | None:
    """None for a topic that is not an intention's."""
    match = _INTENTION.fullmatch(topic)
    return int(match[1]) if match else None
