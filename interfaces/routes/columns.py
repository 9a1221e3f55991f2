"""A route as CSV, and the names that its columns share with GeoJSON's properties."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

from vaarweg.config.errors import InputError
from vaarweg.config.notation import Axis, axis_of
from vaarweg.config.settings import MAX_POINTS
from vaarweg.interfaces.csv.headings import LENGTH_UNITS_M, SPEED_UNITS_MPS, Headings
from vaarweg.interfaces.csv.tables import MAX_TITLE_ROWS, NoHeaderError, Row, Table, parse_table, rows_of
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint, sounds_like_limit

_SPELLINGS = {
    "latitude": "lat, lat n, latitude n, breedtegraad, noorderbreedte, breitengrad, "
    "geografische breite, geographische breite, "
    "gps lat, gps latitude, lat wgs84, latitude wgs84, wgs84 lat, position lat, breedte, breite, nb",
    "longitude": "lon, long, lng, lon e, longitude e, lengtegraad, oosterlengte, längengrad, laengengrad, "
    "geografische länge, geographische länge, gps lon, gps longitude, lon wgs84, longitude wgs84, "
    "wgs84 lon, position lon, lengte, länge, laenge, ol",
    "x": "easting, rd x, x rd, rechtswert, x coord, x coordinate, east, oost",
    "y": "northing, rd y, y rd, hochwert, y coord, y coordinate, north, noord",
    "name": "naam, nom, waypoint name, wp name, bezeichnung, label, title, waypoint, wegpunkt, routepunt, "
    "punt, point, wpt, wp",
    "speed": "leg speed, planned speed, snelheid, vaarsnelheid, geschwindigkeit, vitesse, sog, spd, vaart, "
    "fahrt, velocity, speed over ground, target speed, max speed, speed max, speed limit",
    "radius": "turn radius, turning radius, draaistraal, bochtstraal, straal, drehradius, kurvenradius, "
    "wenderadius, rayon, rayon de giration, rayon de virage",
    "port": "port xtd, portside xtd, xtd port, port xte, xte port, xtd bakboord, bakboord, backbord, bâbord",
    "starboard": "starboard xtd, xtd starboard, stbd xtd, xtd stbd, starboard xte, xte starboard, stbd, "
    "xtd stuurboord, stuurboord, steuerbord, tribord",
    "xtd": "xte, xtl, cross track, cross track limit",
    "due": "due after",
}
COLUMNS = {column: spellings.split(", ") for column, spellings in _SPELLINGS.items()}
# Only these words may go with one for speed: that of the wind or the current is not the ship's.
_SPEEDS = "speed", "snelheid", "vaarsnelheid", "geschwindigkeit", "vitesse", "tempo", "v"
_BEFORE = (
    "max, maximum, maximal, maximale, top, höchst, hoechst, toegestane, zulässige, zul, erlaubte, permitted, "
    "allowed, plan, planned, geplande, geplante, gewenste, desired, soll, ziel, doel, streef, richt, advies, "
    "cruise, cruising, kruis, reise, marsch, fahr, fahrt, boat, boot, boots, ship, vessel, scheeps, schiffs"
)
_AFTER = (
    "max, maximum, maximale, limit, limiet, limite, beperking, begrenzung, soll, prévue, cible, autorisée"
)
_PLAIN_SPEED = Headings({"speed": COLUMNS["speed"]})
COLUMNS["speed"] += [
    spelling
    for spelling in (
        "tempo",
        "zulässige höchstgeschwindigkeit",
        *(f"{word} {speed}" for word in _BEFORE.split(", ") for speed in _SPEEDS),
        *(f"{speed}{s} {word}" for word in _AFTER.split(", ") for speed in _SPEEDS for s in ("", "s")),
    )
    if spelling not in COLUMNS["speed"]
]
_NOTES = (
    "nr, no, n, id, fid, index, seq, number, nummer, volgnummer, description, desc, omschrijving, "
    "beschreibung, comment, remark, remarks, note, notes, opmerking, opmerkingen, bemerkung, remarque, time, "
    "tijd, zeit, date, datum, timestamp, ele, elevation, alt, altitude, distance, afstand, distanz, course, "
    "bearing, koers, kurs"
)
_HARMLESS = Headings({"note": _NOTES.split(", ")})
UNITS = {"speed": SPEED_UNITS_MPS, "due": {"s": 1.0, "min": 60.0}} | dict.fromkeys(
    ("radius", "port", "starboard", "xtd"), LENGTH_UNITS_M
)
_FRENCH = Headings({"french": ["nom", "vitesse", "rayon", "rayon de giration", "bâbord", "tribord"]})
_BARE_O = re.compile(r"(?<![a-z])o(?![a-z])", re.IGNORECASE)


def waypoint_with(
    position: tuple[float, float], name: str | None, amounts: Mapping[str, float | None]
) -> Waypoint:
    return Waypoint(
        *position,
        name=name or None,
        turn_radius_m=amounts.get("radius"),
        speed_mps=amounts.get("speed"),
        port_m=amounts.get("port") or amounts.get("xtd"),
        starboard_m=amounts.get("starboard") or amounts.get("xtd"),
        due_s=amounts.get("due"),
    )


def read_csv(text: str, source: RouteSource) -> Route:
    with suppress(NoHeaderError):
        table = parse_table(text, source.name, COLUMNS, MAX_POINTS)
        if "latitude" in table or "longitude" in table:
            return source.route("CSV", None, _labelled(table, source))
        if "x" in table and "y" in table and not _lettered(text, source):
            raise table.header_error(
                "x and y are ambiguous: they could be in any grid. If they are WGS84 degrees, head them "
                "longitude and latitude. If not, convert them, or give GeoJSON with a crs.",
            )
    if waypoints := _lettered(text, source):
        return source.route("CSV", None, waypoints)
    if not re.search(r"\d[.,]\d", text):
        raise source.error(
            "holds no route. Give RTZ, GPX, KML, a mission, GeoJSON, or CSV with latitude and longitude."
        )
    raise source.error(
        "is ambiguous: no header says which column is latitude and which is longitude. "
        "Add a first row such as 'latitude,longitude', or write N and E after the values."
    )


def looks_like_csv_route(start: str) -> bool:
    with suppress(InputError):
        table = parse_table(start, "", COLUMNS)
        if {"latitude", "longitude"} <= set(table.headings) or {"x", "y"} <= set(table.headings):
            return True
    lines = start.strip().split("\n")[:MAX_TITLE_ROWS]
    return sum(map(_has_position, lines)) > len(lines) / 2


def _has_position(line: str) -> bool:
    return len(re.findall(r"\d[.,]\d|\d ?°", line)) >= 2


def _labelled(table: Table, source: RouteSource) -> list[Waypoint]:
    names = table.texts("name") if "name" in table else [""] * len(table.rows)
    values = {column: table.optional_numbers(column) for column in UNITS if column in table}
    factors = {column: table.factor(column, UNITS[column]) for column in values if any(values[column])}
    for column in factors.keys() - {"radius", "due"}:
        if values[column][0] and not values[column][-1]:
            source.warn(
                "The first row has a speed or a limit that the last lacks. Each is read as that of the leg "
                "that ends in its row: if it is meant for the leg that starts there, move it down one row."
            )
    if "speed" in factors and not _PLAIN_SPEED.find([heading := table.heading("speed").text]):
        source.warn(f"The column {heading!r} is read as the speed to sail. To confirm that, name it 'speed'.")
    french = bool(_FRENCH.find(table.header.cells))
    waypoints = []
    for index, row in enumerate(table.rows):
        place = f"line {row.line}"
        lat, lon = _angle(table, row, "latitude"), _angle(table, row, "longitude")
        if french and _BARE_O.search(lon):
            raise table.error(row.line, "O is ambiguous: French west, or Dutch or German east. Write E or W.")
        amounts = {
            column: source.amount(values[column][index], factor, f"{place}: {column}")
            for column, factor in factors.items()
        }
        waypoints.append(waypoint_with(source.position(lat, lon, place), names[index], amounts))
    _skip_columns(table, source)
    return waypoints


def _skip_columns(table: Table, source: RouteSource) -> None:
    """Numbers under a heading that is not understood may be a speed or a limit."""
    used = {table.heading(x).index for x in ("latitude", "longitude", "name", *UNITS) if x in table}
    hemispheres = {table.heading(axis).index + 1: axis for axis in ("latitude", "longitude")}
    unused: dict[int, list[str]] = {}
    for row in table.rows:
        for index, cell in enumerate(row.cells):
            is_hemisphere = index in hemispheres and cell.isalpha() and axis_of(cell) == hemispheres[index]
            if cell and index not in used and not is_hemisphere:
                unused.setdefault(index, []).append(cell)
    for index, cells in sorted(unused.items()):
        heading = table.header.cell(index)
        has_numbers = any(cell[0].isdigit() for cell in cells) and not _HARMLESS.find([heading])
        source.skip(f"column {heading or index + 1}", len(cells), has_numbers or sounds_like_limit(heading))


def _angle(table: Table, row: Row, axis: Axis) -> str:
    """With its hemisphere, where that has the next column or is in the heading."""
    heading = table.heading(axis)
    if heading.unit in ("rad", *LENGTH_UNITS_M):
        raise table.header_error(f"{heading.text!r} should be in degrees. Convert it.")
    text = row.cell(heading.index)
    if not text or axis_of(text):
        return text
    labelled = {each.index for each in table.headings.values()}
    beside = "" if heading.index + 1 in labelled else row.cell(heading.index + 1)
    if beside.isalpha() and axis_of(beside) == axis:
        return f"{text} {beside}"
    stated = (heading.unit or "").strip("° ")
    return f"{text} {stated}" if stated.lower() in ("s", "w", "south", "west") else text


def _lettered(text: str, source: RouteSource) -> list[Waypoint]:
    """Without a header, only hemisphere letters tell latitude from longitude."""
    for separator in ";\t|,":
        if separator not in text:
            continue
        rows = list(islice(rows_of(text, source.name, separator), MAX_POINTS + MAX_TITLE_ROWS))
        first = next((index for index, row in enumerate(rows[:MAX_TITLE_ROWS]) if _marked(row)), None)
        if first is None or any(_has_position(" ".join(row.cells)) for row in rows[:first]):
            continue
        lat, lon = _marked(rows[first])
        if any(len(row.cells) > 2 for row in rows[first:]):
            source.warn("No header names latitude and longitude, so only the positions are read.")
            source.skip("cells beside the positions", sum(max(len(x.cells) - 2, 0) for x in rows[first:]))
        return [Waypoint(*source.position(x.cell(lat), x.cell(lon), f"line {x.line}")) for x in rows[first:]]
    return []


def _marked(row: Row) -> list[int]:
    """The row's columns of latitude and longitude. A name such as N1 loses to a longer cell."""
    by_length = sorted(enumerate(row.cells), key=lambda cell: len(cell[1]))
    axes = {axis_of(cell): index for index, cell in by_length if not cell.isalpha()}
    return [axes["latitude"], axes["longitude"]] if "latitude" in axes and "longitude" in axes else []
