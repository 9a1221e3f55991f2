"""The kind of ship, as far as any rule set asks. False also stands for "not known"."""

from dataclasses import dataclass
from enum import StrEnum


class Propulsion(StrEnum):
    MOTOR = "motor"  # also with sails set
    SAIL = "sail"
    MUSCLE = "muscle"


class Hampered(StrEnum):
    FISHING = "fishing"
    DRAUGHT = "draught"  # constrained by its draught
    RESTRICTED = "restricted"  # in its ability to manoeuvre
    NOT_UNDER_COMMAND = "not_under_command"


@dataclass(frozen=True)
class Particulars:
    propulsion: Propulsion | None = None  # None when not known
    ferry: bool = False
    passengers: bool = False  # may carry more than twelve
    tug: bool = False  # tows or pushes large ships
    convoy: bool = False
    fast: bool = False  # can sail faster than 40 km/h
    oversize: bool = False  # a seagoing ship under BPR 10.08
    may_request: bool = False  # a passing side, under RPR 6.05 or 9.04
    hampered: Hampered | None = None


MOTOR_SHIP = Particulars(Propulsion.MOTOR)
