"""Numbers as people write them."""

import re

_MISSING = re.compile(r"[-–—.…:/x*]*|n[./]?a\.?|#n/a|nan|null|none", re.IGNORECASE)
_SPACES = re.compile(r"(?<=\d)[\s'’](?=\d{3})|\s(?=[%‰])")
_PLAIN = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)([%‰]?)", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_SWAP_MARKS = str.maketrans(",.", ".,")
# The minus sign, and the full-width forms that a Japanese keyboard types.
_TO_ASCII = {ord("−"): ord("-")} | {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_DIVISORS = {"": 1, "%": 100, "‰": 1000}


def is_missing(cell: str) -> bool:
    """Whether a cell is empty or holds a sign for no value, such as ``.`` or ``-``."""
    return bool(_MISSING.fullmatch(cell))


def number_in(cell: str, decimal_mark: str, *, grouped: bool = True) -> float | None:
    """A cell's value. If ``grouped``, the other of point and comma may separate thousands."""
    if len(cell) > 60:
        return None
    text = _SPACES.sub("", cell.translate(_TO_ASCII))
    if decimal_mark == ",":
        text = text.translate(_SWAP_MARKS)
    if grouped and _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    match = _PLAIN.fullmatch(text)
    return float(match[1]) / _DIVISORS[match[2]] if match else None


def is_number(cell: str) -> bool:
    """Whether a cell is a number in either convention."""
    return number_in(cell, ".") is not None or number_in(cell, ",") is not None
