"""The ISO 8211 records of an S-57 cell or update, for the little that GDAL does not tell.

GDAL reads no attributes of a class that its catalogue lacks, and the catalogue is one for the whole process.
Most such inland classes are copies of a maritime class, so GDAL is given a cell with that class's code.
"""

import struct
from collections.abc import Iterator

# hulkes, ponton, pipohd, flodoc, bcnlat, boylat, gatcon, slcons, uwtroc and convyr
MARITIME_CODES = {17020: 65, 17021: 95, 17024: 93, 17025: 57, 17028: 7, 17029: 17, 17031: 61, 17032: 122}
MARITIME_CODES |= {17033: 153, 17034: 34}

_LEADER = 24
_FRID = struct.Struct("<xIxxHxxB")  # a feature's number, its class, and what an update does to it
_CLASS_AT = 7
_DELETE = 2
_NAME_AT = 7  # in DSID, where the name, the edition and the update number follow each other


def recode(data: bytearray, classes: dict[int, int]) -> None:
    """Gives inland classes their maritime codes, and keeps each feature's code in `classes` by its number."""
    for start, end in _fields(data, b"FRID"):
        if end - start == _FRID.size + 1:  # with its terminator
            number, code, instruction = _FRID.unpack_from(data, start)
            code = MARITIME_CODES.get(code, code)
            struct.pack_into("<H", data, start + _CLASS_AT, code)
            if instruction == _DELETE:
                classes.pop(number, None)
            else:
                classes.setdefault(number, code)


def is_cancellation(data: bytes) -> bool:
    """Edition 0 withdraws a cell."""
    start, end = next(_fields(data, b"DSID"), (0, 0))
    edition = b"".join(data[start + _NAME_AT : end].split(b"\x1f")[1:2]).strip()
    return bool(edition) and not edition.strip(b"0")


def _fields(data: bytes | bytearray, tag: bytes) -> Iterator[tuple[int, int]]:
    """Where each field with this tag starts and ends. It stops at damage, which GDAL then judges."""
    at = 0
    while len(leader := data[at : at + _LEADER]) == _LEADER:
        if not (leader[:5] + leader[12:17] + leader[20:22]).isdigit():
            return
        base, length_digits = at + int(leader[12:17]), int(leader[20:21])
        step = len(tag) + length_digits + int(leader[21:22])
        end = base
        for entry in range(at + _LEADER, base - step, step):
            length = data[entry + len(tag) : entry + len(tag) + length_digits]
            offset = data[entry + len(tag) + length_digits : entry + step]
            if not (length.isdigit() and offset.isdigit()):
                return
            start = base + int(offset)
            end = max(end, start + int(length))
            if end > len(data):
                return
            if leader[6:7] != b"L" and data.startswith(tag, entry):  # the first record only describes
                yield start, start + int(length)
        if end <= at + _LEADER:
            return
        at = max(end, at + int(leader[:5]))  # a record of over 99,999 bytes states no length
