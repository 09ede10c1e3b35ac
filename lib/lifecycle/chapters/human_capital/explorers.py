"""Explorers for "Human capital"."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FixedLocator

import lifecycle as lc
from lifecycle.explore import COLORS, Slider, explorer, legend_above, new_figure, new_panels

_AGE, _START_AGE, _WEALTH, _WAGE = 35, 25, 100_000, 50_000
_GROWTH = Slider("Wage growth, g", 0, 0.08, 0.01, 0.06, "% a year")
_RATE = Slider("Valuation rate, v", 0, 0.08, 0.01, 0.05, "% a year")


@explorer(
    "Human capital over a career",
    alt="Above, human capital by age, with its peak marked. Below, the wage and the interest on "
    "human capital; human capital rises while the interest is the larger.",
    controls={
        "wage": Slider("Wage at 35", 20_000, 100_000, 10_000, _WAGE, "$ a year"),
        "growth": _GROWTH,
        "rate": _RATE,
        "retirement_age": Slider("Retirement age, R", 55, 75, 2, 65, "years"),
    },
    note=f"Work starts at {_START_AGE}.",
)
def career(wage: float, growth: float, rate: float, retirement_age: float) -> Figure:
    """Human capital at every age, and the two flows that move it."""
    first_wage = wage * np.exp(-growth * (_AGE - _START_AGE))

    def capital(age: np.ndarray | float) -> np.ndarray:
        return lc.human_capital(age, first_wage, growth, rate, retirement_age, _START_AGE)

    ages = np.linspace(_START_AGE, retirement_age, 81)
    peak = lc.human_capital_peak_age(growth, rate, retirement_age, _START_AGE)
    wages = lc.wage_at(ages, first_wage, growth, _START_AGE, retirement_age)

    figure, (top, bottom) = new_panels("Age", ["Human capital\n($ million)", "$ thousand a year"])
    top.plot(ages, capital(ages) / 1e6, label="Human capital")
    top.plot(peak, capital(peak) / 1e6, "o", color=COLORS["blue"], clip_on=False, label="Peak")
    bottom.plot(ages, wages / 1e3, color=COLORS["red"], label="Wage")
    bottom.plot(ages, rate * capital(ages) / 1e3, "--", label="Interest on human capital")
    legend_above(bottom)
    for panel in (top, bottom):
        panel.set(xlim=(_START_AGE, 75), ylim=(0, 1.05 * panel.get_ylim()[1]))
    shape = (
        f"it peaks at age {peak:.1f}, at ${capital(peak):,.0f}"
        if peak > _START_AGE
        else "it falls from the first day of work"
    )
    figure.set_label(f"At {_AGE} human capital is ${capital(_AGE):,.0f}; {shape}.")
    return figure


@explorer(
    "The balance sheet at 35",
    alt="A waterfall of four bars: savings and human capital add up, the implicit liability takes "
    "away, and net worth remains.",
    controls={
        "growth": _GROWTH,
        "rate": _RATE,
        "subsistence": Slider("Subsistence today", 0, 50_000, 5_000, 20_000, "$ a year"),
        "subsistence_growth": Slider("Growth of subsistence", 0, 0.04, 0.005, 0.02, "% a year"),
        "death_age": Slider("Age at death, D", 70, 110, 5, 95, "years"),
    },
    note=f"She has saved ${_WEALTH:,}, earns ${_WAGE:,} and retires at 65.",
)
def balance_sheet(
    growth: float, rate: float, subsistence: float, subsistence_growth: float, death_age: float
) -> Figure:
    """From savings to net worth, by way of human capital and the cost of staying alive."""
    capital = lc.human_capital(_AGE, _WAGE, growth, rate, 65)
    liability = lc.implicit_liability(_AGE, subsistence, subsistence_growth, rate, death_age)
    worth = lc.net_worth(_WEALTH, capital, liability)

    figure, axes = new_figure("Item on the balance sheet", "$ million")
    heights = np.array([_WEALTH, capital, -liability, worth]) / 1e6
    bottoms = np.array([0, _WEALTH, _WEALTH + capital, 0]) / 1e6
    colours = [COLORS[name] for name in ("sky", "blue", "red", "green")]
    names = ["Savings", "Human capital", "Liability", "Net worth"]
    axes.bar(range(4), heights, 0.6, bottoms, color=colours, label="Value")
    # Quicker than tick_label=names, which builds every tick at once.
    axes.xaxis.set(major_locator=FixedLocator(range(4)), major_formatter=FixedFormatter(names))
    tops = np.maximum(bottoms, bottoms + heights)
    for place, (height, top) in enumerate(zip(heights, tops, strict=True)):
        label = f"{height:z.2f}".replace("-", "−")
        axes.annotate(label, (place, top), (0, 3), textcoords="offset points", ha="center")
    axes.axhline(0, color=COLORS["grey"], linewidth=1)
    axes.grid(False, axis="x")
    lowest = min(worth / 1e6, 0)
    axes.set_ylim(1.05 * lowest, tops.max() + 0.1 * (tops.max() - lowest))
    outcome = (
        f"leave a net worth of ${worth:,.0f}"
        if worth >= 0
        else f"leave her ${-worth:,.0f} short of affording subsistence"
    )
    figure.set_label(
        f"Her savings and human capital of ${capital:,.0f}, less a liability of "
        f"${liability:,.0f}, {outcome}."
    )
    return figure
