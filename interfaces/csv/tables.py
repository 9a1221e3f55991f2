"""CSV as people save it: any usual separator, decimal commas, a title above the header, blank rows."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.config.notation import parse_number, plain
from vaarweg.config.text import read_text
from vaarweg.interfaces.csv.headings import Heading, Headings, unit_named

MAX_BYTES = 20_000_000
MAX_ROWS = 200_000
MAX_LINES = 500_000  # blank ones too
MAX_TITLE_ROWS = 50
SEPARATORS = ";\t,| "

_HEADER_WITHIN_CHARS = 50_000
_END = "\uffff"  # a row after the last, which only a quote that is left open swallows
_STATED_SEPARATOR = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)
_NO_VALUE = {"", "-", "n/a", "#n/a", "na", "nan", "null", "none", "n.v.t."}
_DECIMAL = re.compile(r"[+-]?\d+([.,])\d+")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_UNIT = re.compile(r"(.*\d) ?(\D{1,12})")


class NoHeaderError(InputError):
    """No row names any of the wanted columns."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """`column in table` tells whether it was found. Asking for one that was not raises InputError."""

    source: str
    header: Row
    headings: Mapping[str, Heading]
    rows: Sequence[Row]

    def __contains__(self, column: str) -> bool:
        return column in self.headings

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    def heading(self, column: str) -> Heading:
        if column not in self.headings:
            found = ", ".join(cell for cell in self.header.cells if cell)
            raise self.header_error(f"has no column {column} among {found!r:.200}. Add or name it.")
        return self.headings[column]

    def unit(self, column: str) -> str | None:
        """Such as "kn", "km/h", "m/s", "m", "s" or "deg". None if the heading gives none."""
        return self.heading(column).unit

    def factor(self, column: str, units: Mapping[str, float]) -> float:
        """What `units` holds for the column's unit. A missing or unknown unit is never guessed."""
        heading = self.heading(column)
        if heading.unit is None or heading.unit not in units:
            remedy = " or ".join(f"'{column} ({unit})'" for unit in units)
            raise self.header_error(f"the unit of {heading.text!r} is not clear. Name it {remedy}.")
        return units[heading.unit]

    def texts(self, column: str) -> list[str]:
        index = self.heading(column).index
        return [row.cell(index) for row in self.rows]

    def numbers(self, column: str) -> list[float]:
        """One for each row, in the heading's unit."""
        return [self._number(column, *cell) for cell in zip(self.lines, self.texts(column), strict=True)]

    def optional_numbers(self, column: str) -> list[float | None]:
        return [
            None if plain(text).lower() in _NO_VALUE else self._number(column, line, text)
            for line, text in zip(self.lines, self.texts(column), strict=True)
        ]

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.source}: line {line}: {problem}")

    def header_error(self, problem: str) -> InputError:
        return self.error(self.header.line, problem)

    def _number(self, column: str, line: int, text: str) -> float:
        heading = self.headings[column]
        if heading.unit and (given := _WITH_UNIT.fullmatch(text)) and unit_named(given[2]) == heading.unit:
            text = given[1]
        if (doubt := _MAYBE_THOUSANDS.fullmatch(text)) and self._decimal_marks == {".", ","} - {doubt[1]}:
            raise self.error(
                line,
                f"{heading.text} {text} is ambiguous, as other numbers here have another decimal mark. "
                "Use one decimal mark, and no thousands separator.",
            )
        try:
            return parse_number(text)
        except ValueError as error:
            raise self.error(line, f"{heading.text} {error}, not {text!r:.40}.") from None

    @cached_property
    def _decimal_marks(self) -> set[str]:
        cells = (text for column in self.headings for text in self.texts(column))
        decimals = (_DECIMAL.fullmatch(text) for text in cells if not _MAYBE_THOUSANDS.fullmatch(text))
        return {found[1] for found in decimals if found}


def read_table(path: Path, columns: Mapping[str, Sequence[str]]) -> Table:
    """`columns` gives each wanted column's other spellings, the preferred first, without units."""
    return parse_table(read_text(path, MAX_BYTES), str(path), columns)


def parse_table(
    text: str, source: str, columns: Mapping[str, Sequence[str]], max_rows: int = MAX_ROWS
) -> Table:
    check_length(text, source)
    separator, header, found = _find_header(text, source, columns)
    for column, (first, *others) in found.items():
        if others:
            raise InputError(
                f"{source}: line {header.line}: both {first.text!r} and {others[0].text!r} could be "
                f"the column {column}. Remove or rename one."
            )
    body = "".join(text.split("\n", header.line)[header.line :])
    below = rows_of("\n" * header.line + body, source, separator)
    rows = list(islice((row for row in below if row.cells != header.cells), max_rows + 1))
    if len(rows) > max_rows:
        raise InputError(f"{source}: has more than the limit of {max_rows} rows. Split it.")
    headings = {column: each[0] for column, each in found.items()}
    if rows and _gives_units(rows[0]):
        units = rows.pop(0)
        headings = {
            column: Heading(each.index, each.text, each.unit or unit_named(units.cell(each.index)))
            for column, each in headings.items()
        }
    table = Table(source, header, headings, [row for row in rows if not _is_comment(row)])
    remedy = "With decimal commas, separate by semicolons." if separator == "," else "Name every column."
    width = len(header.cells)
    for row in table.rows:
        if any(cell[:1].isdigit() for cell in row.cells[width:]):
            raise table.error(row.line, f"has {len(row.cells)} values under {width} headings. {remedy}")
    return table


def check_length(text: str, source: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{source}: has more than the limit of {MAX_LINES} lines. Split it.")


def rows_of(text: str, source: str, separator: str) -> Iterator[Row]:
    """Those that are not blank, with their cells trimmed and no empty ones at the end."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            if raw == [_END]:
                return
            if raw and raw[-1].endswith(_END):
                raise csv.Error("a quote is never closed")
            cells = [cell.strip().strip("\u200b\ufeff") for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}: line {line}: is not valid CSV: {error}. Check its quotes.") from None


def _find_header(
    text: str, source: str, columns: Mapping[str, Sequence[str]]
) -> tuple[str, Row, dict[str, list[Heading]]]:
    """The separator and the row that together name the most columns."""
    headings, start = Headings(columns), text[:_HEADER_WITHIN_CHARS]
    stated = _STATED_SEPARATOR.match(start)
    candidates = []
    for separator in stated[1] if stated else SEPARATORS:
        # Line by line, so that a stray quote in a title hides nothing.
        lines = ((number, line) for number, line in enumerate(start.split("\n"), 1) if line.strip())
        for number, line in islice(lines, MAX_TITLE_ROWS + 1):
            if separator != " " or not set(line) & set(SEPARATORS.strip(" ")):
                with suppress(InputError):
                    for row in rows_of(line, source, separator):
                        candidates.append((separator, Row(number, row.cells), headings.find(row.cells)))
    best = max(candidates, key=lambda each: (len(each[2]), each[0] != " "), default=None)
    if best is None or not best[2]:
        wanted = ", ".join(columns)
        raise NoHeaderError(f"{source}: has no header. Add a first row that names the columns: {wanted}.")
    return best


def _gives_units(row: Row) -> bool:
    return any(map(unit_named, row.cells)) and not any(cell.lstrip("+-")[:1].isdigit() for cell in row.cells)


def _is_comment(row: Row) -> bool:
    """A name such as #1 starts no comment."""
    return row.cells[0].startswith("# ") or (row.cells[0].startswith("#") and len(row.cells) == 1)
