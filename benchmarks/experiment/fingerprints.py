"""A hash of a function in a file that follows all the code it may use, and nothing else."""

import ast
from collections.abc import Iterable, Sequence
from hashlib import sha256
from typing import Final

from .sources import Module

# With any of these, code may reach a definition without naming it.
_INDIRECT: Final = {
    *("globals", "locals", "vars", "dir", "getattr", "eval", "exec", "modules"),
    *("__dict__", "__globals__", "__file__", "getmembers"),
}


def fingerprint(modules: Sequence[Module], function: str) -> str:
    """It ignores comments, and what only other functions of the first module use."""
    main, *helpers = (ast.parse(module.source) for module in modules)
    local = {module.name.partition(".")[0] for module in modules}
    statements = [statement for statement in main.body if not _is_script_part(statement)]
    defined = [_only_defines(statement, local) for statement in statements]
    wanted = {function, *_names(helpers)}
    while True:
        is_indirect = wanted & _INDIRECT
        pairs = zip(statements, defined, strict=True)
        kept = [each for each, names in pairs if is_indirect or not names or names & wanted]
        if (names := _names(kept)) <= wanted:
            return hashed([function, *map(ast.unparse, [*kept, *helpers])])
        wanted |= names


def whole_fingerprint(modules: Sequence[Module], function: str) -> str:
    """The hash of the files' bytes, which released experiments hold."""
    return hashed([function, *(module.source.replace(b"\r\n", b"\n") for module in modules)])


def hashed(parts: Sequence[object]) -> str:
    """A fingerprint of texts, bytes and lists of them."""
    return sha256(repr(parts).encode()).hexdigest()[:32]


def _is_script_part(statement: ast.stmt) -> bool:
    is_if = isinstance(statement, ast.If) and not statement.orelse
    return is_if and ast.unparse(statement).startswith("if __name__ == '__main__':")


def _only_defines(statement: ast.stmt, local: set[str]) -> set[str]:
    """The names that a statement binds, if running it does nothing else."""
    match statement:
        case ast.FunctionDef(name=name, decorator_list=[], args=arguments):
            return set() if _calls(arguments) else {name}
        case ast.ClassDef(name=name, decorator_list=[], bases=[], keywords=[], body=body):
            is_inert = (isinstance(part, ast.Expr) and not _calls(part) for part in body)
            parts = zip(is_inert, body, strict=True)
            return {name} if all(i or _only_defines(p, local) for i, p in parts) else set()
        case ast.Assign(targets=[ast.Name(id=name)], value=value) if not _calls(value):
            return {name}
        case ast.Import(names=aliases):
            tops = {alias.name.partition(".")[0] for alias in aliases}
            return set() if tops & local else tops | {a.asname for a in aliases if a.asname}
        case ast.ImportFrom(module=str(module), level=0, names=aliases):
            names = {alias.asname or alias.name for alias in aliases}
            is_more = "*" in names or module.partition(".")[0] in {*local, "__future__"}
            return set() if is_more else names
    return set()


def _calls(node: ast.AST) -> bool:
    return any(isinstance(inner, ast.Call | ast.NamedExpr) for inner in ast.walk(node))


def _names(trees: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        match node:
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                names.add(name)
    return names
