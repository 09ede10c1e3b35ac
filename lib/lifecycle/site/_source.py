"""The part of a module or a notebook that an explorer needs, as a program of its own."""

import ast
import re
from collections.abc import Iterable, Iterator
from textwrap import indent
from typing import NamedTuple

_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_WIDTH = 100


class Statement(NamedTuple):
    """A statement at the top level, and its text with the comments above it."""

    node: ast.stmt
    text: str


def statements(code: str) -> list[Statement]:
    """Those of a module or a cell. IPython's magics and shell commands are left out."""
    try:
        tree = ast.parse(code)
    except SyntaxError:
        code = re.sub(r"(?m)^([ \t]*)(\w+ *= *)?[%!](?![= ]).*", r"\1pass", code)
        try:
            tree = ast.parse(code)
        except SyntaxError:  # A cell in another language.
            return []
    found: list[Statement] = []
    lines, taken = code.split("\n"), 0
    for node in tree.body:
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) - 1
        if first < taken:  # It follows a semicolon.
            found[-1:] = [Statement(part, ast.unparse(part)) for part in (found[-1].node, node)]
        else:
            while first > taken and lines[first - 1].startswith("#"):
                first -= 1
            found.append(Statement(node, "\n".join(lines[first : node.end_lineno])))
        taken = node.end_lineno or node.lineno
    return [each for each in found if not isinstance(each.node, ast.Pass)]


def _outside_scopes(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, _SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _outside_scopes(child)


def _imported(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def _bound(node: ast.AST) -> set[str]:
    names = set()
    for part in _outside_scopes(node):
        if isinstance(part, ast.FunctionDef | ast.ClassDef):
            names.add(part.name)
        elif isinstance(part, ast.alias):
            names.add(_imported(part))
        elif isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
            names.add(part.id)
    return names


def _changed(node: ast.AST) -> set[str]:
    """Names whose object it may change, as in ``rates[0] = 1`` or ``rates.append(1)``."""
    targets: list[ast.expr] = []
    for part in _outside_scopes(node):
        if isinstance(part, ast.Attribute | ast.Subscript) and isinstance(part.ctx, ast.Store):
            targets.append(part)
        elif isinstance(part, ast.Expr) and isinstance(part.value, ast.Call):
            targets += [part.value.func] if isinstance(part.value.func, ast.Attribute) else []
    return {re.split(r"\W", ast.unparse(target))[0] for target in targets}


def _read(node: ast.AST) -> set[str]:
    """The names from outside that it uses."""
    if isinstance(node, ast.Name):
        return {node.id}
    if not isinstance(node, ast.FunctionDef):
        return {name for child in ast.iter_child_nodes(node) for name in _read(child)}
    own = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
    own |= {name for line in node.body for name in _bound(line)}
    head = [*node.decorator_list, node.args, *filter(None, [node.returns])]
    inside = {name for line in node.body for name in _read(line)}
    return inside - own | {name for part in head for name in _read(part)}


def _trimmed(statement: Statement, needed: set[str]) -> Statement:
    node = statement.node
    if not isinstance(node, ast.ImportFrom):
        return statement
    names = [alias for alias in node.names if _imported(alias) in needed]
    node = ast.ImportFrom(node.module, names, node.level)
    if len(text := ast.unparse(node)) > _WIDTH:
        listed = "".join(f"    {ast.unparse(alias)},\n" for alias in names)
        text = f"{text.partition(' import ')[0]} import (\n{listed})"
    return Statement(node, text)


def needed_for(last: str, before: list[Statement]) -> list[Statement]:
    """The statements that the expression ``last`` depends on, judged by their names."""
    needed, kept = _read(ast.parse(last)) | {"*", "annotations"}, set()
    while more := {
        at
        for at, (node, _) in enumerate(before)
        if at not in kept and (_bound(node) | _changed(node)) & needed
    }:
        kept |= more
        needed |= {name for at in more for name in _read(before[at].node)}
    return [_trimmed(before[at], needed) for at in sorted(kept)]


def side_effects(parts: Iterable[Statement]) -> list[Statement]:
    """The statements that bind no name, and so can only be there for what they change."""
    return [each for each in parts if not _bound(each.node)]


def program(parts: Iterable[Statement], last: str) -> str:
    """The statements as text, ending with the expression ``last``."""
    text, before = "", None
    for node, lines in parts:
        kind = "import" if isinstance(node, ast.Import | ast.ImportFrom) else type(node)
        apart = kind != before or isinstance(node, _SCOPES)
        text, before = f"{text}{chr(10) * (1 + apart)}{lines}", kind
    return f"{text}\n\n{last}".strip()


def _origins(parts: Iterable[Statement]) -> Iterator[tuple[str, str]]:
    """Each name that is bound, and the module that it comes from, if any."""
    for node, _ in parts:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                yield _imported(alias), getattr(node, "module", alias.name).partition(".")[0]
        else:
            yield from ((name, "") for name in _bound(node))


def as_cell(source: str, cell: str, notebook: Iterable[str]) -> str:
    """``cell``, which shows an explorer of the library, with its ``source`` in place of its name.

    If the source and the ``notebook`` use one name for two things, the source goes in a function.
    """
    *parts, (_, name) = statements(source)
    theirs = {pair for code in notebook for pair in _origins(statements(code))}
    ours = dict(_origins(parts))
    if any(key != name and key in ours and (not at or at != ours[key]) for key, at in theirs):
        body = indent(program(parts, f"return {name}"), "    ")
        source = f"def make_{name}():\n{body}\n\n{name} = make_{name}()\n{name}"
    others = [each.text for each in statements(cell)[:-1] if _bound(each.node) != {name}]
    return "\n".join([*others, source])
