"""The bits for what the traffic rules need to know about a ship, and for its duty towards another."""

from dataclasses import replace

from vaarweg.interfaces.ais.intentions.bits import BitReader, flags, unsigned
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion

DUTY_BITS = 13
APPROACHES = None, Approach.HEAD_ON, Approach.CROSSING, Approach.OVERTAKING  # None: no duty
ROLES = Role.GIVE_WAY, Role.STAND_ON, Role.MUTUAL
SIDES = None, Side.PORT, Side.STARBOARD
MANNERS = Manner.PLAIN, Manner.LEAVE_WAY, Manner.COOPERATE, Manner.STAY_ASTERN
PROPULSIONS = None, Propulsion.MOTOR, Propulsion.SAIL, Propulsion.MUSCLE
HAMPERED = None, Hampered.FISHING, Hampered.DRAUGHT, Hampered.RESTRICTED, Hampered.NOT_UNDER_COMMAND
KINDS = "ferry", "passengers", "tug", "convoy", "fast", "oversize", "may_request"
ARTICLE, REASON = "agreed by AIS", "The other ship ruled so. Its AIS message has no room for the article."
REVERSED_REASON = "The other ship says that the roles are reversed. Its AIS message has no room for why."


def pack_particulars(ship: Particulars) -> str:
    codes = unsigned(PROPULSIONS.index(ship.propulsion), 2) + unsigned(HAMPERED.index(ship.hampered), 3)
    return codes + flags(*(getattr(ship, kind) for kind in KINDS))


def unpack_particulars(reader: BitReader) -> Particulars:
    propulsion, hampered = PROPULSIONS[reader.unsigned(2)], HAMPERED[reader.unsigned(3)]
    return Particulars(propulsion, hampered=hampered, **{kind: reader.flag() for kind in KINDS})


def pack_duty(duty: Duty | None) -> str:
    if duty is None:
        return "0" * DUTY_BITS
    codes = APPROACHES.index(duty.approach), ROLES.index(duty.role), SIDES.index(duty.other_on)
    ours = duty.overtakes if duty.approach is Approach.OVERTAKING else duty.signal.blue_sign
    return "".join(unsigned(code, 2) for code in (*codes, MANNERS.index(duty.manner))) + flags(
        duty.conceded, duty.inferred, duty.confined, ours, duty.her_signal.blue_sign
    )


def unpack_duty(reader: BitReader) -> Duty | None:
    approach, role = APPROACHES[reader.unsigned(2)], ROLES[reader.unsigned(2)]
    side, manner = SIDES[reader.unsigned(2)], MANNERS[reader.unsigned(2)]
    conceded, inferred, confined, ours, theirs = (reader.flag() for _ in range(5))
    if approach is None:
        return None
    article, reason = ("the rule", REVERSED_REASON) if conceded else (ARTICLE, REASON)
    duty = Duty(approach, role, side, article, reason, conceded, manner, inferred, confined)
    if approach is Approach.OVERTAKING:  # the blue sign is only for meeting, so its bit is free
        return replace(duty, overtakes=ours)
    return replace(duty, signal=Signal(ours), her_signal=Signal(theirs))
