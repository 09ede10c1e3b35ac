"""The replication ledger: what the sources print, beside what the library computes now.

Each chapter has a ``ledger`` module with ``entries()`` and ``COVERAGE``. The chapters, the
appendix, ``lifecycle replicate`` and the tests all read those same records.
"""

import os
import pickle
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from lifecycle import _checks
from lifecycle.replication._ledger import FoldedLedger, Ledger
from lifecycle.replication._records import Claim, Covered, Entry, NotComparable, Note, Number

__all__ = [
    "CHAPTERS",
    "Claim",
    "Covered",
    "Entry",
    "Ledger",
    "NotComparable",
    "Note",
    "Number",
    "coverage",
    "ledger",
]

# Names a folder that lasts for one build of the site, whose kernels compute each ledger once.
_SHARED_FOLDER = "LIFECYCLE_BUILD_LEDGERS"

_LECTURE = "Charupat, Huang and Milevsky"
_PENSIONS = "Steffensen and Vikkelsøe"
_COUPLE = "Shibahara and Hibiki"

#: The chapters that teach a source, in the book's order, each with its source.
CHAPTERS = {
    "human-capital": _LECTURE,
    "smoothing-consumption": _LECTURE,
    "calculus-of-variations": _LECTURE,
    "life-and-death": _LECTURE,
    "life-annuities": _LECTURE,
    "retirement-income": _LECTURE,
    "working-years": _LECTURE,
    "market-rate-annuity": _PENSIONS,
    "habits-and-hybrid": _PENSIONS,
    "smooth-pension": _PENSIONS,
    "forecasting-longevity": _COUPLE,
    "yield-curves": _COUPLE,
    "stochastic-programme": _COUPLE,
    "insurance-and-health": _COUPLE,
}


def _module(chapter: str) -> ModuleType:
    _checks.choice("chapter", chapter, CHAPTERS)
    return import_module(f"lifecycle.chapters.{chapter.replace('-', '_')}.ledger")


@cache
def _entries(chapter: str) -> Ledger:
    compute = _module(chapter).entries
    if not (folder := os.environ.get(_SHARED_FOLDER)):
        return FoldedLedger(compute())
    path = Path(folder, chapter)
    if not path.exists():
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_bytes(pickle.dumps(compute()))
        partial.replace(path)
    return FoldedLedger(pickle.loads(path.read_bytes()))


def ledger(chapter: str, topic: str | None = None) -> Ledger:
    """Compute a chapter's entries. At the end of a cell they show as one folded box.

    Args:
        chapter: A key of `CHAPTERS`, such as "human-capital".
        topic: Keep only the entries on this topic, and show them unfolded.
    """
    entries = _entries(chapter)
    if topic is None:
        return entries
    _checks.choice("topic", topic, dict.fromkeys(entry.topic for entry in entries))
    return Ledger(entry for entry in entries if entry.topic == topic)


def coverage(chapter: str) -> list[Covered]:
    """The parts of its source that a chapter teaches, and under which heading."""
    return list(_module(chapter).COVERAGE)
