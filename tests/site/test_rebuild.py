"""What a build does again after an edit, and what it does only once."""

import shutil
from concurrent.futures import Executor, Future
from dataclasses import replace

import pytest

from lifecycle import replication
from lifecycle.chapters.human_capital import ledger
from lifecycle.site import _cache, _frames, _watch
from small_chapter import run

MODULE = "lifecycle.chapters.mine.explorers"
EXPLORERS = """
from lifecycle.chapters.mine._shared import TOP
from lifecycle.explore import Slider, explorer, new_figure

UNIT = "dollars"
STOPS = Slider("Any", 0, 2, 1, 1)

@explorer("A line", alt="A line.", controls=dict.fromkeys(["a", "b", "c", "d", "e"], STOPS))
def line(a, b, c, d, e):
    figure, axes = new_figure("x", "y")
    axes.plot([a, b, c, d, e, TOP * 2])
    return figure
"""
IMPORT = f"from {MODULE} import UNIT, line"


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Changes a file of one more chapter, in a copy of the library that builds and kernels use."""
    package = tmp_path / "lib" / "lifecycle"
    shutil.copytree(_cache.PACKAGE, package)
    folder = package / "chapters" / "mine"
    folder.mkdir()
    files = {"explorers": EXPLORERS, "_shared": "TOP = 5", "ledger": "X = 1", "__init__": ""}
    for name, text in files.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.setenv("PYTHONPATH", str(package.parent))
    for module in (_cache, _watch):
        monkeypatch.setattr(module, "PACKAGE", package)

    def forget():
        _cache._digests.cache_clear()
        _watch._imports.cache_clear()

    def change(name, old, new):
        path = folder / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        forget()

    forget()
    yield change
    forget()


def heights(shown):
    return shown.start["panels"][0]["marks"][0]["y"]


def test_an_edited_explorer_is_shown_afresh_and_the_other_cells_do_not_run(tmp_path, edit):
    code = IMPORT, "line", "print(UNIT, open('runs', 'a').write('x'))"
    before = run(tmp_path, *code)
    edit("explorers", "TOP * 2", "TOP * 3")
    after = run(tmp_path, *code)
    assert [heights(each.explorers[2])[-1] for each in (before, after)] == [10, 15]
    assert before.explorers[2].key != after.explorers[2].key
    assert after.cells[3]["outputs"][0]["text"] == "dollars 1\n"
    assert (tmp_path / "runs").read_text() == "x"

    edit("explorers", "TOP * 3", "TOP / 0")
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        run(tmp_path, *code)

    edit("explorers", "TOP / 0", "TOP")
    edit("explorers", "dollars", "yen")
    assert run(tmp_path, *code).cells[3]["outputs"][0]["text"] == "yen 1\n"


DRAWING = "explorers", "TOP * 2", "TOP * 3"


@pytest.mark.parametrize(
    ("code", "change", "runs_again"),
    [
        ([IMPORT, "line"], DRAWING, False),
        ([f"from {MODULE} import line\n\nline"], DRAWING, False),
        ([f"from {MODULE} import UNIT", "print(UNIT)"], DRAWING, False),
        ([IMPORT, "line"], ("ledger", "1", "2"), False),
        ([IMPORT, "line", "line(a=2)"], DRAWING, True),
        ([IMPORT, "print(1)\nline"], DRAWING, True),
        ([f"from {MODULE} import line as other", "other"], DRAWING, True),
        ([f"from {MODULE} import *", "line(a=2)"], DRAWING, True),
        ([IMPORT, "line", f"import {MODULE} as whole"], DRAWING, True),
        ([IMPORT, "line", "all_explorers()"], DRAWING, True),
        (["from lifecycle.explore.mine import line", "line"], DRAWING, True),
        ([IMPORT, "line", "print(UNIT)"], ("explorers", "dollars", "yen"), True),
        ([IMPORT, "line"], ("explorers", "UNIT =", "print(1)\nUNIT ="), True),
        ([IMPORT, "line"], ("explorers", "UNIT =", "OTHER ="), True),
        ([IMPORT, "line"], ("explorers", "def line", "def def"), True),
        ([IMPORT, "line"], ("_shared", "5", "6"), True),
    ],
)
def test_a_notebook_runs_again_if_its_own_cells_can_see_the_edit(edit, code, change, runs_again):
    loaded = [MODULE, "lifecycle.chapters.mine._shared"]
    before = _watch.watched(code, loaded)
    edit(*change)
    assert (_watch.watched(code, loaded) != before) == runs_again


@pytest.mark.parametrize("line", [f"import {MODULE}", "def f():\n    from . import explorers"])
def test_explorers_that_another_module_imports_are_watched_whole(edit, line):
    edit("ledger", "X = 1", line)
    loaded = [MODULE, "lifecycle.chapters.mine.ledger"]
    before = _watch.watched([IMPORT, "line"], loaded)
    edit(*DRAWING)
    assert _watch.watched([IMPORT, "line"], loaded) != before


def test_frames_depend_on_what_their_module_imports_at_any_remove(edit):
    edit("_shared", "TOP = 5", "from lifecycle.chapters._couple import PATHS as TOP")
    names = {name.removeprefix("lifecycle.") for name in _watch.needed_by(MODULE)}
    assert names == {"chapters", "chapters._couple", "chapters.mine", "chapters.mine._shared"}


class AtOnce(Executor):
    def submit(self, function, *arguments):
        (done := Future()).set_result(function(*arguments))
        return done


def test_two_pages_that_show_one_explorer_share_its_frames(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFECYCLE_DRAFT", "1")
    monkeypatch.setattr(_frames.gc, "freeze", lambda: None)
    source = EXPLORERS.replace("from lifecycle.chapters.mine._shared import TOP", "TOP = 5")
    (plain,) = run(tmp_path, source + "\nline").explorers.values()
    prompted = replace(plain, prompted=((0, 0, 0, 2, 2),))
    studio = _frames.Studio(AtOnce(), 2)
    _, (files, cost), (_, again) = (
        _frames.files_of(each, studio) for each in (plain, prompted, plain)
    )
    alone, whole = _frames.files_of(prompted, _frames.Studio(AtOnce(), 3))
    assert files == alone
    assert [line.split()[1] for line in (whole, cost, again)] == ["12", "1", "0"]


def test_a_build_computes_each_ledger_once(tmp_path, monkeypatch):
    def in_a_new_kernel():
        return repr(replication._entries.__wrapped__("human-capital"))

    expected = in_a_new_kernel()
    monkeypatch.setenv(replication._SHARED_FOLDER, str(tmp_path))
    assert in_a_new_kernel() == expected
    monkeypatch.setattr(ledger, "entries", lambda: 1 / 0)
    assert in_a_new_kernel() == expected
    monkeypatch.delenv(replication._SHARED_FOLDER)
    with pytest.raises(ZeroDivisionError):
        in_a_new_kernel()
