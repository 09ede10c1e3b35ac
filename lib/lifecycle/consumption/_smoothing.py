"""Spreading net worth over a life of known length: lecture (15) to (19)."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.consumption import _human_capital as sheet


def smoothed_consumption(
    net_worth: ArrayLike,
    age: ArrayLike,
    death_age: ArrayLike,
    rate: ArrayLike,
    consumption_growth: ArrayLike = 0,
) -> Values:
    r"""Today's consumption :math:`W (k-v)/(e^{(k-v)(D-x)} - 1)`; lecture (18) and (19).

    Growing at ``consumption_growth``, :math:`k`, it uses up ``net_worth`` exactly at death.
    """
    now, end = sheet.ordered_ages("age", age, "death_age", death_age, strict=True)
    worth, now, end, v, k = broadcast(
        net_worth=_checks.numbers("net_worth", net_worth, 0),
        age=now,
        death_age=end,
        rate=_checks.rates("rate", rate),
        consumption_growth=_checks.rates("consumption_growth", consumption_growth),
    )
    return _checks.result(worth / sheet.growing_annuity(k - v, end - now))


@dataclass(frozen=True, kw_only=True)
class Lifecycle:
    """One person's balance sheet and smoothed spending. The defaults are the lecture's example.

    ``wage`` is today's, or the first wage if work begins at a later ``start_age``. Consumption
    means spending above subsistence. Times ``t`` are years from now.
    """

    age: float = 35
    wealth: float = 100_000
    wage: float = 50_000
    growth: float = 0.06
    rate: float = 0.05
    retirement_age: float = 65
    death_age: float = 95
    subsistence: float = 20_000
    subsistence_growth: float = 0.02
    consumption_growth: float = 0.04
    start_age: float = 0

    def __post_init__(self) -> None:
        for field in fields(self):
            value = _checks.number(field.name, getattr(self, field.name))
            object.__setattr__(self, field.name, value)
        for name in ("subsistence_growth", "consumption_growth"):
            _checks.rate(name, getattr(self, name))
        sheet.ordered_ages("start_age", self.start_age, "retirement_age", self.retirement_age)
        sheet.ordered_ages("retirement_age", self.retirement_age, "death_age", self.death_age)
        sheet.ordered_ages("age", self.age, "death_age", self.death_age, strict=True)
        if (least := -self.human_capital()) > self.wealth:
            raise ValueError(
                f"wealth must be at least {least:z,.0f}, the largest debt that future wages "
                f"can repay, got {self.wealth:,.0f}"
            )
        if self.net_worth < 0:
            raise ValueError(
                f"subsistence of {self.subsistence:,.0f} a year cannot be afforded: "
                f"with it, net worth is {self.net_worth:,.0f} and must be at least 0"
            )

    @property
    def _start(self) -> float:
        return min(max(self.age, self.start_age), self.retirement_age)

    def _times(self, t: ArrayLike) -> Array:
        return _checks.numbers("t", t, 0, self.death_age - self.age + 1e-9)

    def _ages(self, t: ArrayLike) -> Array:
        return np.minimum(self.age + self._times(t), self.death_age)

    def wage_at(self, t: ArrayLike) -> Values:
        """The yearly wage; lecture (1)."""
        ages = self._ages(t)
        return sheet.wage_at(ages, self.wage, self.growth, self._start, self.retirement_age)

    def subsistence_at(self, t: ArrayLike) -> Values:
        """The yearly cost of staying alive."""
        return _checks.result(self.subsistence * np.exp(self.subsistence_growth * self._times(t)))

    def human_capital(self, t: ArrayLike = 0) -> Values:
        """The value at ``t`` of the wages still to come; lecture (5) and (8)."""
        return sheet.human_capital(
            self._ages(t), self.wage, self.growth, self.rate, self.retirement_age, self._start
        )

    def implicit_liability(self, t: ArrayLike = 0) -> Values:
        """The value at ``t`` of the subsistence still to be paid; lecture (13)."""
        cost, growth = self.subsistence_at(t), self.subsistence_growth
        return sheet.implicit_liability(self._ages(t), cost, growth, self.rate, self.death_age)

    @property
    def net_worth(self) -> float:
        """Today's :math:`W = F + H - L`."""
        return float(sheet.net_worth(self.wealth, self.human_capital(), self.implicit_liability()))

    def consumption(self, t: ArrayLike = 0) -> Values:
        """Yearly spending above subsistence, :math:`c^*_x e^{kt}`; lecture (15) and (18)."""
        k = self.consumption_growth
        today = smoothed_consumption(self.net_worth, self.age, self.death_age, self.rate, k)
        return _checks.result(today * np.exp(k * self._times(t)))

    def saving(self, t: ArrayLike = 0) -> Values:
        r"""The wage less all spending, :math:`w_t - \underline{c}_t - c^*_t`, before interest."""
        return self.wage_at(t) - self.subsistence_at(t) - self.consumption(t)

    def financial_wealth(self, t: ArrayLike = 0) -> Values:
        """Savings, or if negative debt: the value of the spending to come less that of wages."""
        years_left = self.death_age - self._ages(t)
        per_unit = sheet.growing_annuity(self.consumption_growth - self.rate, years_left)
        spending = self.consumption(t) * per_unit + self.implicit_liability(t)
        return _checks.result(spending - self.human_capital(t))

    def comparative_statics(self, parameter: str, change: float) -> dict[str, float]:
        """How today's balance sheet and consumption move when one parameter rises by ``change``."""
        _checks.choice("parameter", parameter, [field.name for field in fields(self)])
        moved = getattr(self, parameter) + _checks.number("change", change)
        other = replace(self, **{parameter: moved})
        return {
            "human_capital": other.human_capital() - self.human_capital(),
            "implicit_liability": other.implicit_liability() - self.implicit_liability(),
            "net_worth": other.net_worth - self.net_worth,
            "consumption": other.consumption() - self.consumption(),
        }
