"""Real gpsd and a real Signal K server, on loopback. Each ends by itself if the tests are killed."""

import asyncio
import base64
import hashlib
import hmac
import json
import os
import shutil
import socket
import subprocess
import urllib.request
from contextlib import suppress
from pathlib import Path

from tests.daemon.turns import awaited_turn

SIGNALK = Path(__file__).parents[1] / ".counterparts/node_modules/signalk-server/bin/signalk-server"
LONGEST_LIFE_S = 600
SECRET = "only for this test"


class Counterpart:
    def __init__(self, folder):
        self.folder, self.process = folder, None
        folder.mkdir(parents=True, exist_ok=True)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    async def __aenter__(self):
        try:
            await self.start()
        except BaseException:
            await self.stop()
            raise
        return self

    async def __aexit__(self, *_):
        await self.stop()

    async def stop(self):
        if self.process and self.process.returncode is None:
            self.process.terminate()
            await self.process.wait()

    async def _run(self, *command, **options):
        with (self.folder / "log").open("ab") as log:
            self.process = await asyncio.create_subprocess_exec(
                "timeout", "-k", "5", str(LONGEST_LIFE_S), *command, stdout=log, stderr=log, **options
            )

    async def _until_it_answers(self, answers):
        async with asyncio.timeout(120):
            while True:
                assert self.process.returncode is None, (self.folder / "log").read_text()
                with suppress(OSError):
                    return await asyncio.to_thread(answers)
                await asyncio.sleep(0.1)


class Gpsd(Counterpart):
    """It reads the receiver at a tcp:// address, and never writes to it."""

    def __init__(self, folder, receiver):
        super().__init__(folder)
        self.receiver, self.url = receiver, f"tcp://127.0.0.1:{self.port}"

    async def start(self):
        program = shutil.which("gpsd", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "gpsd is missing: run scripts/test, which installs it"
        # It would also give the simulated fixes to this computer's D-Bus, and to its time server through
        # shared memory. So it gets memory of its own, where this user may arrange that.
        apart = ["unshare", "--ipc"]
        if (await asyncio.to_thread(subprocess.run, [*apart, "true"], capture_output=True)).returncode:
            apart = []
        nowhere = {"GPSD_SHM_KEY": "0", "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.folder}/no-bus"}
        options = "-N", "-b", "-S", str(self.port), self.receiver
        await self._run(*apart, program, *options, env=os.environ | nowhere)
        await self._until_it_answers(lambda: socket.create_connection(("127.0.0.1", self.port), 5).close())


class SignalK(Counterpart):
    """It reads NMEA 0183 from a TCP port. It asks for a token, and `token` gives one."""

    def __init__(self, folder, nmea_port, vessel, anyone_may_read=True):
        super().__init__(folder)
        self.url = f"http://127.0.0.1:{self.port}"
        nmea = {"type": "tcp", "host": "127.0.0.1", "port": nmea_port}
        reader = {"type": "providers/simple", "options": {"type": "NMEA0183", "subOptions": nmea}}
        off = "mfd_webapp", "tcp", "nmea-tcp", "appstore", "plugins", "wasm", "webapps", "playground"
        files = {
            "settings.json": {
                "mdns": False,
                "interfaces": dict.fromkeys(off, False),
                "security": {"strategy": "./tokensecurity"},
                "pipedProviders": [{"id": "desk", "enabled": True, "pipeElements": [reader]}],
            },
            "security.json": {
                "secretKey": SECRET,
                "allow_readonly": anyone_may_read,
                "users": [{"username": "skipper", "type": "admin"}],
                "devices": [{"clientId": each, "permissions": each} for each in ("readonly", "readwrite")],
            },
            "baseDeltas.json": [
                {
                    "context": "vessels.self",
                    "updates": [{"values": [{"path": path, "value": x} for path, x in vessel.items()]}],
                }
            ],
        }
        for name, content in files.items():
            (folder / name).write_text(json.dumps(content))

    def token(self, permissions="readwrite", secret=SECRET):
        def text(data):
            return base64.urlsafe_b64encode(data).rstrip(b"=").decode()

        parts = {"alg": "HS256", "typ": "JWT"}, {"device": permissions}
        signed = ".".join(text(json.dumps(part).encode()) for part in parts)
        return f"{signed}.{text(hmac.digest(secret.encode(), signed.encode(), hashlib.sha256))}"

    def get(self, path):
        request = urllib.request.Request(self.url + path, headers={"Authorization": f"Bearer {self.token()}"})
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=20
            ) as answer:
                return json.load(answer)
        except urllib.error.HTTPError as error:
            error.close()
            raise

    async def notifications(self):
        own = await asyncio.to_thread(self.get, "/signalk/v1/api/vessels/self")
        return {name: each["value"] for name, each in own.get("notifications", {}).get("vaarweg", {}).items()}

    async def start(self):
        """Left to itself it listens on every address. So it is handed a socket, as by systemd."""
        assert SIGNALK.exists(), "the Signal K server is missing: run scripts/install-npm"
        environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.folder),
            "LISTEN_FDS": "1",
            "SIGNALK_NODE_CONFIG_DIR": str(self.folder),
            "SIGNALK_DISABLE_SERVER_UPDATES": "1",
        }
        async with awaited_turn():
            with socket.create_server(("127.0.0.1", self.port)) as listening:
                command = "bash", "-c", 'exec node "$0" 3<&0 </dev/null', SIGNALK
                await self._run(*command, stdin=listening, env=environment, cwd=self.folder)
            await self._until_it_answers(lambda: self.get("/signalk"))
