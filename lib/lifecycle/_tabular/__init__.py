"""A user's CSV, text or xlsx file as sheets of rows of trimmed text cells.

This is the one place that deals with sizes, encodings, separators and workbooks. It does not
interpret cells: ``007`` stays ``"007"``, and title rows are kept for the caller to pass over.
Every fault of a file is a ValueError that starts with the file's name; one that cannot be opened
raises the usual OSError.

    document = read_document("roster.csv")
    for row in document.sheets[0].rows:
        print(row.line, row.cell(0))
"""

import os
from pathlib import Path

from lifecycle._tabular._records import Document, Row, Sheet
from lifecycle._tabular._text import decode, split_rows
from lifecycle._tabular._workbook import read_sheets

__all__ = [
    "MAX_BYTES",
    "Document",
    "Row",
    "Sheet",
    "check_size",
    "decode",
    "parse_document",
    "read_bytes",
    "read_document",
]

MAX_BYTES = 20_000_000

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV",
    b"%PDF": "a PDF document. Use a CSV, text or .xlsx file",
    b"\x1f\x8b": "a gzip archive. Unpack it first",
}


def check_size(size: int, name: str) -> None:
    """Refuse a file of more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} is larger than the limit of {MAX_BYTES / 1e6:g} MB. "
            "Save the part that you need as a file of its own"
        )


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's contents. One that is too large is refused before it is read."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, got {path!r:.60}")
    file = Path(path).expanduser()
    if file.is_dir():
        raise ValueError(f"{file} is a folder, not a file")
    check_size(file.stat().st_size, file.name)
    with file.open("rb") as stream:
        # A pipe reports no size.
        data = stream.read(MAX_BYTES + 1)
    check_size(len(data), file.name)
    return data


def parse_document(data: bytes, name: str, encoding: str | None = None) -> Document:
    """The sheets in a file's contents. The format is told from the bytes, not from ``name``."""
    check_size(len(data), name)
    for signature, advice in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ValueError(f"{name} is {advice}")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        document = Document(name, read_sheets(data, name))
    else:
        text, assumed = decode(data, name, encoding)
        document = Document(name, (Sheet("", split_rows(text, name)),), assumed)
    if not any(sheet.rows for sheet in document.sheets):
        raise ValueError(f"{name} is empty")
    return document


def read_document(path: str | os.PathLike[str], encoding: str | None = None) -> Document:
    """The sheets in a file. ``encoding`` is needed only for code pages other than Windows-1252."""
    return parse_document(read_bytes(path), Path(path).name, encoding)
