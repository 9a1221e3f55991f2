"""For the tests that talk over sockets."""

import asyncio
import socket
from contextlib import asynccontextmanager


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.01)


@asynccontextmanager
async def running(*services):
    tasks = [asyncio.create_task(service.run()) for service in services]
    try:
        await until(lambda: all(service.fault is None for service in services))
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
    assert all(task.cancelled() for task in tasks)


class Device:
    """A TCP server on loopback that takes one client at a time."""

    def __enter__(self):
        self.server, self.client = socket.create_server(("127.0.0.1", 0)), None
        self.server.setblocking(False)
        self.url = f"tcp://127.0.0.1:{self.server.getsockname()[1]}"
        return self

    def __exit__(self, *_):
        self.server.close()
        if self.client:
            self.client.close()

    async def accept(self):
        self.client, _ = await asyncio.wait_for(asyncio.get_running_loop().sock_accept(self.server), 30)

    async def say(self, data):
        await asyncio.get_running_loop().sock_sendall(self.client, data)

    async def lines(self, count):
        data = b""
        while data.count(b"\r\n") < count:
            data += await asyncio.wait_for(asyncio.get_running_loop().sock_recv(self.client, 4096), 30)
        return data.decode().splitlines()
