import socket
import uuid

import pytest

from vaarweg.interfaces.systemd import notify


@pytest.mark.parametrize("abstract", [False, True])
def test_a_message_arrives_and_a_full_queue_holds_nothing_up(tmp_path, monkeypatch, abstract):
    name = f"@vaarweg-{uuid.uuid4()}" if abstract else str(tmp_path / "notify")
    monkeypatch.setenv("NOTIFY_SOCKET", name)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind("\0" + name[1:] if abstract else name)
        manager.settimeout(10)
        notify("READY=1")
        for _ in range(2000):
            notify("WATCHDOG=1")
        assert (manager.recv(100), manager.recv(100)) == (b"READY=1", b"WATCHDOG=1")


def test_with_nobody_listening_nothing_happens(tmp_path, monkeypatch):
    monkeypatch.delenv("NOTIFY_SOCKET", raising=False)
    notify("READY=1")
    monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "absent"))
    notify("READY=1")
