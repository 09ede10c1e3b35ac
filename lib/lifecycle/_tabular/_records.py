"""What reading a file yields."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

# Pasted text brings zero-width marks, and joined files bring a byte-order mark in the middle.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty. ``line`` counts from 1; empty cells at the end are dropped."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """The text in a column counted from 0, or ``""`` beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        """All the cells as one line."""
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or the whole of a text file, whose ``name`` is then empty."""

    name: str
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Document:
    """A file's visible sheets that are not empty.

    ``assumed_encoding`` names the code page if one had to be assumed, so that the caller can say
    so wherever accented letters matter.
    """

    name: str
    sheets: tuple[Sheet, ...]
    assumed_encoding: str | None = None


def _trimmed(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return cell.strip()


def tidy_rows(lines: Iterable[tuple[int, Iterable[str]]]) -> tuple[Row, ...]:
    """Numbered lines of raw cells, trimmed, without the empty ones."""
    rows = []
    for line, raw in lines:
        cells = [_trimmed(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, tuple(cells)))
    return tuple(rows)
