"""What every layout is reduced to: columns of text by age, each with what is known of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lifecycle._tabular import Row


class Age(NamedTuple):
    """One age (``65``), a group (``65-69``, with ``end`` 69) or an open group (``110+``)."""

    start: int
    end: int | None = None
    open: bool = False


class Period(NamedTuple):
    """One calendar year or several."""

    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


@dataclass(frozen=True)
class Facts:
    """What a heading, a title or a row says about some values. None means that it does not say."""

    sex: str | None = None
    year: Period | None = None
    quantity: str | None = None

    def over(self, other: "Facts") -> "Facts":
        """These facts, with the gaps filled from ``other``."""
        return Facts(
            self.sex or other.sex, self.year or other.year, self.quantity or other.quantity
        )


@dataclass
class Series:
    """One column of values by age.

    ``labels`` tell it from others with the same facts: a sheet's name, a region, a heading.
    ``usual_quantity`` is what its layout suggests where nothing labels it.
    """

    facts: Facts
    rows: list[Row]
    age_column: int
    column: int
    title: str = ""
    heading: str = ""
    labels: Sequence[str] = ()
    usual_quantity: str | None = None
    notes: list[str] = field(default_factory=list)


def shorten(text: str, length: int = 90) -> str:
    """A file's text as one printable line, for quoting in a message."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * length]).split())
    return line if len(line) <= length else line[: length - 3].rstrip() + "..."
