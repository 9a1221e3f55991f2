"""`vaarweg campaign`, as a user runs it."""

import json
import os
import pty
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import distributed
import pytest
from playwright.sync_api import expect, sync_playwright

from vaarweg.cli import app_with
from vaarweg.config.errors import InputError
from vaarweg.simulation.campaign import folder, workers

QUICK = "--kind", "meeting", "--seed", "6"
PATIENCE_S = 120


def run(*arguments):
    return app_with(arguments[:1])([*map(str, arguments)], standalone_mode=False)


def campaign(out, *more, runs=1):
    return run("campaign", "--out", out, *QUICK, "--runs", runs, *more)


def report_in(out):
    return json.loads((out / "report.json").read_text())


def scores_in(out):
    """Without the CPU times, which alone differ when a run is sailed again."""
    paths = out.glob("scores/*.json")
    return {path.name: re.sub(r'_cpu_s":[^,]+', '_cpu_s":0', path.read_text()) for path in paths}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("campaign") / "my runs"
    assert campaign(out, "--jobs", 1, runs=4) == 0
    return out


def test_the_worst_runs_command_sails_it_again(finished):
    report = report_in(finished)
    figures = report["planners"]["fairway"]
    assert (report["version"], figures["overall"]["contact"]["of"]) == (1, 4)
    worst = figures["worst"][0]
    assert worst["clearance_m"] == figures["overall"]["least_clearance_m"]
    assert run(*shlex.split(worst["command"])[1:], "--no-report") == 0
    summary = json.loads((finished / "again" / f"{worst['seed']}-fairway" / "summary.json").read_text())
    assert summary["mean_delay"] == worst["delay"]
    assert summary["least_clearance_m"] == pytest.approx(worst["clearance_m"], abs=0.05)


def test_the_page_needs_no_network_and_a_name_stays_text(tmp_path):
    name = "<img src=//127.0.0.1/x> $name"
    (tmp_path / "boat.toml").write_text(f'name = "{name}"\nlength_m = 55\nbeam_m = 6.6\nspeed_mps = 3')
    campaign(tmp_path, "--vessel", tmp_path / "boat.toml")
    with sync_playwright() as playwright:
        page, asked = playwright.chromium.launch(executable_path="/usr/bin/chromium").new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        assert page.inner_text("h1") == f"{name}: campaign"
        assert "0 of 1 (0.0% to 97.5%)" in page.inner_text("tr:has-text('Contact')")
        assert page.inner_text("code").startswith("vaarweg simulate ")
        assert len(asked) == 1
        page.click("summary")
        page.click("#runs a")
        expect(page.locator("h1")).to_have_text("Meeting 6")
        expect(page.locator("#spells b").first).to_have_text(name)
    assert asked[1:] == [(tmp_path / "reports" / "6-fairway.html").as_uri()]
    assert (tmp_path / "reports" / "6-fairway.html").stat().st_size < 60_000


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_it_shows_progress_leaves_no_process_and_resumes_when_stopped(finished, tmp_path, stop):
    command = sys.executable, "-m", "vaarweg", "campaign", "--out", tmp_path, *QUICK, "--jobs", "2"
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    # A shell ignores SIGINT for a job in the background, and its children inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    streams = {"stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(command, env=environment, preexec_fn=heed, **streams) as process:
        shown, deadline = b"", time.monotonic() + PATIENCE_S
        os.set_blocking(screen, False)
        # The screen is read to the end, because a full one would hold the process up.
        for is_done in (lambda: scores_in(tmp_path), lambda: process.poll() is not None):
            while not is_done() and time.monotonic() < deadline:
                time.sleep(0.05)
                with suppress(BlockingIOError):
                    shown += os.read(screen, 1 << 16)
            process.send_signal(stop)
        process.communicate(timeout=PATIENCE_S)  # the pipe stays open while any of its processes lives
    for each in (screen, terminal):
        os.close(each)
    assert b"Sailing 120 runs" in shown
    assert process.returncode == (130 if stop is signal.SIGINT else -stop)
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("scores/*.json")}
    assert campaign(tmp_path, "--jobs", 1, runs=4) == 0
    assert kept and kept == {path: path.stat().st_mtime_ns for path in kept}
    assert scores_in(finished).items() <= scores_in(tmp_path).items()


def test_a_damaged_score_is_sailed_again(finished):
    before = scores_in(finished)
    (finished / "scores" / "6-fairway.json").write_text('{"seed": 6, ')
    campaign(finished, runs=4)
    assert scores_in(finished) == before


def test_another_set_up_or_other_software_is_not_mixed_in(finished, monkeypatch):
    with pytest.raises(InputError, match=r"wind_mps was 8\.0, and is now 3\.0"):
        campaign(finished, "--wind", 3)
    monkeypatch.setattr(folder, "fingerprint", lambda: "newer")
    with pytest.raises(InputError, match="software was"):
        campaign(finished)


def test_a_run_that_raises_an_error_is_a_fault_with_its_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(workers, "simulate", lambda scenario: 1 / 0)
    assert campaign(tmp_path, "--planner", "fairway", "--planner", "baseline", "--jobs", 1) == 1
    printed = capsys.readouterr().out
    assert "The worst with baseline: It raised ZeroDivisionError" in printed
    assert "6.toml --planner baseline" in printed


def test_a_dask_cluster_gives_the_same_scores(finished, tmp_path, capsys):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        assert campaign(tmp_path, "--scheduler", cluster.scheduler_address, "--json", runs=2) == 0
    assert json.loads(capsys.readouterr().out) == report_in(tmp_path)
    assert len(scores_in(tmp_path)) == 2 and scores_in(tmp_path).items() <= scores_in(finished).items()


def test_a_scheduler_that_is_down_is_one_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "CONNECTS_WITHIN_S", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot be reached"):
            campaign(tmp_path, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vessel", "tanker"], "The profiles are: model-boat, launch, barge"),
        (["--own-waters"], "barge has no route"),
        (["--planner", "luck"], "--planner"),
        (["--rules", "luck"], "--rules: 'luck' is not installed. Choose from: bpr"),
        (["--vessel", "model-boat", "--scale", 100], "--scale"),
    ],
)
def test_bad_input_is_refused_and_leaves_the_folder_free(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        campaign(tmp_path, *arguments)
    assert not list(tmp_path.iterdir())
