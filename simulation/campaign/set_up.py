"""What a campaign's encounters are drawn from. With a seed, it fixes a scenario."""

from enum import StrEnum
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import Field

from vaarweg.config.documents import Settings, load, read
from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, Routed
from vaarweg.config.profiles.starter import FOLDER, Profile
from vaarweg.config.regime import Regime
from vaarweg.config.settings import Number, Origin, VesselSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.placing import load_ship
from vaarweg.onboard.assembly.parts import passage_of
from vaarweg.simulation.scenarios.disturbances import HullModel

Document: TypeAlias = dict[str, Any]  # a scenario, or a part of one


class Kind(StrEnum):
    MEETING = "meeting"
    OVERTAKING = "overtaking"
    CROSSING = "crossing"
    JUNCTION = "junction"
    BEND = "bend"
    NARROWS = "narrows"


class Gnss(StrEnum):
    EXACT = "exact"
    ORDINARY = "ordinary"
    RTK = "rtk"


class Conditions(Settings):
    """At full size. Left out, each is absent."""

    hull: HullModel = HullModel.IDEAL
    gnss: Gnss = Gnss.EXACT
    wind_mps: Number = Field(default=0.0, ge=0, le=40)  # across the route
    model_error: Number = Field(default=0.0, ge=0, le=0.8)
    link_loss: Number = Field(default=0.0, ge=0, le=1)
    link_delay_s: Number = Field(default=0.0, ge=0, le=600)
    outage_s: Number = Field(default=0.0, ge=0, le=86_400)
    rule_breakers: Number = Field(default=0.0, ge=0, le=1)  # the share of the other ships


class OwnWaters(Routed, Charted):
    pass


class SetUp(Settings):
    vessel: VesselSettings
    regime: Regime = Regime()
    origin: Origin | None = None
    waters: OwnWaters | None = None  # without them, each run has a waterway of its own
    kinds: tuple[Kind, ...] = Field(default=tuple(Kind), min_length=1)
    scale: Number = Field(default=1.0, ge=1, le=100)
    conditions: Conditions = Conditions()


def vessel_and_waters(source: str, own_waters: bool) -> SetUp:
    """From a shipped profile's name, a profile or a ship.toml. Raises InputError."""
    path, names = Path(source), [each.value for each in Profile]
    if source in names and not path.is_file():
        path = FOLDER / f"{source}.toml"
    elif not path.exists():
        raise InputError(f"{source}: is neither a file nor a profile. The profiles are: {', '.join(names)}.")
    document = read(path)
    if isinstance(document, dict) and "vessel" in document:
        return _of_ship(load_ship(path), path, own_waters)
    if own_waters:
        raise InputError(f"--own-waters: {source} has no route. Give a ship.toml as --vessel.")
    return SetUp(vessel=load(path, VesselSettings))


def _of_ship(config: ShipConfig, path: Path, own_waters: bool) -> SetUp:
    def part(kind: type[Settings], whole: Settings) -> Any:
        return kind.model_construct(**{key: getattr(whole, key) for key in kind.model_fields})

    vessel, regime = part(VesselSettings, config.vessel), part(Regime, config)
    if not own_waters:  # the regions only apply round the ship's own route
        return SetUp(vessel=vessel, regime=regime.model_copy(update={"regions": ()}))
    if config.route is None:
        raise InputError(f"{path}: route: is missing, and --own-waters places traffic along it.")
    try:
        passage_of(config)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return SetUp(vessel=vessel, regime=regime, origin=config.origin, waters=part(OwnWaters, config))
