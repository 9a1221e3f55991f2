"""Finding the chart files in a file, a folder or a zip, and copying them to where GDAL may read them.

GDAL picks a driver by a file's contents, gives some paths a meaning and reads whatever lies beside a file.
So it sees only copies with plain names, whose first bytes are those of a format that we mean.
"""

import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path, PurePath
from typing import IO, NamedTuple

from vaarweg.config.errors import InputError

MAX_BYTES = 500_000_000  # unpacked
MAX_FILES = 5000
MAX_PACKING = 200  # times smaller in a zip; the blank columns of a .dbf come to about 100
SMALL_BYTES = 20_000_000  # harmless however tightly packed
STREAMED_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED  # only these are unpacked a piece at a time

ENC, SHAPEFILE, GEOPACKAGE, GEOJSON = "Inland ENC", "shapefile", "GeoPackage", "GeoJSON"
FORMATS = {".000": ENC, ".shp": SHAPEFILE, ".gpkg": GEOPACKAGE, ".geojson": GEOJSON}
SIGNATURES = {
    ENC: re.compile(rb"\d{5}[123]L[^<]*\Z"),  # ISO 8211
    SHAPEFILE: re.compile(rb"\x00\x00\x27\x0a"),
    GEOPACKAGE: re.compile(rb"SQLite format 3\x00.{52}GP", re.DOTALL),
}
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
ZIP = b"PK"
CATALOGUE = "catalog.031"  # of an exchange set. It looks like an update


class File(NamedTuple):
    name: PurePath
    label: str  # for messages
    size: int
    open: Callable[[], IO[bytes]]

    @property
    def suffix(self) -> str:
        return self.name.suffix.lower()

    def start(self) -> bytes:
        with self.open() as stream:
            return stream.read(1024)

    def signed_format(self) -> str | None:
        start = self.start()
        return next((name for name, signature in SIGNATURES.items() if signature.match(start)), None)

    def is_zip(self) -> bool:
        """By its content. Only one that is nothing else is taken at its name, as a damaged zip."""
        start = self.start()
        if start.startswith(ZIP):
            return True
        return self.suffix == ".zip" and not (self.signed_format() or re.match(rb"[\s\0\x80-\xff]*{", start))

    def may_be_chart(self) -> bool:
        is_catalogue = self.name.name.lower() == CATALOGUE
        return self.suffix in (".zip", ".json") or (bool(self.signed_format()) and not is_catalogue)

    def copy_to(self, target: Path) -> Path:
        with self.open() as stream, target.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        return target


class Dataset(NamedTuple):
    format: str
    file: File
    companions: dict[str, File]  # by suffix: a shapefile's other parts, or a cell's updates


class Found(NamedTuple):
    datasets: list[Dataset]
    others: list[File]  # in the same folder or zip, and part of no dataset


@contextmanager
def datasets_in(path: Path) -> Iterator[Found]:
    try:
        if path.is_dir():
            yield _among(path, [_on_disk(each) for each in _listed(path)])
        elif path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a file or a folder.")
        elif _on_disk(path).is_zip():
            with zipfile.ZipFile(path) as archive:
                yield _among(path, _members(path, archive))
        else:
            yield Found(_limited(path, [_alone(path)]), [])
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: is a damaged zip ({error}). Fetch it again.") from None


def _on_disk(path: Path) -> File:
    return File(path, str(path), path.stat().st_size, lambda: path.open("rb"))


def _listed(folder: Path) -> list[Path]:
    found = list(islice(folder.rglob("*"), MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise InputError(f"{folder}: holds more than the limit of {MAX_FILES} files. Name the chart itself.")
    return sorted(each for each in found if each.is_file())


def _members(path: Path, archive: zipfile.ZipFile) -> list[File]:
    members = archive.infolist()
    if len(members) > MAX_FILES:
        raise InputError(f"{path}: holds more than the limit of {MAX_FILES} files.")
    if sum(each.file_size for each in members) > max(SMALL_BYTES, MAX_PACKING * path.stat().st_size):
        raise InputError(f"{path}: unpacks to over {MAX_PACKING} times its size. If you trust it, unpack it.")
    if any(each.flag_bits & 1 or each.compress_type not in STREAMED_METHODS for each in members):
        raise InputError(f"{path}: has a password or an unusual compression. Unpack it first.")
    return [
        File(PurePath(x.filename), f"{path}: {x.filename}", x.file_size, partial(archive.open, x))
        for x in members
        if not x.filename.endswith("/")
    ]


def _alone(path: Path) -> Dataset:
    file = _on_disk(path)
    if file.suffix in SHAPEFILE_PARTS:
        raise InputError(f"{path}: is one part of a shapefile. Name the .shp file.")
    if _is_update(file):
        raise InputError(f"{path}: is an update. Name the .000 cell, and keep its updates beside it.")
    kind = file.signed_format() or FORMATS.get(file.suffix, GEOJSON)
    beside = [] if kind == GEOJSON else [x for x in path.parent.iterdir() if _stem(x) == _stem(path)]
    return _dataset(kind, file, [_on_disk(each) for each in beside if each.is_file()])


def _among(path: Path, files: list[File]) -> Found:
    """Names decide, so that a backup is not read. Only where no name is a chart's does content decide."""
    files = [file for file in files if not file.name.name.startswith(".")]
    charts = [file for file in files if file.suffix in FORMATS] or [
        x for x in files if not (_is_update(x) or x.suffix in SHAPEFILE_PARTS) and x.signed_format()
    ]
    if not charts:
        names = ", ".join(file.name.name for file in files) or "nothing"
        raise InputError(f"{path}: holds no chart, but {names:.200}. Charts are {', '.join(FORMATS)} files.")
    datasets = [_dataset(file.signed_format() or FORMATS[file.suffix], file, files) for file in charts]
    used = {file for each in datasets for file in (each.file, *each.companions.values())}
    return Found(_limited(path, datasets), [file for file in files if file not in used])


def _stem(name: PurePath) -> str:
    """A download may add to a cell's name, as in CELL.000.zip."""
    return name.stem.lower().removesuffix(".000")


def _dataset(kind: str, file: File, files: list[File]) -> Dataset:
    namesakes = [each for each in files if _stem(each.name) == _stem(file.name)]
    if kind == ENC:  # an exchange set keeps each update in a folder of its own
        return Dataset(kind, file, {each.suffix: each for each in namesakes if _is_update(each)})
    parts = SHAPEFILE_PARTS if kind == SHAPEFILE else ("-wal",)
    beside = [each for each in namesakes if each.name.parent == file.name.parent]
    return Dataset(kind, file, {each.suffix: each for each in beside if each.suffix.endswith(parts)})


def _is_update(file: File) -> bool:
    return bool(re.fullmatch(r"\.(?!000)[0-9]{3}", file.suffix))


def _limited(path: Path, datasets: list[Dataset]) -> list[Dataset]:
    if sum(file.size for each in datasets for file in (each.file, *each.companions.values())) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 10**6} MB. Cut out your waters.")
    return datasets
