"""The text of a file, however an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from vaarweg.config.errors import InputError

_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w-]{1,30})["']""")
_CODE_PAGE = re.compile(r"cp\d+|iso8859-(?!1$)\d+|koi8-.|mac-.+|shift_jis|euc_..|gb.+|big5")
# A whole word of high bytes is another script, and an accent in UTF-8 was pasted in from another file.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4}|\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xe2\x80")
_UNMARKED = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}


def read_text(path: Path, max_bytes: int) -> str:
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: is larger than the limit of {max_bytes // 1_000_000} MB.")
    return data


def decode(data: bytes, source: str) -> str:
    """Every line ends in a bare line feed, and no byte-order mark or DOS end-of-file mark is left."""
    encodings = [encoding_of(data)]
    if encodings == ["utf-8-sig"] and not data.startswith(codecs.BOM_UTF8):
        # Other text is hardly ever valid UTF-8 by chance, so UTF-8 outranks what the file declares.
        encodings += [*_declared_code_page(data), "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
            if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data)):
                line = len(data[: odd.end()].splitlines())
                raise InputError(
                    f"{source}: line {line} is in an unknown code page, or in a mix. Save it as UTF-8."
                )
            if "\0" not in text:
                return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{source}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as text in UTF-8.")


def encoding_of(start: bytes) -> str:
    """UTF-8, unless a byte-order mark or the zeros among the first four bytes say otherwise."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return _UNMARKED.get("".join("x" if byte else "0" for byte in start[:4]), "utf-8-sig")


def _declared_code_page(data: bytes) -> list[str]:
    """Latin-1 does not count: what is so labelled is Windows-1252 in practice."""
    if declared := _XML_ENCODING.match(data):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return [name] if _CODE_PAGE.fullmatch(name) else []
    return []
