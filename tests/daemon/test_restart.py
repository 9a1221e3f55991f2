"""A real daemon that ends while it steers, with an alarm system on a socket."""

import asyncio
import signal

from tests.daemon.rig import junction, until
from tests.daemon.turns import running
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.server import Multiplexer


def test_after_sigterm_or_sigkill_the_ship_says_that_it_was_steering(tmp_path):
    lines = []

    async def hear(part):
        await until(lambda: any(part in line for line in lines), 30)
        lines.clear()

    async def story():
        system = Multiplexer(lines.append, list)
        await system.open(0)
        async with Desk(junction("north")) as desk:
            path = ship_config(desk, "north", tmp_path, None)
            path.write_text(f'{path.read_text()}\n[alarms]\nurl = "{system.url}"\n')
            async with running(path) as daemon:
                state = daemon.config.recorder.folder / f"helm-{daemon.config.vessel.mmsi}.json"
                assert (await daemon.ready()).sounding == []
                await hear("$INALR,,,V,V,*")
                assert (await daemon.ask("engage")).accepted
                daemon.process.send_signal(signal.SIGTERM)
                await hear(",101,A,V,Take the helm: Vaarweg is shutting down.")
                assert await daemon.process.wait() == 0
            async with running(path) as daemon:
                await hear(",109,A,V,Take the helm: Vaarweg ended while it was steering")
                system.send([sentence("IIACK", "109")])
                await until(lambda: "false" in state.read_text(), 30)
                await daemon.until(lambda now: not (now.alarms or now.sounding or now.cannot_engage))
                assert (await daemon.ask("engage")).accepted
                await until(lambda: "true" in state.read_text(), 30)
                daemon.process.kill()
            async with running(path) as daemon:
                now = await daemon.ready()
                assert (now.mode, [each.name for each in now.sounding]) == ("advisory", ["restarted"])
            assert "true" in state.read_text()  # nobody has seen it yet
        await system.close()

    asyncio.run(story())
