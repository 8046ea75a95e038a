"""No import leads in a circle, between files or between folders, however late it is made."""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support.cases import ROOT

PACKAGE = ROOT / "package" / "dfjsp"
FOLDERS = [path.parent for path in ROOT.glob("*/__init__.py")]


def modules():
    """The files of each module, its stub included."""
    found = defaultdict(list)
    inner = [(file, ROOT) for folder in FOLDERS for file in folder.rglob("*.py*")]
    for file, base in [*inner, *((file, PACKAGE) for file in PACKAGE.glob("*.py*"))]:
        if file.suffix in (".py", ".pyi"):
            name = ".".join(("dfjsp", *file.relative_to(base).with_suffix("").parts))
            found[name].append(file)
    return found


def imports(sources):
    """What each module imports: at the top, in functions and for type checkers."""
    graph = defaultdict(set)
    for name, texts in sources.items():
        for node in (node for text in texts for node in ast.walk(ast.parse(text))):
            targets = []
            if isinstance(node, ast.Import):
                targets = [(alias.name, "__init__") for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                parent = resolve_name("." * node.level + (node.module or ""), folder_of(name))
                targets = [(parent, alias.name) for alias in node.names]
            for parent, child in targets:
                options = f"{parent}.{child}", f"{parent}.{child}.__init__", f"{parent}.__init__"
                if target := next((n for n in (*options, parent) if n in sources), None):
                    graph[name].add(target)
    return graph


def folder_of(name):
    return name.rpartition(".")[0]


def circle(graph, key=str):
    merged = defaultdict(set)
    for name, targets in graph.items():
        merged[key(name)] |= {key(target) for target in targets} - {key(name)}
    try:
        TopologicalSorter(merged).prepare()
    except CycleError as error:
        return error.args[1]
    return None


@pytest.fixture(scope="module")
def sources():
    return {name: [f.read_text("utf-8") for f in files] for name, files in modules().items()}


@pytest.mark.parametrize("key", [str, folder_of], ids=["files", "folders"])
def test_there_is_no_circle(sources, key):
    assert circle(imports(sources), key) is None


@pytest.mark.parametrize(
    ("module", "line", "key"),
    [
        ("dfjsp.problem.display", "def late(): from .instance import Instance", str),
        ("dfjsp.core.budget", "if TYPE_CHECKING: import dfjsp", str),
        ("dfjsp.problem.formats.tables.sheet", "from ..encodings import decode", folder_of),
    ],
)
def test_a_circle_would_be_found(sources, module, line, key):
    assert circle(imports(sources | {module: [line]}), key)


def test_the_source_imports_itself_relatively_so_that_editors_can_follow(sources):
    absolute = re.compile(r"^ *(from|import) dfjsp\b", re.MULTILINE)
    assert [name for name, texts in sources.items() if any(map(absolute.search, texts))] == []
