"""The form, the upload box and the explorer of "Your own plan"."""

from dataclasses import dataclass, replace
from functools import cache, partial, update_wrapper
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

import lifecycle as lc
from lifecycle import _checks
from lifecycle.chapters._plans import plan_figure
from lifecycle.chapters.your_own_plan._form import form
from lifecycle.chapters.your_own_plan._sample import sample_file, sample_table
from lifecycle.chapters.your_own_plan.planner import _cohort, _horizon
from lifecycle.consumption._inputs import checked_person
from lifecycle.explore import Explorer, Slider, explorer

if TYPE_CHECKING:
    from lifecycle.chapters.your_own_plan._upload import UploadBox

__all__ = ["form", "levers", "levers_for", "sample_file", "sample_table", "upload_box"]


def upload_box(default: lc.LifeTable) -> "UploadBox":
    """A widget for uploading a life table. Its ``table`` is ``default`` until one is uploaded."""
    # Imported here because the site's web worker draws without ipywidgets.
    from lifecycle.chapters.your_own_plan._upload import UploadBox

    return UploadBox(default)


@dataclass(frozen=True)
class _Person:
    """What the sliders leave alone."""

    table: lc.LifeTable
    age: float = 40
    wealth: float = 80_000
    wage: float = 52_000
    growth: float = 0.01
    pension: float = 20_000
    impatience: float = 0.02


@cache
def _sample_person() -> _Person:
    return _Person(sample_table())


def _draw(
    person: _Person,
    retirement_age: float,
    rate: float,
    improvement: float,
    risk_aversion: float,
    annuitized_share: float,
) -> Figure:
    age = person.age
    mortality = _cohort(person.table, age, improvement)
    horizon = _horizon(mortality, age)
    working = min(max(retirement_age - age, 0), horizon)
    plan = lc.optimal_consumption(
        age=age,
        horizon=horizon,
        wealth=person.wealth,
        income=lc.Income(
            wage=person.wage, growth=person.growth, working_years=working, pension=person.pension
        ),
        preferences=lc.Preferences(risk_aversion=risk_aversion, impatience=person.impatience),
        lending_rate=rate,
        borrowing_rate=rate + 0.04,
        mortality=mortality,
        annuitized_share=annuitized_share,
    )
    figure = plan_figure(plan, "$1,000", scale=1000, jump=working)
    reading = f"She spends ${plan.consumption(0):,.0f} a year now"
    if working:
        reading += f" and retires with ${plan.wealth(working):,.0f}"
    reading += "."
    spent = max((phase.end for phase in plan.phases if phase.kind == "saving"), default=None)
    if spent == horizon:
        reading += " Her savings last to the end of the plan."
    elif spent:
        reading += (
            f" Her savings run out at {age + spent:.0f}, an age that she has a "
            f"{mortality.survival(age, spent):.1%} chance of reaching."
        )
    figure.set_label(reading)
    return figure


@explorer(
    "The levers of a plan",
    alt="Above, consumption and income by age: income drops at retirement and consumption does "
    "not. Below, wealth, which peaks at retirement.",
    controls={
        "retirement_age": Slider("Retirement age, R", 61, 71, 1, 67),
        "rate": Slider("Real interest rate, v", 0, 0.04, 0.005, 0.02, "% a year"),
        "improvement": Slider("Fall in death rates, i", 0, 0.02, 0.005, 0.01, "% a year"),
        "risk_aversion": Slider("Risk aversion, γ", 1, 8, 1, 3),
        "annuitized_share": Slider("Share of mortality credits, ξ", 0, 1, 0.25, 0, "%"),
    },
    note="Debt costs four points more than savings earn. The pension is the same at any "
    "retirement age.",
)
def levers(**values: float) -> Figure:
    """The chapter's plan, on the sample table."""
    return _draw(_sample_person(), **values)


def levers_for(
    table: lc.LifeTable,
    age: float,
    wealth: float,
    income: lc.Income,
    preferences: lc.Preferences,
) -> Explorer:
    """`levers` for another table and person, in a notebook.

    The sliders take the place of the working years in ``income`` and of the risk aversion in
    ``preferences``.
    """
    if not isinstance(table, lc.LifeTable):
        raise ValueError(f"table must be a LifeTable, got {table!r:.60}")
    checked_person(income, preferences)
    now = _checks.number("age", age, table.first_age, 109)
    person = _Person(
        table, now, wealth, income.wage, income.growth, income.pension, preferences.impatience
    )
    return replace(levers, draw=update_wrapper(partial(_draw, person), _draw))
