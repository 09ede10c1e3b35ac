"""What every chapter must keep to, so that its download runs as its page did."""

import symtable
from pathlib import Path

import nbformat
import pytest

BOOK = Path(__file__).parents[2] / "book"
CHAPTERS = sorted(path for path in BOOK.glob("*/*.ipynb") if path.parent.name != "appendices")


def globals_read(scope):
    names = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(globals_read, scope.get_children()))


def borrowed_from_glue(sources):
    """Names that a visible cell reads while their latest value comes from a glue cell."""
    hidden, borrowed = set(), set()
    for source in sources:
        scope = symtable.symtable(source, "cell", "exec")
        bound = {s.get_name() for s in scope.get_symbols() if s.is_assigned() or s.is_imported()}
        read = globals_read(scope)
        if "glue" in read:
            hidden |= bound
        else:
            hidden -= bound
            borrowed |= hidden & read
    return borrowed


def test_a_name_from_a_glue_cell_is_noticed_until_it_is_set_again():
    glued = "a = b = 1\nglue(a=str(a))"
    assert borrowed_from_glue([glued, "b = 2", "[a + b for _ in range(2)]"]) == {"a"}


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_no_cell_needs_a_glue_cell_which_readers_do_not_get(path):
    cells = nbformat.read(path, 4).cells
    assert borrowed_from_glue(cell.source for cell in cells if cell.cell_type == "code") == set()
