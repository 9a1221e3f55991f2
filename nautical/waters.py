"""What holds at one place on the water."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Ban(NamedTuple):
    article: str
    reason: str


@dataclass(frozen=True)
class Waters:
    rules: str = "bpr"  # the name of the rule set
    region: str | None = None
    km: float | None = None  # the river's own kilometres
    downstream: float | None = None  # the direction in which the river runs
    ijssel_maas: bool = False  # BPR 6.05 holds
    no_overtaking: bool = False  # sign A.2 or A.4
    no_convoy_overtaking: bool = False  # sign A.3 or A.4.1
    signs_regulate: bool = False  # the passage of a narrows
    speed_limit_mps: float | None = None  # over the ground
    options: Mapping[str, str | float | bool] = field(default_factory=dict)  # for a plugin
    ban: Ban | None = None  # why `no_overtaking` holds, at a bridge, a lock or a notice mark
