"""A snapshot of a user's Python file and of the modules beside it that it imports.

Workers import the snapshot and not the disk. So it runs on a cluster that has no such files,
and an edit in the middle of an experiment changes nothing.
"""

import ast
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ...problem.errors import InputError, located
from ...problem.formats.files import read_bytes


class Module(NamedTuple):
    """A module's name, where its file was, and its content."""

    name: str
    path: str
    source: bytes


def snapshot(file: Path) -> tuple[Module, ...]:
    """The file first, then whatever its import statements reach in its folder."""
    home, name = _home(file.resolve())
    modules = {name: _read(name, file)}
    waiting = [modules[name]]
    while waiting:
        for name in _imports(waiting.pop()):
            place = home.joinpath(*name.split("."))
            for path in (place / "__init__.py", place.with_name(f"{place.name}.py")):
                if name not in modules and not _is_taken(name) and path.is_file():
                    modules[name] = _read(name, path)
                    waiting.append(modules[name])
    return tuple(modules.values())


def import_snapshot(modules: tuple[Module, ...]) -> ModuleType:
    """Import the first module, and serve the others when it asks for them."""
    main = modules[0]
    if main.name not in sys.modules:
        sys.meta_path.insert(0, _Importer(modules))
        # For what no import statement shows, such as a compiled extension.
        sys.path.append(str(_home(Path(main.path))[0]))
    return import_module(main.name)


def _home(file: Path) -> tuple[Path, str]:
    """The folder that imports start from, and the file's module name."""
    if not (file.parent / "__init__.py").is_file() or not file.parent.name.isidentifier():
        name = file.stem.replace(".", "_")
        return file.parent, f"users_{name}" if _is_taken(name) else name
    home, package = _home(file.parent.with_suffix(".py"))
    return home, package if file.stem == "__init__" else f"{package}.{file.stem}"


def _is_taken(name: str) -> bool:
    """Whether a worker needs the name for itself. A heuristic may well be in `random.py`."""
    top = name.partition(".")[0]
    return top in sys.stdlib_module_names or top in ("dfjsp", "numpy", "msgspec", "__main__")


def _read(name: str, path: Path) -> Module:
    with located(path):
        return Module(name, str(path.resolve()), read_bytes(path))


def _imports(module: Module) -> Iterator[str]:
    """Every name that may be a module which this one imports, and the packages above them."""
    try:
        tree = ast.parse(module.source, module.path)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{module.path}: not valid Python: {error}") from None
    package = module.name.split(".")[: None if module.path.endswith("__init__.py") else -1]
    targets = [package]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            targets += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) - node.level + 1] if node.level else []
            parent = above + (node.module.split(".") if node.module else [])
            targets += [[*parent, alias.name] for alias in node.names]
    for parts in targets:
        yield from (".".join(parts[: end + 1]) for end in range(len(parts)))


class _Importer(MetaPathFinder, SourceLoader):  # type: ignore[misc]
    def __init__(self, modules: tuple[Module, ...]) -> None:
        self._paths = {module.name: module.path for module in modules}
        self._sources = {module.path: module.source for module in modules}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in self._paths:
            return spec_from_file_location(name, self._paths[name], loader=self)
        below = [file for other, file in self._paths.items() if other.startswith(f"{name}.")]
        if not below:
            return None
        package = ModuleSpec(name, None, is_package=True)  # A folder with no __init__.py.
        package.submodule_search_locations = [str(Path(below[0]).parent)]
        return package

    def get_filename(self, name: str) -> str:
        return self._paths[name]

    def get_data(self, path: str) -> bytes:
        return self._sources[path] if path in self._sources else Path(path).read_bytes()
