"""A person's economic balance sheet: lecture (1) to (13)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast

# Far above any wage in any currency, and far enough below overflow.
MAX_AMOUNT = 1e18


def growing_annuity(net_growth: ArrayLike, years: ArrayLike) -> Values:
    r""":math:`(e^{nt} - 1)/n`, exact at and near :math:`n = 0`, where it is :math:`t`."""
    return np.multiply(years, exprel(np.multiply(net_growth, years)))


def ordered_ages(
    early_name: str, early: ArrayLike, late_name: str, late: ArrayLike, *, strict: bool = False
) -> tuple[Array, Array]:
    """Two checked ages, of which the second may not come first."""
    given = _checks.ages(early_name, early), _checks.ages(late_name, late)
    first, second = broadcast(**dict(zip((early_name, late_name), given, strict=True)))
    if (wrong := second <= first if strict else second < first).any():
        raise ValueError(
            f"{late_name} must be {'above' if strict else 'at least'} {early_name}, "
            f"{first[wrong][0]:g}, got {second[wrong][0]:g}"
        )
    return given


def wage_at(
    age: ArrayLike,
    wage: ArrayLike,
    growth: ArrayLike,
    start_age: ArrayLike,
    retirement_age: ArrayLike,
) -> Values:
    r"""The yearly wage :math:`w_I e^{g(x-I)}` while working, and 0 otherwise; lecture (1).

    ``wage`` is :math:`w_I`, the wage at ``start_age``. Both ends of the career count as working.
    """
    start, end = ordered_ages("start_age", start_age, "retirement_age", retirement_age)
    ages, first_wage, g, start, end = broadcast(
        age=_checks.ages("age", age),
        wage=_checks.numbers("wage", wage, 0, MAX_AMOUNT),
        growth=_checks.rates("growth", growth),
        start_age=start,
        retirement_age=end,
    )
    level = first_wage * np.exp(g * (ages - start))
    return _checks.result(np.where((start <= ages) & (ages <= end), level, 0))


def human_capital(
    age: ArrayLike,
    wage: ArrayLike,
    growth: ArrayLike,
    rate: ArrayLike,
    retirement_age: ArrayLike,
    start_age: ArrayLike | None = None,
) -> Values:
    r"""The present value of future wages, :math:`w_x\,(e^{(g-v)(R-x)} - 1)/(g-v)`; lecture (7).

    Without ``start_age``, ``wage`` is today's and ``age`` may not be past retirement. With it,
    ``wage`` is the wage at ``start_age`` and any age will do: (5) applies before work, (8) during
    it, and nothing is left after it.
    """
    name, begins = ("age", age) if start_age is None else ("start_age", start_age)
    start, end = ordered_ages(name, begins, "retirement_age", retirement_age)
    ages, wages, g, v, end, _ = broadcast(
        age=_checks.ages("age", age),
        wage=_checks.numbers("wage", wage, 0, MAX_AMOUNT),
        growth=_checks.rates("growth", growth),
        rate=_checks.rates("rate", rate),
        retirement_age=end,
        start_age=np.zeros(()) if start_age is None else start,
    )
    first_payday = np.clip(ages, start, end)
    next_wage = wages * np.exp(g * (first_payday - start))
    career = growing_annuity(g - v, end - first_payday)
    return _checks.result(next_wage * np.exp(-v * (first_payday - ages)) * career)


def human_capital_peak_age(
    growth: ArrayLike, rate: ArrayLike, retirement_age: ArrayLike, start_age: ArrayLike = 0
) -> Values:
    r"""The working age at which human capital is greatest, :math:`R - \ln(g/v)/(g-v)`.

    At :math:`g = v` that is :math:`R - 1/v`. Where the formula falls before ``start_age``, or has
    no value because :math:`g` or :math:`v` is not positive, human capital falls throughout the
    career and the answer is ``start_age``.
    """
    start, end = ordered_ages("start_age", start_age, "retirement_age", retirement_age)
    g, v, end, start = broadcast(
        growth=_checks.rates("growth", growth),
        rate=_checks.rates("rate", rate),
        retirement_age=end,
        start_age=start,
    )
    rises = (g > 1e-100) & (v > 1e-100)
    g, v = np.where(rises, g, 1), np.where(rises, v, 1)
    years_before_retirement = 1 / (v * exprel(np.log(g / v)))
    return _checks.result(np.where(rises, np.maximum(end - years_before_retirement, start), start))


def implicit_liability(
    age: ArrayLike, subsistence: ArrayLike, growth: ArrayLike, rate: ArrayLike, death_age: ArrayLike
) -> Values:
    r"""The present value of staying alive until ``death_age``; lecture (13).

    This is :math:`\underline{c}\,(e^{(\tilde g-v)(D-x)} - 1)/(\tilde g-v)`, where ``subsistence``
    is today's least yearly spending and ``growth`` is its growth rate :math:`\tilde g`.
    """
    now, end = ordered_ages("age", age, "death_age", death_age)
    now, cost, g, v, end = broadcast(
        age=now,
        subsistence=_checks.numbers("subsistence", subsistence, 0, MAX_AMOUNT),
        growth=_checks.rates("growth", growth),
        rate=_checks.rates("rate", rate),
        death_age=end,
    )
    return _checks.result(cost * growing_annuity(g - v, end - now))


def net_worth(wealth: ArrayLike, human_capital: ArrayLike, liability: ArrayLike = 0) -> Values:
    """Financial wealth plus human capital less implicit liabilities, :math:`W = F + H - L`."""
    financial, human, owed = broadcast(
        wealth=_checks.numbers("wealth", wealth),
        human_capital=_checks.numbers("human_capital", human_capital, 0),
        liability=_checks.numbers("liability", liability, 0),
    )
    return _checks.result(financial + human - owed)
