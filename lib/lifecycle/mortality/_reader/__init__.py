"""Reading life tables as their publishers ship them.

A file becomes a list of series (`_grid`, or `_soa` for the Society of Actuaries' formats), the
options pick one (`_choose`), and its cells become hazards (`_values`, `_rates`).
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from lifecycle import _checks, _tabular
from lifecycle.mortality._reader import _choose, _grid, _rates, _soa, _words
from lifecycle.mortality._reader._choose import QUANTITIES
from lifecycle.mortality._reader._series import Period, Series, shorten
from lifecycle.mortality._table import LifeTable

__all__ = ["QUANTITIES", "Reading", "TableFile", "read_life_table"]

_MEANINGS = {
    "qx": "qx, the chance of dying within the year",
    "mx": "mx, deaths per person-year",
    "hazard": "hazard, the force of mortality",
    "lx": "lx, survivors",
}
# Any byte-order mark, then white space, then "<", in UTF-8 or UTF-16.
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<\0*[?!A-Za-z]")


@dataclass(frozen=True)
class Reading:
    """A table, what was understood of it by topic, and what was done to it."""

    table: LifeTable
    understood: dict[str, str]
    notes: list[str]


def _sex(sex: str | None) -> str | None:
    if sex is None:
        return None
    if not isinstance(sex, str) or not (known := _words.sex_in(sex)):
        raise ValueError(f"sex must be 'female', 'male' or 'total', got {sex!r:.60}")
    return known


def _year(year: int | str | None) -> Period | None:
    if year is None:
        return None
    if not (period := _words.period_in(str(year))):
        raise ValueError(f"year must be like 2015 or '2017-2019', got {year!r:.60}")
    return period


def _quantity(quantity: str | None) -> str | None:
    if quantity is None:
        return None
    return _checks.choice("quantity", str(quantity).strip().lower(), QUANTITIES)


class TableFile:
    """A file's contents, parsed once, from which any of its tables can be read."""

    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        self.name = shorten(name)
        self._assumed_encoding: str | None
        _tabular.check_size(len(data), self.name)
        if _MARKUP.match(data):
            text, self._assumed_encoding = _tabular.decode(data, self.name, encoding)
            with self._naming_the_file():
                self._series = _soa.xml_series(text)
            return
        document = _tabular.parse_document(data, self.name, encoding)
        self._assumed_encoding = document.assumed_encoding
        with self._naming_the_file():
            self._series = [
                series
                for sheet in document.sheets
                for series in (_soa.export_series if _soa.is_export(sheet) else _grid.sheet_series)(
                    sheet
                )
            ]
            if not self._series:
                raise ValueError(
                    "no column of whole ages with numbers beside it was found. A plain table "
                    "needs a column headed age, and one headed qx, mx, hazard or lx"
                )
            if "forbedring" in _words.words(name):
                raise ValueError(
                    "its name says that it holds mortality improvements, not death rates"
                )

    @classmethod
    def open(cls, path: str | os.PathLike[str], encoding: str | None = None) -> "TableFile":
        """The file at ``path``."""
        return cls(_tabular.read_bytes(path), Path(path).name, encoding)

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

    def choices(
        self, sex: str | None = None, year: str | None = None, quantity: str | None = None
    ) -> dict[str, list[str]]:
        """The sexes and years to choose from and, once those are chosen, any parts."""
        with self._naming_the_file():
            found = _choose.usable(self._series, _quantity(quantity))
            left = _choose.of_sex_and_year(found, _sex(sex), _year(year))
        left = _choose.preferred(left)
        settled = len(_choose.sexes_of(left)) < 2 and len(_choose.years_of(left)) < 2
        return {
            "sex": _choose.sexes_of(found),
            "year": [str(period) for period in _choose.years_of(found)],
            "part": _choose.part_names(left) if settled and len(left) > 1 else [],
        }

    def _stated(self, topic: str, series: Series, asked: object) -> str:
        """A sex or a year, and how it is known if not from the contents."""
        if stated := getattr(series.facts, topic):
            return str(stated)
        beside = (other for other in self._series if other.rows is series.rows)
        if asked and (labelled := next((s for s in beside if getattr(s.facts, topic)), None)):
            raise ValueError(
                f'{topic} is {asked}, but the column "{shorten(series.heading, 40)}" names no '
                f'{topic}, while "{shorten(labelled.heading, 40)}" does. Put both the {topic} and '
                f"the quantity in each heading, or leave {topic} out"
            )
        if hinted := getattr(_words.facts_in_file_name(Path(self.name).stem), topic):
            if asked and asked != hinted:
                raise ValueError(f"{topic} is {asked}, but the file's name says {hinted}")
            return f"{hinted} (from the file's name)"
        return f"{asked} (as given; the file does not say)" if asked else ""

    def read(
        self,
        sex: str | None = None,
        year: int | str | None = None,
        quantity: str | None = None,
        part: str | int | None = None,
        per: float | None = None,
    ) -> Reading:
        """One table; the options are those of `read_life_table`."""
        sex, period, quantity = _sex(sex), _year(year), _quantity(quantity)
        if per is not None:
            per = _checks.number("per", per, 1, 1e6)
        with self._naming_the_file():
            found = _choose.of_sex_and_year(_choose.usable(self._series, quantity), sex, period)
            series, part_name = _choose.the_one(found, part)
            table, notes = _rates.death_rates(series, self._series, per)
            cohort = bool({"cohort", "generation"} & set(_words.words(series.title).split()))
            if cohort and table.ages[-1] < 80:
                raise ValueError(
                    f"the cohort has been followed only to age {table.ages[-1]:g}, which is too "
                    "young to close a table. Choose an earlier year, or a period table"
                )
            understood = {
                "Title": series.title,
                "Part": part_name,
                "Sex": self._stated("sex", series, sex),
                "Born in" if cohort else "Year": self._stated("year", series, period),
                "Values": _MEANINGS[str(series.facts.quantity)]
                + (f", divided by {per:g}" if per not in (None, 1) else ""),
            }
        notes = series.notes + notes
        if not any(s.facts.quantity for s in self._series if s.rows is series.rows):
            source = "the option quantity" if quantity else "the Danish benchmark's layout"
            notes.insert(0, f"The values are not labelled; their meaning comes from {source}.")
        if self._assumed_encoding and not (series.title + part_name).isascii():
            notes.append(
                "The text was taken to be in Windows-1252; set encoding if it looks wrong."
            )
        understood = {topic: text for topic, text in understood.items() if text}
        summary = "; ".join(f"{topic.lower()}: {text}" for topic, text in understood.items())
        description = " ".join([f"{self.name} ({summary}).", *notes])
        return Reading(replace(table, description=description), understood, notes)


