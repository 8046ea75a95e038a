"""Import paths that a release has had, and where their names live now."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# By released module: each of its names, with the module that has it now.
RELEASED = {
    "dfjsp.cli": {"main": "interface.main"},
    "dfjsp.reporting": {"report": "interface.reporting.page"},
    "dfjsp.milp": {"build_model": "solver.user_model", "read_schedule": "milp.read_back"},
    "dfjsp.milp.lagrangian": {"minimise": "exact.lagrangian", "refusal": "exact.lagrangian"},
    "dfjsp.milp.pareto": {"compromise": "solver.pareto.choice", "pareto": "solver.pareto.entry"},
    "dfjsp.milp.solving": {"solve": "solver.entry"},
}


def keep_released_paths() -> None:
    """Make each path importable. Its names load when they are first used."""
    _Importer.exec_module(import_module("dfjsp.milp"))  # The only one that is still a folder.
    # First, since a folder of compiled files that an older release left would pass for a package.
    sys.meta_path.insert(0, _Importer())


class _Importer:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in RELEASED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """A plain module will do."""

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        names = list(RELEASED[module.__name__])
        look_up = partial(_look_up, module.__name__)
        vars(module).update(__all__=names, __dir__=names.copy, __getattr__=look_up)


def _look_up(module: str, name: str) -> object:
    if name not in RELEASED[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(f"dfjsp.{RELEASED[module][name]}"), name)
