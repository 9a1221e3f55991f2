import pytest

from config.documents import MAX_BYTES, load
from config.errors import InputError
from config.settings import VesselSettings

JSON = '{"name": "Zoë", "length_m": 40, "beam_m": 5, "speed_mps": 3}'
TOML = 'name = "Zoë"\r\nlength_m = 40\r\nbeam_m = 5\r\nspeed_mps = 3\r\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize(("name", "text"), [("a.json", JSON), ("a.TOML", TOML)])
def test_a_file_reads_the_same_however_an_editor_marked_it(tmp_path, encoding, name, text):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert load(tmp_path / name, VesselSettings).name == "Zoë"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (JSON.encode("cp1252"), "line 1 is not UTF-8"),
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
