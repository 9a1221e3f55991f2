"""The daemon's log: one line for each thing that a skipper would want to read back."""

import logging
import os
import sys

from vaarweg.nautical.duties import Duty
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Alarm, Decision, DutyTaken, Level, ModeChanged, Notice, Output, Topic

SYSLOG_PRIORITIES = {logging.DEBUG: 7, logging.INFO: 6, logging.WARNING: 4, logging.ERROR: 3}
ALARM_LEVELS = {Level.CAUTION: logging.WARNING, Level.WARNING: logging.WARNING, Level.ALARM: logging.ERROR}

log = logging.getLogger("vaarweg.onboard")


class OneLine(logging.Formatter):
    """The journal stamps the time itself, and reads the priority from a prefix."""

    def format(self, record: logging.LogRecord) -> str:
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in super().format(record))
        if "JOURNAL_STREAM" in os.environ:
            return f"<{SYSLOG_PRIORITIES.get(record.levelno, 2)}>{text}"
        return f"{self.formatTime(record, '%H:%M:%S')} {record.levelname.lower():7} {text}"


def start_logging() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(OneLine())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)


def set_level(name: str) -> None:
    for package in ("vaarweg.onboard", "vaarweg.interfaces"):
        logging.getLogger(package).setLevel(name.upper())


def duty_in_words(core: Core, other: int, duty: Duty, now_s: float) -> str:
    return core.rules.in_words(other, duty, now_s) + (" (inferred)" if duty.inferred else "")


def note(output: Output, core: Core) -> None:
    match output:
        case Alarm(active=True):
            log.log(ALARM_LEVELS[output.level], "%s: %s", output.level.upper(), output.text)
        case Alarm():
            log.info("Cleared: %s", output.text)
        case ModeChanged():
            log.info("Mode %s: %s.", output.mode, output.reason)
        case DutyTaken():
            log.info("%s", duty_in_words(core, output.other, output.duty, output.time_s))
        case Notice() if output.topic in (Topic.DEADLOCK, Topic.DEPARTURE, Topic.WATERS, Topic.WAITING):
            log.info("%s", output.text)
        case Decision():
            log.debug("Cycle %d: a plan from the %s.", output.cycle, output.source)
