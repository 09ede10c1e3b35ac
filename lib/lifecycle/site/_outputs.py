"""The outputs of a notebook's code, from the cache as far as they still hold."""

import json
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from lifecycle.course._notebooks import Cell
from lifecycle.site import _execute, _watch
from lifecycle.site._cache import cached, chapter_digests, digests_of


def _run(path: Path, cells: list[Cell]) -> dict[str, Any]:
    """The cells' outputs, and digests of the chapters' modules that they imported."""
    notebook = new_notebook()
    notebook.cells = [
        *map(nbformat.from_dict, cells),
        new_code_cell("print(*__import__('sys').modules)"),
    ]
    *outputs, (listing,) = (cell.outputs for cell in _execute.execute(path, notebook).cells)
    loaded = set(listing.text.split())
    return {
        "outputs": outputs,
        "imported": digests_of(loaded),
        "watched": _watch.watched([cell["source"] for cell in cells], loaded),
    }


def _is_current(run: dict[str, Any]) -> bool:
    return bool(run["imported"].items() <= chapter_digests().items())


def outputs_of(path: Path, cells: list[Cell], cache: Path) -> tuple[list[Any], dict[str, str]]:
    """The outputs of each code cell, and a digest of each module of the chapters that they import.

    After an edit of an explorer, only the cells that show explorers run again.
    """
    code = [cell["source"] for cell in cells]
    run = cached(
        cache,
        json.dumps([path.name, code]),
        lambda: _run(path, cells),
        lambda stored: stored["watched"] == _watch.watched(code, stored["imported"]),
    )
    if not _is_current(run) and (programs := _watch.showing(code)):
        few = [{**cells[at], "source": program} for at, program in programs.items()]
        key = json.dumps([path.name, programs])
        again = cached(cache, key, lambda: _run(path, few), _is_current)
        for at, shown in zip(programs, again["outputs"], strict=True):
            run["outputs"][at] = shown
    return run["outputs"], digests_of(run["imported"])
