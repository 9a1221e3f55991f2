import json
import re

from tests.builders import start_of
from tests.onboard.test_ship_report import CONFIG
from tests.sea import Ship
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.nautical.vessel import Order
from vaarweg.onboard import events
from vaarweg.onboard.assembly.parts import core_of, worker_of
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.recorder import Recorder
from vaarweg.onboard.recording.records import record_of
from vaarweg.simulation.results.files import write_results
from vaarweg.simulation.results.replay import replay

BOAT = {"name": "Own", "mmsi": 1, "length_m": 6, "beam_m": 2, "speed_mps": 2, "max_astern_mps": 1}


def test_a_voyage_with_a_wait_replays_and_its_report_has_both_stages(tmp_path):
    route = {"route": [[20, 0], [20, 30], [20, 400]], "legs": [{"wait_s": "proceed"}, {}]}
    document = CONFIG | route | {"vessel": BOAT, "recorder": {"folder": str(tmp_path / "voyages")}}
    config = validate(document, ShipConfig, "test")
    core, worker, recorder = (
        core_of(config, True),
        worker_of(config, config.planner),
        Recorder(config, True, 0.0),
    )
    ship = Ship(core.passage.vessel, core.passage.waterway, start_of(core.passage))

    def tell(event):
        if not isinstance(event, events.Tick):
            recorder.record(record_of(event))
        for output in core.handle(event):
            if isinstance(output, Order):
                recorder.record(output)
            elif isinstance(output, events.PlanRequest | events.RulingRequest):
                tell(worker.answer(output, event.time_s))

    for now_s in map(float, range(300)):
        tell(events.Beat(now_s, ship.state))
        tell(events.Tick(now_s))
        if now_s == 0 or core.mission.pauses_for_s:
            tell(events.Command(now_s, events.Action.PROCEED if now_s else events.Action.ENGAGE))
        ship.advance(core.supervisor.last_order, now_s + 1)
        if ship.state.position.north_m > 60:
            break
    recorder.close()

    again = replay(Recording(tmp_path / "voyages"))
    assert (again.differing, again.orders, core.mission.stages_begun) == (0, now_s + 1, 1)
    assert again.run.voyages[0].states[-1].position.north_m > 55
    write_results(again.run, tmp_path)
    data = re.search(r'application/json">(.*?)</script>', (tmp_path / "report.html").read_text())[1]
    first, second = json.loads(data)["ships"][0]["routes"]
    assert (first[0], first[-1], second[-1]) == ([20, 0], [20, 30], [20, 400])
