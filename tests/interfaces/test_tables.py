import pytest

from vaarweg.config.errors import InputError
from vaarweg.interfaces.csv.tables import read_table

COLUMNS = {"time": ["tijd"], "speed": ["snelheid"]}


def table_of(tmp_path, text):
    (tmp_path / "a.csv").write_bytes(text.encode())
    return read_table(tmp_path / "a.csv", COLUMNS)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("time_s,speed_kmh\n0,1.5\n1,-2\n", [2, 3]),
        ('sep=;\r"Trial, day 1\r\rTijd [s];Snelheid in km/u;\r0;1,5;\r;;\r1;\u22122;\r', [5, 7]),
        ("time\tspeed\ns\tkm/h\n0\t1,5\n# turning\n1\t-2", [3, 5]),
        ('"Time (s)", "Speed (km/h)"\n0, "1,5"\n1, -2 km/h', [2, 3]),
    ],
)
def test_a_table_gives_the_same_numbers_and_units_however_it_was_saved(tmp_path, text, lines):
    table = table_of(tmp_path, text)
    assert (table.numbers("time"), table.numbers("speed")) == ([0, 1], [1.5, -2])
    assert (table.unit("time"), table.unit("speed"), table.lines) == ("s", "km/h", lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n", "has no header"),
        ("time,pace\n0,1\n", "line 1: has no column speed"),
        ("time,speed\n0,fast\n", "line 2: speed should be a number"),
        ("time,speed\n0,1,5\n", "line 2: .*decimal commas"),
        ("time;speed\n0,5;1.234\n", "line 2: .*ambiguous"),
        ("time,speed (kn),speed (m/s)\n0,2,1\n", "both"),
        ('time,speed,note\n0,1,"oops\n1,2,\n', "line 2: .*quote is never closed"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, text).numbers("speed")
