"""The duty towards each ship, held from the first risk of collision until she is past."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from nautical.duties import Duty, Role
from traffic_rules.encounters import Sighting, are_past, describe, first_risks, has_outgrown
from traffic_rules.ruling import Encounter


@dataclass
class Held:
    duty: Duty
    must_act: bool = False  # we stand on, but can no longer leave it to her (BPR 6.03(5))
    provisional: bool = False  # for want of a ruling, which is asked for again


class Priorities:
    def __init__(self, own_mmsi: int, last_moment_s: float) -> None:
        self._own_mmsi = own_mmsi
        self._last_moment_s = last_moment_s
        self._urgent: set[int] = set()
        self.held: dict[int, Held] = {}

    @property
    def duties(self) -> dict[int, Duty]:
        return {mmsi: held.duty for mmsi, held in self.held.items()}

    @property
    def rulings(self) -> dict[int, Duty]:
        """The duties that we tell the others of. A guess must not overrule what they have worked out."""
        return {mmsi: held.duty for mmsi, held in self.held.items() if not held.provisional}

    def review(self, own: Sighting, others: Sequence[Sighting]) -> list[Encounter]:
        """End the encounters that are over, and return the new ones, which need a ruling."""
        present = {other.mmsi for other in others}
        self.held = {mmsi: held for mmsi, held in self.held.items() if mmsi in present}
        self._urgent = set()
        new = []
        for other, risk in zip(others, first_risks(own, others), strict=True):
            if are_past(own, other):
                if risk is None:
                    self.held.pop(other.mmsi, None)
                continue
            if other.mmsi in self.held and has_outgrown(self.held[other.mmsi].duty, own, other):
                del self.held[other.mmsi]
            self._agree(own, other)
            held = self.held.get(other.mmsi)
            if held.provisional if held else risk is not None:
                new.append(describe(own, other))
            if risk is None:
                continue
            if not other.intention and own.track.times[risk] - own.track.times[0] <= self._last_moment_s:
                self._urgent.add(other.mmsi)
        for mmsi in self._urgent & self.held.keys():
            self.held[mmsi].must_act = True
        return new

    def hold(self, mmsi: int, duty: Duty, provisional: bool = False) -> None:
        self.held[mmsi] = Held(duty, mmsi in self._urgent, provisional)

    def insist(self, mmsi: int) -> None:
        """She says that she cannot keep clear of us."""
        if mmsi in self.held:
            self.held[mmsi].must_act = True

    def concede(self, to: Iterable[int]) -> None:
        """Give up our right of way, to end a deadlock."""
        for mmsi in to:
            self.held[mmsi] = Held(replace(self.held[mmsi].duty, role=Role.GIVE_WAY, conceded=True))

    def _agree(self, own: Sighting, other: Sighting) -> None:
        """Two ships that ruled at different moments may differ. Then the lower MMSI's ruling holds."""
        hers = other.intention.duties.get(self._own_mmsi) if other.intention else None
        if hers is None:
            return
        claimed, held = hers.mirrored(), self.held.get(other.mmsi)
        if held and held.provisional:
            held = None
        if (held and held.duty.agrees_with(claimed)) or has_outgrown(claimed, own, other):
            return
        if held is None or (claimed.conceded, self._own_mmsi) > (held.duty.conceded, other.mmsi):
            self.held[other.mmsi] = Held(claimed)
