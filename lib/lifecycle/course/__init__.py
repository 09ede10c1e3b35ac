"""Problem sets: writing them, practising on them, and handing them in."""

from lifecycle.course._checkers import Homework, Practice
from lifecycle.course._exercise import Exercise

__all__ = ["Exercise", "Homework", "Practice"]
