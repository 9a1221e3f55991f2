"""Collision avoidance for autonomous inland ships. This is the public API; docs/library.md explains it."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vaarweg.api import *  # noqa: F403
else:

    def __getattr__(name):
        """On first use, so that a command loads only what it needs."""
        if not find_spec(f"vaarweg.{name}") and name in {
            *(api := import_module("vaarweg.api")).__all__,
            "__all__",
        }:
            return globals().setdefault(name, getattr(api, name))  # a program may ask in its inner loop
        raise AttributeError(f"module 'vaarweg' has no attribute {name!r}")

    def __dir__():
        return import_module("vaarweg.api").__all__
