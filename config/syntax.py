"""JSON and TOML as people type and paste them, with a message that names the usual mistakes."""

import json
import re
import tomllib

from vaarweg.config.errors import InputError
from vaarweg.config.notation import plain

MAX_KEY_PARTS = 50

_STRINGS_AND_COMMENTS = (
    r'''"""[\s\S]*?(?:"""|\Z)|'{3}[\s\S]*?(?:'{3}|\Z)|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*'?|#.*'''
)
_TOKEN = re.compile(rf"(?P<kept>{_STRINGS_AND_COMMENTS})|[“„](?P<quoted>[^“”„\n\"]*)[”“]|[^\x00-\x7f]")
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_LONG_KEY = re.compile(rf"\.(?:[ \t]*+(?:{_KEY_PART})[ \t]*+\.){{{MAX_KEY_PARTS}}}")
_ESCAPE = re.compile(r"(?i)\\(?:\\|ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}|(?P<half>ud[89a-f][\da-f]{2}))")
_MISTAKES = {
    r"[=:]\s*[+-]?\d+,\d": "A number there has a decimal comma: write a point instead.",
    r'"(?:[A-Za-z]:|[\w.]*)\\[^\\"]': "A backslash starts an escape: write a path with / instead.",
    r"""[=:]\s*[NSZEOW+-]?\s*[\d.]+\s*°""": 'Put degrees and minutes in quotes, as in "51°54.3\'N".',
    r"^\s*(//|/\*)": "Comments cannot be written with a slash.",
    r",\s*}": "Remove the comma before the closing brace.",
}


def parse(text: str, kind: str, source: str) -> object:
    """`kind` is "JSON" or "TOML"."""
    if kind == "JSON" and not text.strip():
        raise InputError(f"{source}: is not valid JSON: it is empty.")
    try:
        try:
            return _loads(text, kind)
        except ValueError:
            if text.isascii():
                raise
            text = _TOKEN.sub(_retyped, text)
            return _loads(text, kind)
    except RecursionError:
        raise InputError(f"{source}: is nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{source}: is not valid {kind}: {error}.{_hint(text, str(error))}") from None


def unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table


def _loads(text: str, kind: str) -> object:
    if kind == "TOML":
        if _LONG_KEY.search(text):  # tomllib's time grows with the square of a key's parts
            raise RecursionError
        return tomllib.loads(text)
    # JSON allows half of a surrogate pair, as in a name that was cut short. No later output could hold it.
    whole = _ESCAPE.sub(lambda escape: r"\ufffd" if escape["half"] else escape[0], text)
    return json.loads(whole, object_pairs_hook=unique_keys)


def _retyped(token: re.Match[str]) -> str:
    """Undoes a word processor's spaces, minus signs and quotes, but never inside a string."""
    if token["quoted"] is not None:
        return f'"{token["quoted"]}"'
    return token["kept"] or plain(token[0]) or " "


def _hint(text: str, error: str) -> str:
    if not (place := re.search(r"line (\d+),? column (\d+)", error)):
        line = text.rstrip().rpartition("\n")[2][-80:] if "end of document" in error else ""
    else:
        column = int(place[2])
        line = text.split("\n")[int(place[1]) - 1][max(column - 60, 0) : column + 20]
    return next((f" {remedy}" for pattern, remedy in _MISTAKES.items() if re.search(pattern, line)), "")
