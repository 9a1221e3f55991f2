from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests import pgns
from tests.fuzzing.validity import assert_valid
from tests.interfaces.nmea2000.test_nmea2000_decoder import in_every_format
from tests.pgns import FRAME, MMSI, news_of, raw_lines
from vaarweg.interfaces.nmea2000.decoder import Nmea2000Decoder
from vaarweg.interfaces.nmea2000.meanings import READERS

directions, speeds = st.none() | st.floats(0, 6.28), st.none() | st.floats(0, 50)
LINES = [lines[0] for each in (pgns.position(), pgns.class_a()) for lines in in_every_format(each).values()]


@given(st.floats(50, 54), st.floats(3, 7), directions, speeds, directions)
def test_a_ship_comes_back_to_within_its_rounding_and_none_stays_none(lat, lon, cog, sog, hdg):
    for message in pgns.class_a, pgns.class_b, pgns.class_b_extended:
        ship = news_of(raw_lines(message(lat, lon, cog, sog, hdg)))[-1]
        assert ship.antenna == approx(FRAME.to_local(lat, lon), abs=0.01)
        assert (ship.course, ship.heading, ship.speed_mps) == (
            approx(cog, abs=1e-4),
            approx(hdg, abs=1e-4),
            approx(sog, abs=0.01),
        )


@given(st.permutations([0, 1, 2] * 5), st.sets(st.integers(0, 14), max_size=3))
def test_messages_that_are_mixed_and_lose_frames_come_whole_or_not_at_all(turns, lost):
    sent = [raw_lines(pgns.class_a(mmsi=MMSI + k, sog=k), sender=k % 2, count=k) for k in range(3)]
    queues = [iter(lines) for lines in sent]
    mixed = [next(queues[turn]) for turn in turns]
    heard = news_of([line for at, line in enumerate(mixed) if at not in lost])
    whole = {0, 1, 2} - {turns[at] for at in lost}
    assert sorted(heard, key=lambda ship: ship.mmsi) == [news_of(sent[k])[0] for k in sorted(whole)]


@settings(max_examples=400)
@given(st.sampled_from(sorted(READERS)), st.binary(min_size=1, max_size=80), st.booleans())
def test_any_payload_gives_finite_values(pgn, data, patched):
    if patched:  # with a sound MMSI and a full length, so that it gets further
        data = (data[:1] + MMSI.to_bytes(4, "little") + data * 80)[:80]
    assert_valid(news_of([f"03FF2 {pgn:05X} {data.hex()}"]))


@settings(max_examples=600)
@given(
    st.sampled_from(LINES),
    st.integers(0, 90),
    st.integers(0, 9),
    st.text("0123456789AFaf ,.:#*\\-e\ufffd", max_size=24),
)
def test_a_damaged_line_is_read_or_counted(line, at, cut, patch):
    decoder = Nmea2000Decoder(FRAME)
    if message := decoder.decode(0.0, line[:at] + patch + line[at + cut :]):
        assert_valid(message)
        assert message[1] or decoder.skipped or decoder.unused
