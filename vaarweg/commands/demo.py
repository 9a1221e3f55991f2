"""vaarweg demo"""

import logging
import os
import sys
import threading
import webbrowser
from typing import Annotated

import typer

from vaarweg.config.errors import InputError
from vaarweg.onboard.service.journal import start_logging
from vaarweg.simulation.demo.fleet import NotReadyError
from vaarweg.terminal import fail

FASTEST = 10.0
SIGNS_OF_A_BROWSER = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")


def demo(
    broker: Annotated[str | None, typer.Option(metavar="URL", help="A real MQTT broker. Optional.")] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65_535, help="By default 8080, or a free port.")
    ] = None,
    speed: Annotated[float, typer.Option(metavar="N", help=f"Times real speed, from 1 to {FASTEST:g}.")] = 4,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Watch a small simulated fleet on the shore console."""
    from vaarweg.simulation.demo.demo import Demo  # here, so that a ship's daemon does not load a web server

    if not 1 <= speed <= FASTEST:
        raise InputError(f"--speed: should be from 1 to {FASTEST:g}.")

    def show(url: str) -> None:
        typer.echo(f"The console is at {url}")
        if not no_browser:
            _open_browser(url)

    start_logging()
    logging.getLogger("vaarweg.onboard").setLevel(logging.CRITICAL)  # alarms are on the console
    logging.getLogger("vaarweg.onboard.service").setLevel(logging.WARNING)
    try:
        Demo(speed, port, broker, show, typer.echo).run()
    except ExceptionGroup as group:
        match group.exceptions[0]:
            case InputError() as error:
                raise error from None
            case NotReadyError() as error:
                fail(str(error))
        raise


def _open_browser(url: str) -> None:
    """Not on a bare terminal, which a text browser would take over."""
    if sys.platform != "linux" or any(map(os.environ.get, SIGNS_OF_A_BROWSER)):
        # In a thread, because it may wait for the browser.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
