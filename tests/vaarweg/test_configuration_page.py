"""docs/configuration.md has every key of ship.toml, with its true default."""

import re
import tomllib
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from vaarweg.config.autopilots.registers import Register
from vaarweg.config.places import ChartSettings
from vaarweg.config.regions.settings import Region
from vaarweg.config.ship import ShipConfig

DOCS = Path(__file__).parents[2] / "docs"
PAGES_OF_THEIR_OWN = {Register: "modbus.md", Region: "regions.md"}
SET_BY_THE_READER = {"file"}  # of a region


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for each in get_args(annotation) for model in models_in(each)]


def keys_of(model, table=""):
    for name, field in model.model_fields.items():
        inner = [ChartSettings] if name == "chart" else models_in(field.annotation)
        if inner and not issubclass(inner[0], tuple(PAGES_OF_THEIR_OWN)):
            yield from keys_of(inner[0], f"{table}{name}.")
        else:
            yield table + name, field


def defaults_on_the_page():
    found, tables = {}, []
    for line in (DOCS / "configuration.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            tables = [f"{name}." for name in re.findall(r"\[([\w.]+)\]", line)] or [""]
        elif line.startswith("| `"):
            names, default = line.split("|")[1:3]
            found |= {
                table + name: default.strip() for table in tables for name in re.findall(r"`(\w+)`", names)
            }
    return found


def test_the_page_has_every_key_and_no_other():
    assert set(defaults_on_the_page()) == set(dict(keys_of(ShipConfig)))


def test_each_default_is_the_true_one():
    written = defaults_on_the_page()
    for key, field in keys_of(ShipConfig):
        assert (written[key] == "Required") == field.is_required(), key
        if field.is_required() or field.default is None:
            assert not written[key].startswith("`"), key
        else:
            value = tomllib.loads(f"value = {written[key].strip('`')}")["value"]
            assert type(field.default)(value) == field.default, key


def test_the_keys_of_a_register_and_a_region_are_on_their_own_pages():
    for _, field in keys_of(ShipConfig):
        for model in models_in(field.annotation):
            (page,) = (page for kind, page in PAGES_OF_THEIR_OWN.items() if issubclass(model, kind))
            named = set(re.findall(r"`(\w+)`", (DOCS / page).read_text(encoding="utf-8")))
            assert set(model.model_fields) - SET_BY_THE_READER <= named
