"""Bytes to text, and text to rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from lifecycle._tabular._records import Row, tidy_rows

# UTF-32 comes first because its mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGE = "cp1252"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_DECLARED = re.compile(r'\s*"?sep=([^\n])"?[,;\t ]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?[+%]?")
_GAP = re.compile(r"\s{2,}|\t")
_SAMPLE = 200_000
MAX_LINES = 1_000_000


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every digit, separator and Latin letter has a zero byte, always on the same side.
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with ``\\n`` line endings, and the code page if one had to be assumed.

    A byte-order mark outranks ``encoding``.
    """
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, TypeError, ValueError):
            raise ValueError(
                f"encoding must be a name such as 'utf-8', 'cp1250' or 'cp932', got {encoding!r}"
            ) from None
    known = _marked_encoding(data) or encoding
    binary = f"{name} is neither text nor an .xlsx workbook"
    for attempt in [known] if known else ["utf-8", _CODE_PAGE]:
        try:
            text = data.decode(attempt)
        except UnicodeError:
            continue
        if _CONTROL.search(text):
            raise ValueError(binary)
        # Some DOS-era exporters still end a file with Ctrl-Z.
        text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").lstrip("\ufeff")
        return text, attempt if attempt == _CODE_PAGE and not known else None
    if not known and b"\0" in data:
        raise ValueError(binary)
    if known and known != encoding:
        mark = known.removesuffix("-sig").upper()
        raise ValueError(f"{name} begins as {mark} text, but is damaged or mixes encodings")
    raise ValueError(
        f"{name} is not valid {known or 'UTF-8 or Windows-1252'} text. Save it as UTF-8, or give "
        "its encoding, such as cp1250 (Central European) or cp932 (Japanese)"
    )


def _spaced_numbers(line: str) -> bool:
    """Whether a line is numbers between spaces, in which any comma belongs to a number."""
    words = line.split()
    numeric = [bool(_NUMBER.fullmatch(word)) and not word.endswith(",") for word in words]
    return sum(numeric) >= 2 and all(
        number or "," not in word for word, number in zip(words, numeric, strict=True)
    )


def _separator(text: str) -> str:
    """The separator that most lines have, or a space for aligned columns."""
    lines = [line.strip() for line in _QUOTED.sub("q", text[:_SAMPLE]).split("\n")]
    # Commas come late because they also occur in numbers, names and titles.
    votes = [
        ("\t", sum("\t" in line for line in lines)),
        (";", sum(";" in line for line in lines)),
        ("|", sum("|" in line for line in lines)),
        (" ", sum(map(_spaced_numbers, lines))),
        (",", sum("," in line for line in lines)),
    ]
    most, filled = max(count for _, count in votes), sum(map(bool, lines))
    if most < filled / 2 < sum(bool(_GAP.search(line)) for line in lines):
        return " "
    return next(mark for mark, count in votes if count > 0.6 * most) if most else ","


def _aligned(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = [line.strip() for line in text.split("\n")]
    numeric = [_spaced_numbers(line) for line in lines]
    widths = Counter(len(line.split()) for line, yes in zip(lines, numeric, strict=True) if yes)
    width = widths.most_common(1)[0][0] if widths.total() > sum(map(bool, lines)) / 2 else 0
    for number, line in enumerate(lines, 1):
        words = line.split()
        # A title, a name or a heading of several words is split at wide gaps only.
        plain = width and (len(words) == width or all(map(_NUMBER.fullmatch, words[:2])))
        yield number, words if plain else _GAP.split(line)


def _separated(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text)
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # The reader runs past the last line only while it is inside quotation marks.
            if ended:
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"{name}, line {line}: a quotation mark is never closed, or a cell is far too long"
        ) from None


def split_rows(text: str, name: str) -> tuple[Row, ...]:
    """Rows of cells, whichever separator the text uses or declares in a ``sep=`` line."""
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"{name} has more than the limit of {MAX_LINES:,} lines")
    if declared := _DECLARED.match(text):
        separator = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = _separator(text)
    return tidy_rows(_aligned(text) if separator == " " else _separated(text, separator, name))
