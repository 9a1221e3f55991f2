"""A cell with its updates, made ready for GDAL, and the names of the classes in it that are not used."""

import csv
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts import enc
from vaarweg.interfaces.charts.chart import UNUSED_CLASS, Chart, Layer
from vaarweg.interfaces.charts.files import Dataset, File
from vaarweg.interfaces.charts.records import is_cancellation, recode

HEADER_BYTES = 100_000
# The inland classes that GDAL's catalogue lacks, and that are not read as a maritime class.
INLAND_NAMES = {17019: "curent", 17022: "m_sdat", 17023: "m_vdat", 17027: "chkpnt", 17030: "cranes"}
INLAND_NAMES |= {17066: "wtware", 17067: "wtwgag", 17068: "tisdge", 17069: "vehtrf", 17070: "excnst"}
INLAND_NAMES |= {18001: "lg_sdm", 18002: "lg_vsp"}


def prepare_cell(pyogrio: Any, dataset: Dataset, copy: Path) -> Counter[int]:
    """Writes the cell to `copy` and its updates beside it. Returns how many features each class has."""
    label, classes = dataset.file.label, dict[int, int]()
    for file in dataset.file, *dataset.companions.values():
        with file.open() as stream:
            if is_cancellation(stream.read(HEADER_BYTES)):
                raise InputError(
                    f"{label}: the cell is cancelled: {file.name.name} has edition 0, which withdraws it. "
                    "Remove it, and fetch the cell that replaces it."
                )
    _write(dataset.file, copy, classes)
    if dataset.companions:
        # GDAL applies .001 onwards, and stops silently at one that is missing or does not fit.
        issued = _update_number(pyogrio, copy)  # a reissued cell holds its earlier updates
        last = max(issued, *(int(suffix[1:]) for suffix in dataset.companions))
        for count, number in enumerate(range(issued + 1, last + 1), start=1):
            if (update := dataset.companions.get(f".{number:03}")) is None:
                raise InputError(f"{label}: update .{number:03} is missing. Put it beside the cell.")
            _write(update, copy.with_suffix(f".{count:03}"), classes)
        if (reached := _update_number(pyogrio, copy)) != last:
            raise InputError(f"{label}: update .{reached + 1:03} is damaged or does not fit. Fetch it again.")
    return Counter(classes.values())


def count_unused(pyogrio: Any, classes: Counter[int], read: Iterable[Layer], chart: Chart) -> None:
    used = {feature.attributes.get("objl") for layer in read for feature in layer.features[:1]}
    names = INLAND_NAMES | _catalogue(pyogrio.get_gdal_data_path())
    for code, count in classes.items():
        if code not in used:
            name = names.get(code, str(code))
            chart.skipped[UNUSED_CLASS + name] += count
            if code not in names or name.lower() in enc.LIMITING:
                chart.unheeded[name] += count


def _write(file: File, target: Path, classes: dict[int, int]) -> None:
    with file.open() as stream:
        data = bytearray(stream.read())
    recode(data, classes)
    target.write_bytes(data)


def _update_number(pyogrio: Any, cell: Path) -> int:
    _, _, _, columns = pyogrio.raw.read(cell, layer="DSID", columns=["DSID_UPDN"])
    return int(columns[0][0] or 0)


@cache
def _catalogue(folder: str | None) -> dict[int, str]:
    """GDAL's names of the classes. Where it keeps them in no file, a class is named by its code."""
    with suppress(OSError), Path(folder or "/", "s57objectclasses.csv").open(encoding="latin-1") as file:
        return {int(row[0]): row[2] for row in csv.reader(file) if row[2:] and row[0].isdecimal() and row[2]}
    return {}
