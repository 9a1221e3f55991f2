"""The wheel takes one import name, and the first release's module paths still lead somewhere."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]
USERS_OWN = "config", "interfaces", "guidance", "simulation"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path_factory.mktemp("wheel")))
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    return folder


def printed_by(code, site, folder):
    """With the wheel and the libraries, but without this clone."""
    libraries = sysconfig.get_path("purelib")
    start = f"import site, sys; site.addsitedir({str(site)!r}); sys.path.append({libraries!r})"
    (folder / "script.py").write_text(f"{start}\n{code}")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    call = [sys.executable, "-S", "script.py"]
    done = subprocess.run(call, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_wheel_holds_one_package(site):
    assert [each.name for each in site.iterdir() if each.is_dir() and "dist-info" not in each.name] == [
        "vaarweg"
    ]


def test_a_script_sails_beside_the_users_own_modules_and_still_gets_them(site, tmp_path):
    for name in USERS_OWN:
        (tmp_path / f"{name}.py").write_text("OWNER = 'user'")
    code = f"""
import vaarweg
run = vaarweg.simulate(vaarweg.load_scenario("head-on"))
print(vaarweg.__file__, all(each.arrived for each in run.voyages))
print(*(__import__(name).OWNER for name in {USERS_OWN}))
"""
    assert printed_by(code, site, tmp_path) == [str(site / "vaarweg/__init__.py"), "True", *["user"] * 4]


@pytest.mark.parametrize("path", ["simulation.desk", "interfaces.lidar.packed", "onboard.lidar.thinning"])
def test_a_documented_module_path_gives_the_same_module(site, tmp_path, path):
    code = f"import {path}, vaarweg.{path}\nprint({path} is vaarweg.{path})"
    assert printed_by(code, site, tmp_path) == ["True"]


def test_a_plugin_that_imports_a_folder_by_its_old_name_loads(site, tmp_path):
    (tmp_path / "old_bylaw.py").write_text("from traffic_rules.bpr import Bpr\nclass Bylaw(Bpr): pass")
    (record := tmp_path / "old_bylaw-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: old-bylaw\nVersion: 1")
    (record / "entry_points.txt").write_text("[vaarweg.rule_sets]\nold = old_bylaw:Bylaw")
    code = """
import vaarweg
from vaarweg.config import plugins
print(issubclass(plugins.find(plugins.RULE_SETS, "old", "rules"), vaarweg.Bpr))
"""
    assert printed_by(code, site, tmp_path) == ["True"]
