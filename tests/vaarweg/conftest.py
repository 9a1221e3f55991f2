import sys

import pytest

from vaarweg.cli import main


@pytest.fixture
def vaarweg(monkeypatch, capsys):
    """Runs a command. It gives the exit status, and all that was printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["vaarweg", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run
