"""Small charts, drawn in metres about one origin and written in each format."""

import json
import struct
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer

from vaarweg.config.places import ChartSettings
from vaarweg.interfaces.charts import laid_out, read_chart
from vaarweg.nautical.frames import LocalFrame

FRAME = LocalFrame(52.0, 5.0)
LOCAL = "+proj=tmerc +lat_0=52 +lon_0=5 +datum=WGS84"
CANAL = shapely.box(0, -20, 2000, 20)
ALONG = [(0.0, 0.0), (2000.0, 0.0)]


def projected(shape, crs="EPSG:4326"):
    transformer = Transformer.from_crs(LOCAL, crs, always_xy=True)
    dense = shape.segmentize(200) if shape.is_valid else shape
    return shapely.transform(dense, lambda points: np.column_stack(transformer.transform(*points.T)))


def geojson(*features, crs="EPSG:4326"):
    """Each feature is a shape, or a shape and its properties."""
    pairs = [each if isinstance(each, tuple) else (each, None) for each in features]
    listed = [
        {"type": "Feature", "geometry": projected(shape, crs).__geo_interface__, "properties": properties}
        for shape, properties in pairs
    ]
    return {"type": "FeatureCollection", "features": listed}


def write_geojson(path: Path, *features, crs="EPSG:4326") -> Path:
    path.write_text(json.dumps(geojson(*features, crs=crs)))
    return path


def write_layer(path: Path, shapes, crs="EPSG:28992", layer=None, **fields) -> Path:
    """A shapefile, or one more layer of a GeoPackage."""
    binary = shapely.to_wkb([projected(shape, crs) for shape in shapes])
    columns = [np.array(values) for values in fields.values()]
    kind = shapes[0].geom_type
    pyogrio.raw.write(path, binary, columns, list(fields), layer=layer, crs=crs, geometry_type=kind)
    return path


def chart_of(path: Path, **settings):
    return read_chart(ChartSettings(file=path.name, **settings), path.parent)


def lay_out(path: Path, routes=(ALONG,), reach_m=1000.0, **settings):
    return laid_out([chart_of(path, **settings)], FRAME, routes, reach_m)


def union_of(water):
    return shapely.union_all([shapely.Polygon(each.outline, each.islands) for each in water])


OBJECTS = {"DEPARE": 42, "LNDARE": 71, "MORFAC": 84, "PYLONS": 98, "SLCONS": 122, "WRECKS": 159}
OBJECTS |= {"depare": 17003, "bridge": 17011, "lokbsn": 17016, "wtwaxs": 17051}
OBJECTS |= {"GATCON": 61, "cblohd": 17012, "lkbspt": 17058, "notmrk": 17050}
OBJECTS |= {"hulkes": 17020, "ponton": 17021, "pipohd": 17024, "flodoc": 17025, "bcnlat": 17028}
OBJECTS |= {"boylat": 17029, "gatcon": 17031, "slcons": 17032, "uwtroc": 17033, "convyr": 17034}
OBJECTS |= {"BUISGL": 12, "M_COVR": 302, "wtwgag": 17067, "lg_sdm": 18001, "private": 30123}
ATTRIBUTES = {"CATMOR": 40, "DRVAL1": 87, "DRVAL2": 88, "OBJNAM": 116, "VALSOU": 179}
ATTRIBUTES |= {"CATBRG": 9, "INFORM": 102, "VERCCL": 182, "VERCLR": 181, "catnmk": 17052, "CATCOV": 18}
FIELDS = {
    "DSID": (
        "RCNM!RCID!EXPP!INTU!DSNM!EDTN!UPDN!UADT!ISDT!STED!PRSP!PSDN!PRED!PROF!AGEN!COMT",
        "b11,b14,2b11,3A,2A(8),R(4),b11,2A,b11,b12,A",
    ),
    "DSPM": ("RCNM!RCID!CSCL!COMF!SOMF", "b11,4b14"),
    "VRID": ("RCNM!RCID!RVER!RUIN", "b11,b14,b12,b11"),
    "VRPT": ("*NAME!ORNT!USAG!TOPI!MASK", "B(40),4b11"),
    "SG2D": ("*YCOO!XCOO", "2b24"),
    "FRID": ("RCNM!RCID!PRIM!GRUP!OBJL!RVER!RUIN", "b11,b14,2b11,2b12,b11"),
    "FOID": ("AGEN!FIDN!FIDS", "b12,b14,b12"),
    "ATTF": ("*ATTL!ATVL", "b12,A"),
    "FSPT": ("*NAME!ORNT!USAG!MASK", "B(40),3b11"),
}
ISOLATED_NODE, NODE, EDGE = 110, 120, 130


