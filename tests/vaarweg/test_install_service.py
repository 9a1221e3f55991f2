import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from vaarweg.commands.install_service import install_service
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.config.units.service import FOLDER, UNITS, Service
from vaarweg.interfaces.placing import load_ship

UNIT = UNITS / "vaarweg.service"


def run_tool(tool, *arguments, **environment):
    if not shutil.which(tool):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")
    done = subprocess.run([tool, *arguments], capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout


def configured(folder, more=""):
    folder.mkdir(exist_ok=True)
    (folder / "ship.toml").write_text(starter_config(Profile.LAUNCH) + more)
    return folder / "ship.toml"


def installed(tmp_path, folder="ship", more=""):
    install_service(configured(tmp_path / folder, more), tmp_path / "root")
    return tmp_path / "root" / UNIT


def test_the_unit_verifies_and_is_hardened_with_serial_ports_usable(tmp_path):
    unit = installed(tmp_path, more='[recorder]\nfolder = "voyages"')
    run_tool("systemd-analyze", "verify", "--recursive-errors=no", unit)
    report = run_tool("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 3.0
    lines = set(unit.read_text().splitlines())
    assert {"SupplementaryGroups=dialout", "DeviceAllow=char-tty?* rw", "Type=notify"} <= lines
    assert {"ExecReload=/bin/kill -HUP $MAINPID", "RuntimeDirectory=vaarweg", "WatchdogSec=5"} <= lines
    assert not any(line.startswith("PrivateDevices") for line in lines)


def test_the_unit_waits_for_the_clock_only_in_the_first_minute(tmp_path):
    (line,) = (x for x in (FOLDER / "vaarweg.service").read_text().splitlines() if "ExecStartPre" in x)
    uptime, timedatectl = tmp_path / "uptime", tmp_path / "timedatectl"
    command = shlex.split(line.removeprefix("ExecStartPre=-").replace("/proc/uptime", str(uptime)))
    for up_s, synchronised, waits in (
        (59, "no", True),
        (59, "yes", False),
        (60, "no", False),
        (1005, "no", False),
    ):
        uptime.write_text(f"{up_s}.25 3.50")
        # If it waits, the minute is over at its next look.
        timedatectl.write_text(f"#!/bin/sh\necho NTPSynchronized={synchronised}; echo 61.0 1.0 > {uptime}")
        timedatectl.chmod(0o755)
        began_s = time.monotonic()
        subprocess.run(command, env={"PATH": f"{tmp_path}:/usr/bin:/bin"}, check=True, timeout=30)
        assert (uptime.read_text() == "61.0 1.0\n") == (up_s < 60)
        assert not waits or time.monotonic() - began_s >= 1


def test_systemd_reads_an_awkward_path_as_it_is(tmp_path):
    folder = 'de "Hoop": 100%h $HOME \\n'
    unit = installed(tmp_path, folder, '[recorder]\nfolder = "voyages"')
    dump = run_tool("systemd-analyze", "verify", "--recursive-errors=no", unit, SYSTEMD_LOG_LEVEL="debug")
    assert f"ReadWritePaths: {tmp_path / folder}/voyages\n" in dump
    quoted = rf'"{tmp_path}/de \"Hoop\": 100%%h $HOME \\n/ship.toml"'
    assert f'ExecStart=:"{sys.executable}" -m vaarweg onboard --config {quoted}\n' in unit.read_text()


def test_the_service_has_a_user_of_its_own(tmp_path):
    installed(tmp_path)
    assert (tmp_path / "root/etc/sysusers.d/vaarweg.conf").read_text().startswith("u vaarweg - ")


def test_the_commands_are_printed_and_a_new_recorder_folder_is_among_them(tmp_path, capsys):
    installed(tmp_path, more='[recorder]\nfolder = "voyages"')
    printed = capsys.readouterr().out
    assert f"sudo install -d -o vaarweg -g vaarweg -m 0750 {tmp_path}/ship/voyages\n" in printed
    assert "sudo systemctl enable --now vaarweg\n" in printed
    assert not (tmp_path / "ship/voyages").exists()


def test_a_file_that_the_service_may_not_read_is_pointed_out(tmp_path, capsys):
    path = configured(tmp_path / "ship")
    path.chmod(0o600)
    install_service(path, tmp_path / "root")
    assert f"the user vaarweg can read {path}\n" in capsys.readouterr().out


def test_a_route_file_is_pointed_out_or_refused_where_the_sandbox_hides_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("vaarweg.commands.install_service.HIDDEN", [tmp_path])
    path = configured(tmp_path / "ship")
    for folder in tmp_path, path.parent:
        (folder / "trip.csv").write_text("latitude,longitude\n52.55,5.2\n52.55,5.201\n")
    text = path.read_text()
    path.write_text(re.sub(r"(?m)^route = .*", 'route = "../trip.csv"', text))
    with pytest.raises(InputError, match=r"could not see .*trip\.csv\. Copy it"):
        install_service(path, tmp_path / "root")
    assert not (tmp_path / "root").exists()
    path.write_text(re.sub(r"(?m)^route = .*", 'route = "trip.csv"', text))
    install_service(path, tmp_path / "root")
    assert f"the user vaarweg can read {path.parent / 'trip.csv'}\n" in capsys.readouterr().out


def test_a_venv_in_a_home_folder_is_let_into_the_sandbox(tmp_path):
    path = configured(tmp_path)
    unit = Service(load_ship(path), path, Path("/home/skipper/venv/bin/python")).files()[UNIT]
    assert 'BindReadOnlyPaths=-"/home/skipper/venv"\n' in unit
    assert "ReadWritePaths" not in unit


def test_bad_input_installs_nothing(tmp_path):
    with pytest.raises(InputError, match=r"recorder\.foldr: unknown key"):
        installed(tmp_path, more='[recorder]\nfoldr = "x"')
    with pytest.raises(InputError, match="control character"):
        installed(tmp_path, "two\nlines")
    assert not (tmp_path / "root").exists()


@pytest.mark.parametrize("port", [8080, 443])
def test_a_shore_station_gets_a_hardened_unit_and_a_user_of_its_own(tmp_path, capsys, port):
    (tmp_path / "station.toml").write_text(f"port = {port}")
    install_service(tmp_path / "station.toml", tmp_path / "root")
    unit = tmp_path / "root" / UNITS / "vaarweg-shore.service"
    run_tool("systemd-analyze", "verify", "--recursive-errors=no", unit)
    report = run_tool("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 2.0
    lines = set(unit.read_text().splitlines())
    assert {"User=vaarweg-shore", f'ReadWritePaths="{tmp_path}/vaarweg-shore"'} <= lines
    assert f'ExecStart=:"{sys.executable}" -m vaarweg shore --config "{tmp_path}/station.toml"' in lines
    assert ("AmbientCapabilities=CAP_NET_BIND_SERVICE" in lines) == (port == 443)
    assert (tmp_path / "root/etc/sysusers.d/vaarweg-shore.conf").read_text().startswith("u vaarweg-shore - ")
    assert "sudo systemctl enable --now vaarweg-shore\n" in capsys.readouterr().out
