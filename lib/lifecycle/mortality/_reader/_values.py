"""One series' cells as checked numbers at unbroken ages."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lifecycle._checks import Array
from lifecycle.mortality._reader._numbers import is_missing, is_number, number_in
from lifecycle.mortality._reader._series import Age, Series, shorten
from lifecycle.mortality._reader._words import age_in, names_a_scale

# From this age a year's rate can rest on one or two lives, or on none.
SPARSE_AGE = 90


class Point(NamedTuple):
    """One age's cell. XML has no useful line numbers, and gives 0."""

    age: Age
    text: str
    line: int

    @property
    def place(self) -> str:
        """Where to find it."""
        return f"age {self.age.start}" + (f" (line {self.line})" if self.line else "")


def points_of(series: Series) -> list[Point]:
    """The cells in order of age, which must have no repeats and no gaps."""
    points = sorted(
        (
            Point(age, row.cell(series.column), row.line)
            for row in series.rows
            if (age := age_in(row.cell(series.age_column)))
        ),
        key=lambda point: point.age.start,
    )
    for before, after in pairwise(points):
        if after.age.start == before.age.start:
            raise ValueError(
                f"{after.place} repeats {before.place}, and no column of sex or year tells them "
                "apart"
            )
    for before, after in pairwise(points):
        last = before.age.end or before.age.start
        # Groups are written both as 1-4, 5-9 and as 1-5, 5-10.
        if before.age.open or after.age.start not in (last, last + 1):
            abridged = after.age.start - before.age.start in (4, 5, 10)
            raise ValueError(
                f"its ages have a gap: {after.place} follows {before.place}. Every age is needed"
                + ("; in an abridged table, write the groups as 1-4, 5-9" if abridged else "")
            )
    return points


def present(points: list[Point], quantity: str, notes: list[str]) -> list[Point]:
    """The points less those without a value at either end."""
    filled = [index for index, point in enumerate(points) if not is_missing(point.text)]
    if not filled:
        raise ValueError("the chosen column has no values")
    first, stop = filled[0], filled[-1] + 1
    if hole := next((i for i in range(first, stop) if is_missing(points[i].text)), None):
        if quantity != "mx" or points[hole].age.start < SPARSE_AGE:
            raise ValueError(f"{quantity} is missing at {points[hole].place}, which leaves a gap")
        stop = hole
    if first:
        notes.append(f"Values are missing before age {points[first].age.start}.")
    if stop < len(points):
        notes.append(
            f"The value at age {points[stop].age.start} is missing, so the table stops before it."
        )
    return points[first:stop]


def _never_rises(values: Array) -> bool:
    return bool((np.diff(values) <= 0).all())


def _large_numbers(points: Sequence[Point], quantity: str) -> Array:
    """Numbers that may have thousands marked, so that 99.477 has two readings."""
    columns = [[number_in(point.text, mark) for point in points] for mark in ".,"]
    readings = [np.array(column, dtype=float) for column in columns if None not in column]
    if not readings:
        raise ValueError(f"{quantity} mixes decimal points and decimal commas")
    if quantity == "lx":
        readings = [values for values in readings if _never_rises(values)] or readings[-1:]
    one, other = readings[0], readings[-1]
    # Only the ratios of survivors matter.
    same = np.allclose(one * other[0], other * one[0]) if quantity == "lx" else (one == other).all()
    if not same:
        point = points[int(np.argmax(one != other))]
        raise ValueError(
            f'"{point.text}" at {point.place} could have a decimal mark or a mark for thousands. '
            "Save the file without marks for thousands"
        )
    return one


def numbers_of(points: Sequence[Point], quantity: str, per: float | None) -> Array:
    """The values, divided by ``per``."""
    for point in points:
        if not is_number(point.text):
            raise ValueError(
                f'{quantity} at {point.place} is "{shorten(point.text, 30)}", not a number'
            )
        if per not in (None, 1) and point.text.endswith(("%", "‰")):
            raise ValueError(f'per is {per:g}, but "{point.text}" has its own scale; leave per out')
    if quantity == "lx" or (per or 1) > 1000:
        values = _large_numbers(points, quantity)
    else:
        # A rate is never in the thousands, so its one mark is a decimal mark.
        marks = ["," if p.text.rfind(",") > p.text.rfind(".") else "." for p in points]
        values = np.array([number_in(p.text, m) for p, m in zip(points, marks, strict=True)], float)
    if (huge := ~(abs(values) < 1e100)).any():
        point = points[int(np.argmax(huge))]
        raise ValueError(f'{quantity} at {point.place} is "{point.text}", which cannot be right')
    return values / (per or 1)


def check_survivors(points: Sequence[Point], values: Array) -> None:
    """Refuse numbers that cannot be survivors."""
    if (wrong := np.append(values[0] <= 0, np.diff(values) > 0) | (values < 0)).any():
        point = points[int(np.argmax(wrong))]
        raise ValueError(
            f"lx is {point.text} at {point.place}, but survivors must start above 0 and can "
            "neither rise with age nor be negative"
        )


def check_scale_is_given(series: Series, points: Sequence[Point], per: float | None) -> None:
    """Refuse a column headed as per mille, or the like, unless ``per`` says how to divide."""
    if per is None and names_a_scale(series.heading) and not points[0].text.endswith(("%", "‰")):
        raise ValueError(
            f'the heading "{shorten(series.heading, 40)}" says that its values are per mille, per '
            "cent or the like, not fractions. Set per to 1000 or 100, or to 1 if they are fractions"
        )


def check_rates(points: Sequence[Point], values: Array, quantity: str, per: float | None) -> None:
    """Refuse numbers that cannot be death rates and, unless ``per`` is 1, unlikely ones."""
    ages = np.array([point.age.start for point in points])

    def typical(youngest: int, oldest: int) -> float:
        """The median at these ages. With too few it is NaN, which fails every comparison."""
        within = values[(ages >= youngest) & (ages <= oldest)]
        return float(np.median(within)) if within.size >= 5 else np.nan

    if typical(80, 94) < typical(30, 69) or 3 * typical(60, 79) < typical(30, 49):
        raise ValueError(
            "its values fall with age, so they are not death rates. They may be rates of "
            "mortality improvement, chances of survival, survivors (lx) or life expectancies"
        )
    if values.size > 2 and all(point.text.isdigit() for point in points) and values.max() >= 1:
        raise ValueError(
            f"{quantity} has whole numbers only. They may be counts or per mille values, or "
            "decimal commas may have been split as separators"
        )
    if (values < 0).any():
        point = points[int(np.argmax(values < 0))]
        raise ValueError(f"{quantity} is negative, {point.text}, at {point.place}")
    # Among the very old a few deaths in a few weeks of exposure make a rate well above 1.
    sparse = (ages >= 80) & (quantity != "qx") & (values[0] <= 1)
    too_large = (values > 1) & ~sparse
    advice = "If the values are per cent, per mille or per 100,000, set per to 100, 1000 or 100000"
    if too_large.any():
        point = points[int(np.argmax(too_large))]
        raise ValueError(
            f"{quantity} is {point.text} at {point.place}, too large for a fraction. {advice}"
        )
    for youngest, oldest in ((10, 50), (55, 69)):
        if per != 1 and typical(youngest, oldest) > 0.2:
            raise ValueError(
                f"{quantity} is mostly above 0.2 at ages {youngest} to {oldest}, far more than in "
                f"any population. {advice}; if they are right, set it to 1"
            )
