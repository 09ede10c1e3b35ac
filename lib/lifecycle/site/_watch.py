"""Which parts of `lifecycle.chapters` a notebook's outputs and an explorer's frames depend on."""

import ast
import re
from collections.abc import Container
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from lifecycle.site import _source
from lifecycle.site._cache import PACKAGE, chapter_digests, digest, digests_of


def _file(module: str) -> Path:
    path = PACKAGE.parent.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def statements_of(module: str) -> list[_source.Statement]:
    """Those of one of the library's modules."""
    return _source.statements(_file(module).read_text(encoding="utf-8"))


@cache
def _imports(module: str) -> set[str]:
    """The chapters' modules that it names in any import, and the package above it."""
    package = _file(module).parent.relative_to(PACKAGE.parent).as_posix().replace("/", ".")
    names = {module.rpartition(".")[0]}
    for node in (part for each in statements_of(module) for part in ast.walk(each.node)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names |= {origin, *(f"{origin}.{alias.name}" for alias in node.names)}
    return names & chapter_digests().keys()


def needed_by(module: str) -> dict[str, str]:
    """A digest of each other module of the chapters that this one imports, directly or not."""
    found = {module}
    while more := {name for each in found for name in _imports(each)} - found:
        found |= more
    return digests_of(found - {module})


def _explorer_imports(code: list[str]) -> list[ast.ImportFrom]:
    """A notebook's imports from modules of explorers, or none if it may reach them otherwise."""
    found = [
        node
        for cell in code
        for node, _ in _source.statements(cell)
        if isinstance(node, ast.ImportFrom)
        and re.fullmatch(r"lifecycle\.chapters\.\w+\.explorers", node.module or "")
        and all(alias.name != "*" and not alias.asname for alias in node.names)
    ]
    return found if len(found) == "\n".join(code).count("explorers") else []


def showing(code: list[str]) -> dict[int, str]:
    """The cells that do nothing but show an imported explorer, each as a program of its own."""
    imports = _explorer_imports(code)
    homes = {alias.name: node.module for node in imports for alias in node.names}
    found = {}
    for at, cell in enumerate(code):
        name = cell.strip().rpartition("\n")[2]
        if name in homes and len(re.findall(rf"\b{name}\b", "\n".join(code))) == 2:
            program = f"from {homes[name]} import {name}\n{name}"
            if cell.split() in ([name], program.split()):
                found[at] = program
    return found


def watched(code: list[str], loaded: Container[str]) -> dict[str, str]:
    """A digest of each ``loaded`` module, as far as the cells that are not `showing` can see it."""
    found = digests_of(loaded)
    shown = {program.split()[-1] for program in showing(code).values()}
    used: dict[str, set[str]] = {}
    for node in _explorer_imports(code):
        used.setdefault(str(node.module), set()).update(alias.name for alias in node.names)
    for module in (used.keys() & found).difference(*map(_imports, found)):
        parts = statements_of(module)
        names = ", ".join(sorted(used[module] - shown))
        seen = [*_source.needed_for(f"[{names}]", parts), *_source.side_effects(parts)]
        found[module] = digest(*(part.text for part in seen))
    return found
