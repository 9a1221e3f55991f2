"""The first release installed each folder under its own name. This lets such imports find today's modules."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType

OLD_NAMES = "nautical", "config", "traffic_rules", "guidance", "interfaces", "onboard", "shore", "simulation"


class _SameModule(MetaPathFinder, Loader):
    """It never loads a file a second time, so a class is the same under both names."""

    def __init__(self, folder: str) -> None:
        self._prefix = f"{folder}."

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        found = find_spec(f"vaarweg.{name}") if name.startswith(self._prefix) else None
        return found and ModuleSpec(name, self, origin=found.origin)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"vaarweg.{module.__name__}")

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        return compile(f"import runpy; runpy.run_module('vaarweg.{name}', run_name='__main__')", name, "exec")


def provide(folder: str) -> None:
    sys.modules[folder] = import_module(f"vaarweg.{folder}")
    sys.meta_path.insert(0, _SameModule(folder))
