import pytest

from vaarweg.config.documents import MAX_BYTES, load
from vaarweg.config.errors import InputError
from vaarweg.config.settings import Origin, VesselSettings

JSON = '{"name": "Zoë", "length_m": 40, "beam_m": 5, "speed_mps": 3}'
TOML = 'name = "Zoë"\r\nlength_m = 40\r\nbeam_m = 5\r\nspeed_mps = 3\r\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize(("name", "text"), [("a.json", JSON), ("a.TOML", TOML), ("a.toml.txt", TOML)])
def test_a_file_reads_the_same_however_an_editor_marked_it(tmp_path, encoding, name, text):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert load(tmp_path / name, VesselSettings).name == "Zoë"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\0\0", "is not text in UTF-8"),
        (JSON.replace("Zoë", "Дунав").encode("cp1251"), "line 1 is in an unknown code page"),
        (JSON.encode().replace(b"Z", b"\xe9"), "line 1 .*in a mix"),
        (b"", "is not valid JSON"),
        (b"[1]", "should be a table"),
        (b'{"name": "a", "name": "b"}', "'name' is given twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b" " * (MAX_BYTES + 1), "larger than the limit"),
        (JSON.replace("length_m", "lenght_m").encode(), "lenght_m: unknown key. Did you mean length_m"),
        (JSON.replace("40", "true").encode(), "length_m: should be a valid number"),
        (JSON.replace("40", "4").encode(), "beam_m should not be more than length_m"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_message_that_names_it_and_the_cause(tmp_path, data, message):
    (tmp_path / "a.json").write_bytes(data)
    with pytest.raises(InputError, match=rf"a\.json: .*{message}"):
        load(tmp_path / "a.json", VesselSettings)


@pytest.mark.parametrize(
    "text",
    [
        "lat = 51.5\rlon = -4.25\r",
        "lat\u00a0=\u00a051.5  # it's “here”\nlon = \u22124.25",
        "lat = \"51°30'N\"\nlon = “4° 15,0' W”",
    ],
)
def test_an_origin_reads_the_same_however_it_was_typed(tmp_path, text):
    (tmp_path / "a.toml").write_bytes(text.encode())
    assert load(tmp_path / "a.toml", Origin) == Origin(lat=51.5, lon=-4.25)


def test_typographic_marks_inside_a_string_are_kept(tmp_path):
    name = "“Zoë” \u2013 II"
    (tmp_path / "a.toml").write_bytes(TOML.replace("Zoë", name).replace("= 40", "=\u00a040").encode())
    assert load(tmp_path / "a.toml", VesselSettings).name == name


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.toml", TOML.replace("40", "40,5"), "line 2.*decimal comma"),
        ("a.toml", "origin = {lat = 51,5, lon = 4,25}", "decimal comma"),
        ("a.json", JSON.replace("40", "40,5"), "decimal comma"),
        ("a.toml", TOML.replace("40", '"40,5"'), "without quotes, and with a point"),
        ("a.toml", 'file = "C:\\Users\\route.gpx"', "write a path with /"),
        ("a.toml", "lat = 51°30'N", "in quotes"),
        ("a.toml", "a." * 500 + "a = 1", "nested too deeply"),
    ],
    ids=range(7),
)
def test_a_usual_mistake_is_named(tmp_path, name, text, message):
    (tmp_path / name).write_bytes(text.encode())
    with pytest.raises(InputError, match=message):
        load(tmp_path / name, VesselSettings)
