"""An explorer's source, cut out of its module or its notebook."""

import json
from pathlib import Path

import pytest

from lifecycle.explore import all_explorers
from lifecycle.explore._live import draw, load
from lifecycle.site import _chapter, _download, _source
from lifecycle.site._exhibit import _library_source
from small_chapter import run

BIBLIOGRAPHY = Path(__file__).parents[2] / "book" / "references.bib"
DECLARE = """
from lifecycle.explore import Slider, explorer, new_figure

@explorer("A line", alt="A line.", controls={"slope": Slider("Slope", 0, 2, 1, 1)})
def line(slope):
    figure, axes = new_figure("x", "y")
    axes.plot([slope * height for height in heights])
    return figure
"""


def needed(code, last):
    return _source.program(_source.needed_for(last, _source.statements(code)), last)


@pytest.mark.parametrize("shown", all_explorers(), ids=lambda shown: shown.name)
def test_an_explorers_source_alone_draws_what_the_library_draws(shown):
    source = _library_source(shown.name)
    assert source.count("@explorer(") == 1
    values = {name: control.stops[1] for name, control in shown.controls.items()}
    assert load("", source)._scene(values) == shown._scene(values)


def test_only_what_is_named_is_kept_with_its_comments_and_changes():
    code = (
        "%matplotlib inline\nfrom math import e, pi\nslow = 1; x = 5\n# Why.\nrates = [pi]\n"
        "rates.append(2)\nprint(rates)\ndef f(x):\n    return x * rates"
    )
    assert needed(code, "f").split("\n\n") == [
        "from math import pi",
        "# Why.\nrates = [pi]",
        "rates.append(2)",
        "def f(x):\n    return x * rates",
        "f",
    ]


def test_a_source_does_not_overwrite_a_notebooks_own_name():
    source = "from math import pi\n\ndef area():\n    return pi\n\narea"
    cell = "from somewhere import area\n\narea"
    assert _source.as_cell(source, cell, [cell, "from math import pi"]) == source
    names = {"pi": 3}
    exec(_source.as_cell(source, cell, [cell, "pi = 3"]), names)
    assert (names["pi"], round(names["area"](), 2)) == (3, 3.14)


def test_explorers_of_a_notebook_take_what_they_need_from_the_cells_above(tmp_path):
    hidden_change = "def extend():\n    heights.append(7)\nextend()\ndisplay(line)"
    chapter = run(tmp_path, "heights = [1, 2]\nunused = 3", DECLARE, "line", hidden_change)
    first, second = chapter.explorers.values()
    assert "unused" not in first.source and (first.slug, second.slug) == ("line", "line-again")
    found = [draw(each.request((2,)))["panels"][0]["marks"][0]["y"] for each in (first, second)]
    assert found == [[2, 4], [2, 4, 14]]


def test_a_download_has_the_source_and_the_root_page_has_no_launch_bar(tmp_path):
    cell = "from lifecycle.explore.human_capital import career\n\ncareer"
    chapter = run(tmp_path, cell)
    cells = json.loads(_download.runnable(chapter, BIBLIOGRAPHY, installed=True))["cells"]
    (source,) = (cell["source"] for cell in cells if cell["cell_type"] == "code")
    edited = load("", source.replace('label="Peak"', 'label="Summit"'))
    assert edited().axes[0].lines[1].get_label() == "Summit"
    assert "Loading widget" in cells[-1]["source"]
    assert "lc-launch" in _chapter.page(chapter, "../")
    root = _chapter.page(run(tmp_path, cell, is_root=True), "../")
    assert "lc-explorer" in root and "lc-launch" not in root
