from tests.builders import NORTH, TIMES, duty, intention, straight
from tests.onboard.test_recording import config
from vaarweg.config.ship import AisSettings
from vaarweg.interfaces.ais import intentions as ais_intentions
from vaarweg.interfaces.ais.intentions import IntentionDecoder, as_heard
from vaarweg.onboard.service.radio import Radio

NOW_S = 1.8e9


def plan(at_s, **changes):
    return intention(2, straight((0, 0), NORTH, times=TIMES + NOW_S + at_s), **changes)


def test_ais_carries_a_plan_at_its_interval_and_a_withdrawal_at_once_and_no_radar_target(
    tmp_path, monkeypatch
):
    settings = config(tmp_path).model_copy(
        update={"ais": AisSettings(send_intentions_to="udp://127.0.0.1:9")}
    )
    heard = []

    def over_the_air(sent, frame, every_s):
        decoder = IntentionDecoder(frame, lambda: sent.time_s)
        heard.extend(filter(None, map(decoder.decode, as_heard(sent, frame, every_s=every_s))))
        return []

    monkeypatch.setattr(ais_intentions, "encode", over_the_air)
    radio = Radio(settings, lambda: NOW_S, print)  # never run, so it opens no socket
    for sent in (
        plan(0, duties={-3: duty(), 7: duty()}),
        plan(4),
        plan(31),
        *[plan(33, expires_in_s=1.0)] * 2,
    ):
        radio.send(sent)
    assert [(round(each.time_s - NOW_S), each.expires_in_s) for each in heard] == [
        (0, 75),
        (31, 75),
        (33, 2.5),
    ]
    assert heard[0].duties.keys() == {7}
