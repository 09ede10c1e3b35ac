"""What a person earns and what she wants."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Values
from lifecycle.consumption._human_capital import MAX_AMOUNT

RISK_AVERSIONS = (0.01, 1000.0)
SHORTEST_HORIZON = 1e-3


class _Unstated(float):
    """A default that can be told apart from the same number given on purpose."""


@dataclass(frozen=True, kw_only=True)
class Income:
    r"""A wage :math:`w e^{gt}` for :math:`\bar R` years, then a pension :math:`P`; lecture (108).

    ``wage`` is today's, and it and ``pension`` are amounts per year. ``working_years`` counts from
    today: 0 means retired already, and ``inf`` never retiring. With a wage it must be given, since
    the default of 0 would leave that wage unpaid.
    """

    wage: float = 0.0
    growth: float = 0.0
    working_years: float = _Unstated(0.0)
    pension: float = 0.0

    def __post_init__(self) -> None:
        checked = {
            "wage": _checks.number("wage", self.wage, 0, MAX_AMOUNT),
            "growth": _checks.rate("growth", self.growth),
            "working_years": _checks.number("working_years", self.working_years, 0, infinite=True),
            "pension": _checks.number("pension", self.pension, 0, MAX_AMOUNT),
        }
        if checked["wage"] and isinstance(self.working_years, _Unstated):
            raise ValueError(
                "working_years must be given with a wage, or the wage is never paid: "
                "give the years from today until retirement"
            )
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def at(self, t: ArrayLike) -> Values:
        """Income per year, ``t`` years from now. The day of retirement counts as retired."""
        times = _checks.numbers("t", t, 0, _checks.MAX_AGE)
        wage = self.wage * np.exp(self.growth * times)
        return _checks.result(np.where(times < self.working_years, wage, self.pension))


@dataclass(frozen=True, kw_only=True)
class Preferences:
    r"""Constant relative risk aversion :math:`\gamma` and impatience :math:`\rho`; lecture (30).

    ``risk_aversion`` may be from 0.01 to 1,000.
    """

    risk_aversion: float
    impatience: float

    def __post_init__(self) -> None:
        gamma = _checks.number("risk_aversion", self.risk_aversion, *RISK_AVERSIONS)
        object.__setattr__(self, "risk_aversion", gamma)
        object.__setattr__(self, "impatience", _checks.rate("impatience", self.impatience))

    def utility(self, consumption: ArrayLike) -> Values:
        r""":math:`c^{1-\gamma}/(1-\gamma)`, or :math:`\ln c` at :math:`\gamma = 1`.

        This is lecture (32) without its constant, which changes no choice but would swamp the
        utility of an amount in dollars.
        """
        amounts, power = _checks.numbers("consumption", consumption, 0), 1 - self.risk_aversion
        with np.errstate(divide="ignore", over="ignore"):
            return _checks.result(amounts**power / power if power else np.log(amounts))

    def consumption_growth(self, rate: ArrayLike) -> Values:
        r"""The Euler equation without mortality, :math:`k = (v-\rho)/\gamma`; lecture (35)."""
        rates = _checks.rates("rate", rate, infinite=True)
        return _checks.result((rates - self.impatience) / self.risk_aversion)


def checked_person(income: object, preferences: object) -> None:
    """Refuse a number or a tuple where one of the two classes belongs."""
    for given, kind in ((income, Income), (preferences, Preferences)):
        if not isinstance(given, kind):
            name = kind.__name__
            raise ValueError(f"{name.lower()} must be a lifecycle.{name}, got {given!r:.60}")


def checked_horizon(horizon: float, age: float = 0) -> float:
    """Years to plan for, which may not reach beyond the greatest age."""
    return _checks.number("horizon", horizon, SHORTEST_HORIZON, _checks.MAX_AGE - age + 1e-9)
