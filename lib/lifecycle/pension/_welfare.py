"""What a smoother pension costs, which the paper's conclusion leaves as an open question."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle._sampling import standard_error
from lifecycle.pension import _euler
from lifecycle.pension._results import utility
from lifecycle.pension._setting import PensionSetting
from lifecycle.pension._strategy import PensionStrategy, checked_strategy


@dataclass(frozen=True)
class SmoothingPrice:
    """A strategy's cost and calm, judged by the power utility (8) of the setting.

    ``loss`` is the share by which its certainty equivalent falls short of the classical strategy's,
    or equally the share of her savings that she would give up to avoid it. It is the sum of
    ``spending_loss``, from paying another benefit than (14), and ``investment_loss``, from holding
    another share than (15). ``volatility`` is the standard deviation of the yearly change in log
    consumption, as a root mean square over years weighted by survival.

    With a risk aversion of 1 or more, one path without consumption makes the loss 100%, all of it
    from spending. ``ruin_probability`` then shows how rare such paths are; they leave
    ``volatility`` once they are empty.
    """

    loss: float
    standard_error: float
    spending_loss: float
    investment_loss: float
    volatility: float
    ruin_probability: float


def _regret(setting: PensionSetting, a1: float, date: _euler.Date) -> Array:
    """How far each choice falls short of the supremum in (9), in units of u'(c0) c0."""
    gamma, funded = setting.risk_aversion, date.wealth > 0
    optimal = np.where(funded, date.wealth, 1) / a1
    ratio = date.consumption / optimal
    spending = ratio - 1 - utility(ratio, gamma)
    misplaced = setting.volatility * (date.risky_share - setting.merton_share)
    scale = (optimal * setting._a1(0) / setting.wealth) ** (1 - gamma)
    return np.where(funded, [scale * spending, scale * (gamma * a1 / 2) * misplaced**2], 0)


def _yearly_variance(before: Array, now: Array) -> float:
    paid = (before > 0) & (now > 0)
    return float(np.log(now[paid] / before[paid]).var()) if paid.any() else 0.0


def price_of_smoothing(
    strategy: PensionStrategy, paths: int = 10_000, seed: int = 1, steps_per_year: int = 12
) -> SmoothingPrice:
    r"""Weigh a strategy's loss of expected utility against the volatility of its benefit.

    By Itô's formula, a strategy falls short of the value function (10) by the expected sum of the
    amounts by which its choices miss the supremum in the HJB equation (9). With
    :math:`m = F/a_1`, that amount per year is

    .. math:: u(m) - u(c) - u'(m)(m - c)
        + \tfrac12\gamma\sigma^2 a_1 m\,u'(m)\,(\pi - \pi^*)^2.

    Summing it along simulated paths is far less noisy than subtracting two simulated utilities.
    The identity is one of continuous time, so steps are monthly by default. The last step, which
    only closes the account, is left out. A volatility needs at least two paths.
    """
    setting = checked_strategy(strategy).setting
    _checks.count("paths", paths, 2, _euler.MAX_PATHS)
    market = _euler.market(setting, paths, seed, steps_per_year)
    time, power = market.time, 1 - setting.risk_aversion
    discount, a1 = np.exp(-setting._utility_discount(time)), setting._a1(time)
    weights = (discount[1:] + discount[:-1]) * np.diff(time) / (2 * a1[0])
    regret, ruined, hungry = np.zeros((2, market.paths)), 0, False
    variances, years, before = [], [], None
    for row, date in enumerate(_euler.dates(strategy, market)):
        ruined += date.emptied.size
        if row == time.size - 2:
            break
        if weights[row] > 0:
            hungry |= bool(date.emptied.size)
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                regret += weights[row] * _regret(setting, a1[row], date)
        if row % steps_per_year == 0:
            if before is not None:
                variances.append(_yearly_variance(before, date.consumption))
                years.append(time[row])
            before = date.consumption.copy()

    alive = np.append(setting.survival(years), 1e-300)
    volatility = float(np.sqrt(np.average([*variances, 0], weights=alive)))
    total = regret.sum(axis=0)
    mean = float(total.mean())
    if (hungry and power <= 0) or not mean < 1e140 or power * mean >= 1:
        return SmoothingPrice(1.0, inf, 1.0, 0.0, volatility, ruined / market.paths)
    kept = float(np.exp(np.log1p(-power * mean) / power if power else -mean))
    error = kept * standard_error(total) / (1 - power * mean)
    spending, investment = (1 - kept) * regret.mean(axis=1) / (mean or 1)
    return SmoothingPrice(
        1 - kept, error, float(spending), float(investment), volatility, ruined / market.paths
    )