def read_life_table(
    path: str | os.PathLike[str],
    sex: str | None = None,
    year: int | str | None = None,
    quantity: str | None = None,
    *,
    part: str | int | None = None,
    per: float | None = None,
    encoding: str | None = None,
) -> LifeTable:
    r"""Read a life table from a text, CSV, xlsx or XTbML file of at most 20 MB.

    It reads the files of the Human and Japanese Mortality Databases, the Society of Actuaries (of
    a select table, the ultimate part), the US Social Security Administration, the UK's ONS,
    Destatis and the Danish longevity benchmark, and any sheet with a column of ages and one of
    qx, mx, hazard or lx. A chance :math:`q_x` becomes the hazard :math:`-\ln(1-q_x)`, and the
    last age's hazard holds for all later ages. The table's ``description`` says what was
    understood and what was done. Where a file leaves a choice open, the ValueError lists it.

    :param sex: ``"female"``, ``"male"`` or ``"total"``.
    :param year: A year such as ``2015``, or a period such as ``"2017-2019"``.
    :param quantity: What an unlabelled column holds, or which labelled one to use: ``"qx"``,
        ``"mx"``, ``"hazard"`` or ``"lx"``. By default the first of these that the file has.
    :param part: Which of several tables for one sex and year, by its number or some of its name.
    :param per: 1000 for values per mille, 100 for values per cent.
    :param encoding: The code page of a text file that is neither Unicode nor Windows-1252.
    """
    return TableFile.open(path, encoding).read(sex, year, quantity, part, per).table
