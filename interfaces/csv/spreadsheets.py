"""Text that stays text when a spreadsheet opens our CSV."""

import re

# Not only at the start: where the list separator is a semicolon, a spreadsheet starts a new cell at one.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"\x00-\x1f]*[-=+@\uff0d\uff1d\uff0b\uff20])""")


def never_a_formula(cell: str) -> str:
    return _FORMULA.sub(r"\1'", cell)
