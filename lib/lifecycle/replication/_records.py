"""The kinds of ledger entry, their verdicts, and how a list of them is shown."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from html import escape
from typing import NamedTuple

from lifecycle import _tables


@dataclass(frozen=True)
class Entry(ABC):
    """Something that a source prints. ``why`` explains a difference, and only a difference."""

    place: str
    what: str
    printed: str
    _: KW_ONLY
    why: str = ""
    topic: str = ""

    @property
    @abstractmethod
    def agrees(self) -> bool:
        """Whether the library finds what the source prints."""

    @property
    @abstractmethod
    def found(self) -> str:
        """What the library finds, as text."""

    @property
    def verdict(self) -> str:
        """One of "matches", "differs", "unexplained" and "not comparable"."""
        if self.agrees:
            return "matches"
        return "differs" if self.why else "unexplained"


@dataclass(frozen=True)
class Number(Entry):
    """A printed number, such as "$97,141" or "2.5%", judged at its last printed digit.

    ``extra_digits`` is how many more digits of the computed value are shown.
    """

    computed: float
    extra_digits: int = 1

    @property
    def _printed(self) -> Decimal:
        return Decimal(self.printed.replace("−", "-").translate(str.maketrans("", "", "$,%")))

    @property
    def _decimals(self) -> int:
        return -int(self._printed.as_tuple().exponent)

    @property
    def _scaled(self) -> float:
        return float(self.computed) * (100 if self.printed.endswith("%") else 1)

    @property
    def agrees(self) -> bool:
        return abs(self._scaled - float(self._printed)) <= 0.5 * 10.0**-self._decimals

    @property
    def found(self) -> str:
        before = "$" if "$" in self.printed else ""
        after = "%" if self.printed.endswith("%") else ""
        return f"{before}{self._scaled:z,.{self._decimals + self.extra_digits}f}{after}"


@dataclass(frozen=True)
class Claim(Entry):
    """A formula or a finding, restated in ``printed``, with a computed test and its evidence."""

    holds: bool
    evidence: str

    @property
    def agrees(self) -> bool:
        return bool(self.holds)

    @property
    def found(self) -> str:
        return self.evidence


@dataclass(frozen=True)
class NotComparable(Entry):
    """A printed number that no computation can confirm, such as a run time."""

    @property
    def agrees(self) -> bool:
        return False

    @property
    def found(self) -> str:
        return "–"

    @property
    def verdict(self) -> str:
        return "not comparable" if self.why else "unexplained"


class Covered(NamedTuple):
    """A section, example, figure or table of a source, and the heading that teaches it."""

    part: str
    heading: str


class Ledger(tuple[Entry, ...]):
    """Entries that show themselves as a table, followed by the reason for each difference."""

    def differences(self) -> "Ledger":
        """The entries that do not match."""
        return Ledger(entry for entry in self if not entry.agrees)

    def __repr__(self) -> str:
        return "\n".join(
            f"[{entry.verdict}] {entry.place}: {entry.what}\n"
            f"    printed: {entry.printed}\n    computed: {entry.found}"
            + (f"\n    why: {entry.why}" if entry.why else "")
            for entry in self
        )

    def _repr_html_(self) -> str:
        reasons = list(dict.fromkeys(entry.why for entry in self if entry.why))
        rows = [
            [
                f"{entry.place}: {entry.what}",
                entry.printed,
                entry.found,
                entry.verdict + (f" (note\xa0{reasons.index(entry.why) + 1})" if entry.why else ""),
            ]
            for entry in self
        ]
        table = _tables.as_html(["In the source", "Printed", "Computed", "Verdict"], rows)
        notes = "".join(f"<li>{escape(reason)}</li>" for reason in reasons)
        box = (
            '<div class="lc-why tex2jax_ignore mathjax_ignore">'
            f"<strong>Why they differ</strong><ol>{notes}</ol></div>"
        )
        return f'<div class="lc-ledger">{table}{box if reasons else ""}</div>'