def write_cell(path: Path, *features, update=0, edition=1, usage=7, scale=0) -> Path:
    """An S-57 cell, or an update that inserts features. Each is a class, a shape and attributes."""
    names = f"{path.name}\x1f{edition}\x1f{update}\x1f".encode()
    names += b"2026010120260101" + b"03.1\x01\x1f2.0\x1f\x01\x01\x00\x1f"  # dates, standard and agency
    records = [{"DSID": struct.pack("<BIBB", 10, 1, 1, usage) + names}]
    if path.suffix == ".000":
        records.append({"DSPM": struct.pack("<BIIII", 20, 1, scale, 10**7, 10)})
    for number, feature in enumerate(features, start=1000 * update + 1):
        records += _feature_records(2 * number, *feature)
    described = {
        "0000": b"0000;&   \x1f",
        "0001": b"0500;&   \x1f\x1f(b12)",
        **{
            tag: f"{2 if labels[0] == '*' else 1}600;&   {tag}\x1f{labels}\x1f({formats})".encode()
            for tag, (labels, formats) in FIELDS.items()
        },
    }
    data = [_record(" D     ", {"0001": struct.pack("<H", k), **x}) for k, x in enumerate(records, start=1)]
    path.write_bytes(b"".join([_record("3LE1 09", described), *data]))
    return path


def _feature_records(number, object_class, shape, attributes):
    places = (shapely.get_coordinates(projected(shape))[:, ::-1] * 1e7).round().astype("<i4")

    def vector(kind, rcid, points, **more):
        return {"VRID": struct.pack("<BIHB", kind, rcid, 1, 1), **more, "SG2D": points.tobytes()}

    if len(places) == 1:
        kind, vectors = ISOLATED_NODE, [vector(ISOLATED_NODE, number, places)]
    else:
        ends = b"".join(struct.pack("<BI4B", NODE, number + k, 255, 255, k + 1, 255) for k in (0, 1))
        kind, vectors = EDGE, [vector(NODE, number, places[0]), vector(NODE, number + 1, places[-1])]
        vectors.append(vector(EDGE, number, places[1:-1], VRPT=ends))
    values = b"".join(struct.pack("<H", ATTRIBUTES[k]) + f"{v}\x1f".encode() for k, v in attributes.items())
    primitive = shapely.get_dimensions(shape) + 1
    feature = {
        "FRID": struct.pack("<BIBBHHB", 100, number, primitive, 2, OBJECTS[object_class], 1, 1),
        "FOID": struct.pack("<HIH", 1, number, 1),
        **({"ATTF": values} if values else {}),
        "FSPT": struct.pack("<BI3B", kind, number, 1, 1, 255),
    }
    return [*vectors, feature]


def _record(kind: str, fields: dict[str, bytes]) -> bytes:
    """ISO 8211: a leader, a directory and the fields."""
    directory, body = "", b""
    for tag, data in fields.items():
        directory += f"{tag}{len(data) + 1:04}{len(body):04}"
        body += data + b"\x1e"
    start = 24 + len(directory) + 1
    return f"{start + len(body):05}{kind}{start:05} ! 4404{directory}\x1e".encode() + body
