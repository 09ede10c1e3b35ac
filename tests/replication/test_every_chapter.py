"""The ledger of every chapter."""

import json
import re
from pathlib import Path

import pytest

from lifecycle.replication import CHAPTERS, coverage, ledger

BOOK = Path(__file__).parents[2] / "book"
every_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


@every_chapter
def test_every_difference_and_nothing_else_is_explained(chapter):
    entries = ledger(chapter)
    assert entries
    assert [entry for entry in entries if entry.verdict == "unexplained"] == []
    assert [entry for entry in entries if entry.agrees and entry.why] == []


@every_chapter
def test_coverage_points_at_headings_that_exist(chapter):
    (path,) = BOOK.glob(f"*/{chapter}.ipynb")
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    headings = set(re.findall(r"^#{2,3} (.+)$", prose, re.MULTILINE))
    assert coverage(chapter)
    assert {covered.heading for covered in coverage(chapter)} <= headings
