import subprocess
import sys


def test_the_workers_process_loads_no_library_that_only_the_daemon_needs():
    script = (
        "import sys; from vaarweg.onboard.service.planner_child import WorkerPlugins;"
        "WorkerPlugins('fairway', 'bpr', frozenset({'bpr', 'rpr'})).load(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True, check=True)
    assert {"casadi", "pyproj", "cryptography", "pydantic"} & set(loaded.stdout.split()) == {"casadi"}
