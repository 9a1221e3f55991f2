"""Changes that keep an input well formed, and so get further than flipped bytes do."""

import re

TOKEN = re.compile(rb'"[^"\n]{0,80}"|-?\d+\.?\d*|[A-Za-z_]+')
GROUP = re.compile(rb"\[[^][]*\]|\{[^{}]*\}|<[^<>]*/>|(?<=\n)[^\n]*\n")
NUMBERS = b"0 -0.0 -1 0.5 90 -180 360 65536 1e9 1e20 1e200 1.7e308 -1.7e308 5e-324 1e999 NaN Infinity nan inf"
VALUES = rb'null true "" "x" "\ud800" "\u0000" [] {} [[]] [null] [1,2] ["x"] {"a":1} {a=1}'
OTHERS = b"", b"9" * 400, b"9" * 5000, b"0001-01-01T00:00:00+23:59", "²".encode(), "٣".encode()
ODDITIES = [*NUMBERS.split(), *VALUES.split(), *OTHERS]
FILLERS = b" ", b"\n", b",", b".", b"0", b'"', b"<", b"/"


def mutated(data, chance):
    """With one value put in the place of another. `chance` is a random.Random."""
    pieces = _pieces_of(data, chance)
    start, end = chance.choice(pieces)
    new = chance.choice(ODDITIES) if chance.random() < 0.8 else data[slice(*chance.choice(pieces))]
    if data[start : start + 1] == b'"' and b'"' not in new and chance.random() < 0.5:
        new = b'"%s"' % new
    return data[:start] + new + data[end:]


def stretched(data, chance, sizes):
    """With one run or one nesting of each of these sizes, to show work that grows faster than the input."""
    start, end = chance.choice(_pieces_of(data, chance))
    if chance.random() < 0.1:
        return [data[:start] + b"[" * (size // 80) + b"]" * (size // 80) + data[end:] for size in sizes]
    start = chance.choice((start, start, end))
    run = chance.choice((data[start:end], data[start : end + 1], chance.choice(FILLERS))) or b" "
    return [data[:start] + run * (size // len(run)) + data[start:] for size in sizes]


def _pieces_of(data, chance):
    found = (TOKEN if chance.random() < 0.7 else GROUP).finditer(data)
    return [each.span() for each in found] or [(0, len(data))]
