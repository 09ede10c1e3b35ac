"""Reading a table of free text, whose header is a better guide to its separator than its rows."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lifecycle._tabular import Document, Row, Sheet, decode, parse_document, read_bytes

MAX_TITLE_ROWS = 50


def _split_at(separator: str, data: bytes, name: str, encoding: str | None) -> Document:
    text, assumed = decode(data, name, encoding)
    (sheet,) = parse_document(f"sep={separator}\n{text}".encode(), name).sheets
    rows = tuple(replace(row, line=row.line - 1) for row in sheet.rows)
    return Document(name, (Sheet("", rows),), assumed)


def read_headed(path: Path, encoding: str | None, is_header: Callable[[Row], object]) -> Document:
    """The file, split so that it has a header if it can be.

    A comma-separated file with a semicolon in every rubric looks semicolon-separated otherwise.
    """

    def has_header(document: Document) -> bool:
        return any(is_header(row) for one in document.sheets for row in one.rows[:MAX_TITLE_ROWS])

    data = read_bytes(path)
    with suppress(ValueError):
        if has_header(guess := parse_document(data, path.name, encoding)):
            return guess
    for separator in ",;\t":
        with suppress(ValueError):
            if has_header(document := _split_at(separator, data, path.name, encoding)):
                return document
    return parse_document(data, path.name, encoding)
