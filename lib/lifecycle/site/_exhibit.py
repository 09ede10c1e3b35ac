"""An explorer as one page shows it: its declaration, its source and its prompts."""

import ast
import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lifecycle.explore._controls import Choice, Control, Slider
from lifecycle.explore._live import draw
from lifecycle.site import _prompts, _source, _watch
from lifecycle.site._cache import cached, digest, library_digest

#: A stop's position for each control.
State = tuple[int, ...]

# A grid of so few states is drawn whole.
_SMALL_GRID = 100


@dataclass(frozen=True)
class Exhibit:
    """``source`` is a program that ends with the explorer. ``start`` is its first scene."""

    name: str
    slug: str
    title: str
    alt: str
    note: str
    controls: dict[str, Control]
    start: dict[str, Any]
    source: str
    importable: bool
    prompted: tuple[State, ...]
    folder: Path
    #: Changes with any code that it runs, other than its source.
    depends_on: str

    @property
    def depth(self) -> int:
        """How many controls can move together with no Python."""
        if os.environ.get("LIFECYCLE_DRAFT"):
            return 1
        grid = math.prod(len(control.stops) for control in self.controls.values())
        return len(self.controls) if grid <= _SMALL_GRID else 2

    @property
    def code_key(self) -> str:
        """The same for every page that shows this explorer, whatever its prompts."""
        return digest(self.source, self.depends_on)

    @property
    def key(self) -> str:
        """Names its frames, so that neither a build nor a browser reuses those of other code."""
        return digest(self.code_key, repr((self.prompted, self.depth)))

    def request(self, state: State) -> dict[str, Any]:
        """What `draw` needs for one state."""
        pairs = zip(self.controls.items(), state, strict=True)
        values = {name: control.stops[at] for (name, control), at in pairs}
        program = "" if self.importable else self.source
        return {"name": self.name, "program": program, "values": values}


def state_of(values: dict[str, Any], controls: dict[str, Control]) -> State:
    """Where these values lie among the stops."""
    return tuple(control.stops.index(values[name]) for name, control in controls.items())


@contextmanager
def beside(folder: Path) -> Iterator[None]:
    """Run a notebook's code as its kernel did, with the files of its folder at hand."""
    sys.path.append(str(folder))
    try:
        with chdir(folder):
            yield
    finally:
        sys.path.remove(str(folder))


def _library_source(name: str) -> str:
    module, _, function = name.partition(":")
    return _source.program(_source.needed_for(function, _watch.statements_of(module)), function)


def _notebook_source(message: dict[str, Any], code: list[str], folder: Path) -> str:
    """Only the statements that the explorer names, if they draw what the notebook drew."""
    *before, (node, last) = (each for cell in code for each in _source.statements(cell))
    shown = getattr(node, "value", None)
    if isinstance(shown, ast.Call) and ast.unparse(shown.func).endswith("display") and shown.args:
        last = ast.unparse(shown.args[0])
    running = []
    for parts in (_source.needed_for(last, before), before):
        source = _source.program(parts, last)
        with beside(folder):
            start = draw({"name": message["explorer"], "program": source, "values": {}})
        if json.dumps(start) == message["start"]:
            return source
        running += [] if "fault" in start else [source]
    if not running:
        raise ValueError(f"{message['title']!r} cannot run outside its notebook: {start['fault']}")
    return running[0]  # It draws random numbers, so no program could repeat it.


def exhibit(
    message: dict[str, Any],
    code: list[str],
    prose: list[str],
    path: Path,
    imported: dict[str, str],
    taken: list[str],
    cache: Path,
) -> Exhibit:
    """The explorer that the last of ``code`` showed, with the prompts of the ``prose`` below it.

    ``imported`` has digests of the chapters' modules that the notebook used, and ``taken`` the
    slugs of the explorers above.
    """
    name, start = message["explorer"], json.loads(message["start"])
    if start.keys() == {"reading"}:
        raise ValueError(f"{name} cannot draw its defaults: {start['reading']}")
    controls: dict[str, Control] = {
        key: Choice(about["label"], tuple(about["options"]))
        if "options" in about
        else Slider(**about)
        for key, about in message["controls"].items()
    }
    module, _, function = name.partition(":")
    if message["importable"]:
        source = _library_source(name)
        imported = _watch.needed_by(module)
    else:
        key = json.dumps([code, message, imported])
        source = cached(cache, key, lambda: _notebook_source(message, code, path.parent))
    slug = function.replace("_", "-").strip("<>")
    while slug in taken:
        slug += "-again"
    met = (values for text in prose for values in _prompts.states(text, controls))
    return Exhibit(
        name=name,
        slug=slug,
        **{part: message[part] for part in ("title", "alt", "note", "importable")},
        controls=controls,
        start=start,
        source=source,
        prompted=tuple(sorted({state_of(values, controls) for values in met})),
        folder=path.parent,
        depends_on=digest(library_digest(), json.dumps(imported), message["start"]),
    )
