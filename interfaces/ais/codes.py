"""What the code tables of AIS (ITU-R M.1371) and Inland AIS say about a ship, and the way back."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from vaarweg.nautical.messages import AisReport, Dimensions, StaticReport
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion

FRAGMENTS_LAST_S = 2.0  # the parts of one message follow each other at once
BLUE_SIGN = {1: False, 2: True}  # by the manoeuvre indicator of messages 1 to 3
NO_TYPE, NO_STATUS = 0, 15

UNDER_SAIL = {0: False, 8: True, 11: False, 12: False}  # by status; 11 tows astern and 12 pushes
HAMPERED = {2: Hampered.NOT_UNDER_COMMAND, 3: Hampered.RESTRICTED, 4: Hampered.DRAUGHT, 7: Hampered.FISHING}

_FAST = replace(MOTOR_SHIP, fast=True)
_PASSENGERS = replace(MOTOR_SHIP, passengers=True)
_TUG = replace(MOTOR_SHIP, tug=True)
_CONVOY = replace(_TUG, convoy=True)
_FISHING = replace(MOTOR_SHIP, hampered=Hampered.FISHING)
_AT_WORK = replace(MOTOR_SHIP, hampered=Hampered.RESTRICTED)


def _table(*rows: tuple[Iterable[int], Particulars]) -> Mapping[int, Particulars]:
    return {code: particulars for codes, particulars in rows for code in codes}


# Pleasure craft (37) may be sail or motor, and "other" (90 to 99) anything. Inland ships that mean nothing
# by it send the codes of wing-in-ground craft (20 to 29).
SHIP_TYPES = _table(
    ([30], _FISHING),
    ([31, 32], _CONVOY),  # towing
    ([33, 34], _AT_WORK),  # dredging, diving
    ([36], Particulars(Propulsion.SAIL)),
    (range(40, 50), _FAST),
    ([52], _TUG),
    ([35, 50, 51, 53, 54, 55, 58], MOTOR_SHIP),  # naval and service vessels
    (range(60, 70), _PASSENGERS),
    (range(70, 90), MOTOR_SHIP),  # cargo ships and tankers
)

# Barges and objects have no propulsion, and a large pleasure craft (1850) may have either.
ERI_TYPES = _table(
    ([8010, 8020, 8021, 8022, 8023, 8030, 8040, 8490], MOTOR_SHIP),  # freighters and tankers
    ([8450, 8451, 8452, 8453, 8454], MOTOR_SHIP),  # service vessels
    (range(1500, 1550, 10), MOTOR_SHIP),  # seagoing
    (range(8050, 8150, 10), _CONVOY),  # towing, coupled or pushing
    ([*range(8210, 8300, 10), *range(8310, 8400, 10), 8410, 8420], _CONVOY),  # pushed convoys, tugs at work
    ([8400, 8430], _TUG),  # a tug or a pusher alone
    ([8440, 8442, 8443, 8444], _PASSENGERS),
    ([8441], replace(_PASSENGERS, ferry=True)),
    ([8445, 8446], replace(_PASSENGERS, fast=True)),
    ([8447, 8448], Particulars(Propulsion.SAIL, passengers=True)),
    ([8460], _AT_WORK),
    ([8480], _FISHING),
    ([1900, 1910, 1920], _FAST),
)


def direction(degrees: float) -> float | None:
    """A course or a heading. From 360 on, it is not available."""
    return math.radians(degrees) if degrees < 360 else None


def static_reports(
    time_s: float, mmsi: int, name: str | None, sides_m: Sequence[float], ship_type: int
) -> list[AisReport]:
    """One report, or none if nothing is known. The sides are to the bow, the stern, port and starboard."""
    dimensions = Dimensions(*map(float, sides_m)) if any(sides_m[:2]) and any(sides_m[2:]) else None
    report = StaticReport(time_s, mmsi, name or None, dimensions, particulars=SHIP_TYPES.get(ship_type))
    return [report] if name or dimensions or report.particulars else []


def ship_type_of(ship: Particulars) -> int:
    """The code that a skipper would set for message 5."""
    choices = (
        (ship.propulsion is Propulsion.SAIL, 36),
        (ship.propulsion is not Propulsion.MOTOR, NO_TYPE),
        (ship.fast, 49),
        (ship.passengers or ship.ferry, 69),
        (ship.tug, 31 if ship.convoy else 52),
    )
    return next((code for fits, code in choices if fits), 79)


def eri_type_of(ship: Particulars) -> int | None:
    """The Inland AIS type, where there is one for what message 5 cannot say."""
    choices = (
        (ship.ferry, 8441),
        (ship.convoy, 8210),
        (ship.passengers and ship.fast, 8445),
        (ship.passengers and ship.propulsion is Propulsion.SAIL, 8448),
    )
    return next((code for fits, code in choices if fits), None)


def status_of(under_sail: bool | None, hampered: Hampered | None) -> int:
    if hampered:
        return next(code for code, meaning in HAMPERED.items() if meaning is hampered)
    return next((code for code, meaning in UNDER_SAIL.items() if meaning is under_sail), NO_STATUS)
