"""One stored notebook is run, and becomes a page of the site."""

import json
import re
from copy import deepcopy
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import Any

from lifecycle.course import _notebooks
from lifecycle.course._notebooks import Cell
from lifecycle.course._writing._pages import download_cells, site_cells
from lifecycle.explore._display import SITE_MIME, WIDGET_MIME
from lifecycle.site import _execute, _prompts
from lifecycle.site._cache import cached, chapter_digests
from lifecycle.site._exhibit import Exhibit, exhibit
from lifecycle.site._explorer_html import explorer_html
from lifecycle.site._launch import launch_bar
from lifecycle.site._outputs import outputs_of


@dataclass(frozen=True)
class Chapter:
    """A notebook that has been run, with its glued numbers filled in and its exercises."""

    path: Path
    cells: list[Cell]
    page_exercises: list[str]
    notebook_exercises: list[Cell]
    #: By the position of the cell that shows each.
    explorers: dict[int, Exhibit] = field(default_factory=dict)
    is_root: bool = False

    @property
    def is_offered(self) -> bool:
        """The welcome page and the appendices are for reading, and are not offered as notebooks."""
        return not self.is_root and self.path.parent.name != "appendices"


def _message(cell: Cell) -> dict[str, Any]:
    """What the cell's result tells the build about itself."""
    results = [output.get("data", {}) for output in cell.get("outputs", [])]
    return results[-1].get(SITE_MIME, {}) if results else {}


def notebook_text(cells: list[Cell]) -> str:
    """These cells as the text of an ``.ipynb`` file."""
    numbered = [{**cell, "id": f"cell-{position}"} for position, cell in enumerate(cells)]
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": _execute.KERNEL_METADATA}
    return json.dumps({**notebook, "cells": numbered}, indent=1, ensure_ascii=False)


def _fill_in_glue(path: Path, cells: list[Cell]) -> list[Cell]:
    texts = {name: text for cell in cells for name, text in _message(cell).get("glue", {}).items()}

    def glued(match: re.Match[str]) -> str:
        if match[1] not in texts:
            raise ValueError(f"{path} quotes {match[1]!r}, which none of its cells glues")
        return str(texts[match[1]]).replace("$", r"\$")

    return [
        {**cell, "source": re.sub(r"\{glue\}`([^`]*)`", glued, cell["source"])}
        if cell["cell_type"] == "markdown"
        else cell
        for cell in cells
        if "glue" not in _message(cell)
    ]


def _exercises(master: Path, cache: Path, solutions: bool) -> list[list[Any]]:
    if not master.exists():
        return [[], []]
    text = master.read_text(encoding="utf-8")
    may_import = re.search(r"lifecycle\.(chapters|explore|replication)", text)
    return cached(
        cache,
        f"{solutions} {master.name} {text} {may_import and chapter_digests()}",
        lambda: [make(master, solutions=solutions) for make in (site_cells, download_cells)],
    )


def _exhibits(
    path: Path, cells: list[Cell], imported: dict[str, str], cache: Path
) -> dict[int, Exhibit]:
    found: dict[int, Exhibit] = {}
    places = [at for at, cell in enumerate(cells) if "explorer" in _message(cell)]
    for at, end in pairwise([*places, len(cells)]):
        code = [cell["source"] for cell in cells[: at + 1] if cell["cell_type"] == "code"]
        prose = [cell["source"] for cell in cells[at:end] if cell["cell_type"] == "markdown"]
        taken = [other.slug for other in found.values()]
        found[at] = exhibit(_message(cells[at]), code, prose, path, imported, taken, cache)
    return found


def run_chapter(
    path: Path, master: Path, cache: Path, solutions: bool, is_root: bool = False
) -> Chapter:
    """Run a notebook and its problem set. A change of prose alone runs nothing again."""
    cells = json.loads(json.dumps(_execute.read(path).cells))
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    outputs, imported = outputs_of(path, code, cache)
    for cell, shown in zip(code, outputs, strict=True):
        cell["outputs"] = shown
    cells = _fill_in_glue(path, cells)
    try:
        exhibits = _exhibits(path, cells, imported, cache)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    on_page, in_notebook = _exercises(master, cache, solutions)
    return Chapter(path, cells, on_page, in_notebook, exhibits, is_root)


def page(chapter: Chapter, root: str) -> str:
    """The notebook that Sphinx renders. ``root`` leads from the page to the top of the site."""
    cells = []
    slug, controls = "", None
    for at, cell in enumerate(deepcopy(chapter.cells)):
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_MIME, None)  # It has no kernel here.
        if shown := chapter.explorers.get(at):
            # As text and not as output: the code that names an explorer says nothing to a reader.
            cell = _notebooks.markdown(explorer_html(shown, root))
            slug, controls = shown.slug, shown.controls
        elif cell["cell_type"] == "markdown":
            try:
                cell["source"] = _prompts.linked(cell["source"], slug, controls)
            except ValueError as error:
                raise ValueError(f"{chapter.path}: {error}") from None
        elif sentence := _message(cell).get("jupyter_only"):
            cell["outputs"][-1]["data"] = {"text/html": f'<p class="lc-why">{escape(sentence)}</p>'}
        cells.append(cell)
    if chapter.is_offered:
        title, _, rest = cells[0]["source"].partition("\n")
        cells[0]["source"] = f"{title}\n\n{launch_bar(chapter.path.name, root)}\n\n{rest}"
    return notebook_text(cells + [_notebooks.markdown(text) for text in chapter.page_exercises])
