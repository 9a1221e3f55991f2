import pytest

from vaarweg.config.notation import parse_angle, parse_number


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("51,905", 51.905),
        ("51°54.3'N", 51.905),
        ("N 51 54,3", 51.905),
        ("51º 54\u2032 18\u2033 NB", 51.905),
        ("51-54.3 Z", -51.905),
        ("5154.300S", -51.905),
        ("\u22120°30'", -0.5),
    ],
)
def test_a_latitude_is_read_in_each_usual_notation(text, degrees):
    assert parse_angle(text, "latitude") == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4°29'E", "N or S"),
        ("-51°S", "only one"),
        ("51°60'", "under 60"),
        ("51.5°30'", "last part"),
        ("91", "between"),
        ("nan", "such as"),
    ],
)
def test_a_doubtful_latitude_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_angle(text, "latitude")


@pytest.mark.parametrize("text", ["1234,5", "1.234,5", "1,234.5", "1\u202f234,5", "1'234.5", "1.2345E3"])
def test_thousands_separators_make_no_difference(text):
    assert parse_number(text) == 1234.5
