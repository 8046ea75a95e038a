"""Send any Python callable to a worker, and tell whether it has changed since last time."""

import pickle
import sys
from contextlib import suppress
from functools import _lru_cache_wrapper, lru_cache
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
from msgspec import structs

from ...core.child import is_library
from ...problem.errors import InputError
from ...problem.parts import Option, Order, Unit
from .sources import snapshot

# How many fields these had when hashes were first stored. Later ones count only where they are set.
_FIRST_FIELDS: dict[type, int] = {Option: 3, Order: 3, Unit: 2}

# A stored experiment resumes only if its heuristic's hash is the same, so a public function that
# has moved is hashed under the module in which it was released.
_FIRST_MODULES = {
    "dfjsp.exact.lagrangian": "dfjsp.milp.lagrangian",
    "dfjsp.heuristic.selectors": "dfjsp.heuristic.selectors.{}",
    "dfjsp.interface.api": "dfjsp._api",
    "dfjsp.interface.main": "dfjsp.cli",
    "dfjsp.milp.read_back": "dfjsp.milp.formulations.read_back",
    "dfjsp.solver.entry": "dfjsp.milp.solving.entry",
    "dfjsp.solver.pareto.choice": "dfjsp.milp.pareto.choice",
    "dfjsp.solver.pareto.entry": "dfjsp.milp.pareto.search",
    "dfjsp.solver.user_model": "dfjsp.milp.formulations.user_model",
    "dfjsp.benchmarks.experiment.statistics": "dfjsp.benchmarks.statistics",
    "dfjsp.benchmarks.comparison.table7": "dfjsp.benchmarks.paper_tables",
    "dfjsp.benchmarks.comparison.table8": "dfjsp.benchmarks.paper_tables",
    "dfjsp.problem.formats.schedule_reading": "dfjsp.problem.formats.reading",
    "dfjsp.problem.formats.result_json.goal_from_dict": "dfjsp.problem.formats.goal_json",
    "dfjsp.problem.formats.result_json.goal_to_dict": "dfjsp.problem.formats.goal_json",
}


def pack(function: object) -> tuple[bytes, str]:
    """The callable as bytes, and a hash of its code and of all the user's own that it uses."""
    description = _Description()
    fingerprint = description.hash(function)
    # A worker may be unable to import the user's modules, so they travel with the callable.
    travelling = description.modules - set(cloudpickle.list_registry_pickle_by_value())
    for name in travelling:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        with suppress(Exception):  # Such a module may hold a lock or an open file.
            return _dumps(function), fingerprint
    finally:
        for name in travelling:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])
    try:
        return _dumps(function), fingerprint
    except Exception as error:
        raise InputError(
            f"it cannot be sent to a worker process ({error}); "
            "put it in a file and pass 'file.py:function'"
        ) from None


def _dumps(thing: object) -> bytes:
    with BytesIO() as file:
        _Packer(file).dump(thing)
        return file.getvalue()


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends the user's `functools.cache` functions, which cloudpickle only names."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, _lru_cache_wrapper):
            function = thing.__wrapped__
            if isinstance(function, FunctionType) and not is_library(
                function.__module__ or "", function.__code__.co_filename
            ):
                return _cached, (function, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: FunctionType, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


class _Description(pickle.Pickler):
    """A pickle that is hashed and never loaded. It has no file names, lines or addresses.

    Attributes:
        modules: The names of the user's own modules that were met on the way.
    """

    def __init__(self) -> None:
        self._bytes = BytesIO()
        super().__init__(self._bytes, protocol=4)
        self._seen: dict[int, object] = {}
        self.modules: set[str] = set()

    def hash(self, thing: object) -> str:
        self.dump(thing)
        return sha256(self._bytes.getvalue()).hexdigest()[:32]

    def persistent_id(self, thing: Any) -> Any:
        if isinstance(thing, str):  # Equal strings must look alike, whether or not they are one.
            return thing.encode(errors="surrogatepass") + b"'"
        if isinstance(thing, set | frozenset):
            return ["set", *sorted(_Description().hash(member) for member in thing)]
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_exceptiontable]
        if isinstance(thing, ModuleType):
            file = getattr(thing, "__file__", None) or ""
            is_ours = self._is_users(thing.__name__) and file.endswith(".py")
            return [module.source for module in snapshot(Path(file))] if is_ours else thing.__name__
        if isinstance(thing, FunctionType | type):
            return self._definition(thing)
        if isinstance(thing, property):
            return [thing.fget]
        # What numba, functools.cache or staticmethod has wrapped.
        wrapped = thing.__func__ if isinstance(thing, staticmethod | classmethod) else None
        with suppress(Exception):
            wrapped = wrapped or vars(thing).get("__wrapped__")
        return [wrapped] if isinstance(wrapped, FunctionType) else None

    def reducer_override(self, thing: Any) -> Any:
        if first := _FIRST_FIELDS.get(type(thing)):
            values = structs.astuple(thing)
            if values[first:] == type(thing).__struct_defaults__[first - len(values) :]:
                return type(thing), values[:first]
        try:
            thing.__reduce_ex__(4)
        except Exception:
            return str, (type(thing).__name__,)
        return NotImplemented

    def _definition(self, thing: FunctionType | type) -> list[Any]:
        if id(thing) in self._seen:
            return [thing.__name__]
        self._seen[id(thing)] = thing
        is_users = self._is_users(thing.__module__)
        if isinstance(thing, type):
            members = vars(thing).items() if is_users else ()
            own = [[k, v] for k, v in members if isinstance(v, FunctionType) or k[:2] != "__"]
            return [thing.__qualname__, thing.__bases__, own]
        cells = []
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # An empty cell.
                cells.append(cell.cell_contents)
        if not is_users:  # A library's decorator may hold the user's function.
            return [_first_module(thing), thing.__qualname__, [c for c in cells if callable(c)]]
        used = [thing.__globals__.get(name) for name in _names(thing.__code__)]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, used]

    def _is_users(self, module: str | None) -> bool:
        if module == "__main__" or module not in sys.modules:
            return True
        file = getattr(sys.modules[module], "__file__", None)
        if not file or is_library(module, file):
            return False
        self.modules.add(module)
        return True


def _names(code: CodeType) -> list[str]:
    inner = [name for c in code.co_consts if isinstance(c, CodeType) for name in _names(c)]
    return [name for name in (*code.co_names, *inner) if not name.startswith("__")]


def _first_module(function: FunctionType) -> str:
    for key in (f"{function.__module__}.{function.__name__}", function.__module__):
        if key in _FIRST_MODULES:
            return _FIRST_MODULES[key].format(function.__name__)
    return function.__module__.replace("dfjsp.interface.", "dfjsp.")
