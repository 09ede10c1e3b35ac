"""Picking the one series that the reader asked for, or saying what there is to pick from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

from lifecycle.mortality._reader._series import Period, Series, shorten

#: In order of preference, where a table has several.
QUANTITIES = ("qx", "mx", "hazard", "lx")
_ALIKE = {"mx": "hazard", "hazard": "mx"}
_LISTED = 60


def _listing(names: Iterable[str]) -> str:
    items = list(names)
    more = f" and {len(items) - _LISTED} more, to {items[-1]}" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more


def sexes_of(found: Sequence[Series]) -> list[str]:
    """The sexes that these series are for."""
    return sorted({series.facts.sex for series in found if series.facts.sex})


def years_of(found: Sequence[Series]) -> list[Period]:
    """Their years, from the earliest."""
    return sorted({series.facts.year for series in found if series.facts.year})


def _year_listing(years: Sequence[Period]) -> str:
    first, last = years[0].first, years[-1].last
    if len(years) > 12 and list(years) == [(year, year) for year in range(first, last + 1)]:
        return f"each of {first} to {last}"
    return _listing(map(str, years))


def part_names(found: Sequence[Series]) -> list[str]:
    """A name for each series, made of the labels in which they differ."""
    by_kind = zip_longest(*(series.labels for series in found), fillvalue="")
    differing = [labels for labels in by_kind if len(set(labels)) > 1]
    names = [
        shorten(" ".join(labels[index] for labels in differing), 160) for index in range(len(found))
    ]
    if all(names) and len(set(names)) == len(names):
        return names
    return [
        f"{name} column {series.column + 1} from line {series.rows[0].line}".strip()
        for name, series in zip(names, found, strict=True)
    ]


def usable(found: Sequence[Series], quantity: str | None) -> list[Series]:
    """The series that hold ``quantity`` or, without it, anything from which a table can be made."""
    held = {series.facts.quantity for series in found}
    if quantity is None and held & set(QUANTITIES):
        return [series for series in found if series.facts.quantity in QUANTITIES]
    for wanted in (quantity, _ALIKE.get(quantity or "")):
        if wanted and wanted in held:
            return [series for series in found if series.facts.quantity == wanted]
    if known := [name for name in QUANTITIES if name in held]:
        raise ValueError(f"quantity is {quantity!r}, but its columns hold {' and '.join(known)}")
    unlabelled = [series for series in found if series.facts.quantity is None]
    named = [
        replace(series, facts=replace(series.facts, quantity=meant))
        for series in unlabelled
        if (meant := quantity or series.usual_quantity) in QUANTITIES
    ]
    if named:
        return named
    if all(s.usual_quantity == "ex" for s in unlabelled) and (unlabelled or "ex" in held):
        raise ValueError(
            "it holds life expectancies (ex) only, which are too rounded to give death rates. "
            "Get the same table with qx, mx or lx"
        )
    headings = dict.fromkeys(
        f'"{shorten(s.heading, 40)}"' for s in unlabelled or found if s.heading
    )
    seen = f" ({_listing(headings)})" if headings else ""
    if not unlabelled:
        raise ValueError(f"none of its columns{seen} holds qx, mx, hazard or lx")
    raise ValueError(
        f"nothing says what its values{seen} are. Set quantity to qx (the chance of dying within "
        "the year), mx (deaths per person-year), hazard or lx (survivors)"
    )


def of_sex_and_year(found: list[Series], sex: str | None, year: Period | None) -> list[Series]:
    """The series for a sex and a year. One year also finds the only period that includes it."""
    if sex and (sexes := sexes_of(found)):
        if sex not in sexes:
            raise ValueError(f"sex is {sex!r}, but it holds only {_listing(sexes)}")
        found = [series for series in found if series.facts.sex == sex]
    if year and (years := years_of(found)):
        around = [p for p in years if p.first <= year.first == year.last <= p.last]
        if year not in years and len(around) > 1:
            raise ValueError(f"year {year} is in several periods; choose {_year_listing(around)}")
        if year not in years and not around:
            raise ValueError(f"year is {year}, but it holds only {_year_listing(years)}")
        found = [s for s in found if s.facts.year == (year if year in years else around[0])]
    return found


def preferred(found: Sequence[Series]) -> list[Series]:
    """Of series for one sex and year, those with the best quantity."""
    best = min(QUANTITIES.index(str(series.facts.quantity)) for series in found)
    return [series for series in found if series.facts.quantity == QUANTITIES[best]]


def _named_part(names: Sequence[str], part: str | int) -> int:
    text = str(part).strip().casefold()
    matches = [index for index, name in enumerate(names) if name.casefold() == text]
    if text.isdecimal() and 1 <= int(text) <= len(names) and (isinstance(part, int) or not matches):
        return int(text) - 1
    matches = matches or [index for index, name in enumerate(names) if text in name.casefold()]
    if len(matches) != 1:
        raise ValueError(f"part is {part!r}, which must pick out one of {_numbered(names)}")
    return matches[0]


def _numbered(names: Sequence[str]) -> str:
    return _listing(f'{number} "{name}"' for number, name in enumerate(names, 1))


def the_one(found: list[Series], part: str | int | None) -> tuple[Series, str]:
    """The only series left, and its name if there were several parts."""
    sexes, years = sexes_of(found), years_of(found)
    open_choices = {}
    if len(sexes) > 1:
        open_choices["sex"] = f"sexes ({_listing(sexes)})"
    if len(years) > 1:
        open_choices["year"] = f"years ({_year_listing(years)})"
    if open_choices:
        raise ValueError(
            f"it holds several {' and '.join(open_choices.values())}. "
            f"Choose with {' and '.join(open_choices)}"
        )
    found = preferred(found)
    if len(found) == 1:
        if part is not None:
            _named_part([shorten(" ".join(found[0].labels), 400) or "the only table"], part)
        return found[0], ""
    names = part_names(found)
    if part is None:
        raise ValueError(
            f"it holds several tables: {_numbered(names)}. Choose with part, by number or name"
        )
    index = _named_part(names, part)
    return found[index], names[index]
