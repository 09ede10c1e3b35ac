"""One seeded simulator for every strategy."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from lifecycle.pension import _euler
from lifecycle.pension._results import (
    DEFAULT_LEVELS,
    PensionRun,
    PensionSummary,
    by_date,
    checked_levels,
    statistics,
)
from lifecycle.pension._strategy import PensionStrategy, checked_strategy

MAX_STORED = 60_000_000


def simulate(
    strategy: PensionStrategy,
    paths: int = 10_000,
    seed: int = 1,
    steps_per_year: int = 1,
    *,
    shocks: ArrayLike | None = None,
) -> PensionRun:
    r"""Simulate a strategy by Euler steps of (6), yearly as in the paper or finer.

    .. math:: F_{t+\Delta} = F_t\,(1 + (v + \lambda^* + \pi(\mu - v))\Delta
        + \pi\sigma\sqrt\Delta\,\varepsilon) - c\,\Delta

    The :math:`\varepsilon` are ``np.random.default_rng(seed).standard_normal((steps, paths))``
    whatever the strategy, so strategies with one seed meet the same markets. To choose the market
    yourself, give such an array as ``shocks``; ``paths`` and ``seed`` are then not used.

    Dates times paths may be at most 60 million, which takes 1.4 GB. For more, or to save memory,
    use `simulate_summary`.
    """
    setting = checked_strategy(strategy).setting
    market = _euler.market(setting, paths, seed, steps_per_year, shocks)
    shape = market.time.size, market.paths
    if shape[0] * shape[1] > MAX_STORED:
        raise ValueError(
            f"paths must be at most {MAX_STORED // shape[0]:,} to store {shape[0]:,} dates of "
            f"each, got {market.paths:,}; simulate_summary keeps only means and quantiles"
        )
    wealth, consumption, share = np.empty((3, *shape))
    ruin_time, shortfall = np.full(market.paths, inf), np.zeros(market.paths)
    for row, date in enumerate(_euler.dates(strategy, market)):
        wealth[row], consumption[row], share[row] = date[:3]
        ruin_time[date.emptied], shortfall[date.emptied] = market.time[row + 1], date.shortfall
    wealth[-1], consumption[-1], share[-1] = 0, consumption[-2], share[-2]
    return PensionRun(setting, market.time, ruin_time, shortfall, wealth, consumption, share)


def simulate_summary(
    strategy: PensionStrategy,
    paths: int = 10_000,
    seed: int = 1,
    steps_per_year: int = 1,
    *,
    quantiles: ArrayLike = DEFAULT_LEVELS,
) -> PensionSummary:
    """Exactly ``simulate(...).summary(quantiles)``, holding only one date in memory at a time.

    It takes up to 5 million paths, and up to a billion steps over all paths.
    """
    setting = checked_strategy(strategy).setting
    market = _euler.market(setting, paths, seed, steps_per_year)
    levels = checked_levels(quantiles)
    ruin_time, shortfall = np.full(market.paths, inf), np.zeros(market.paths)
    rows = []
    for row, date in enumerate(_euler.dates(strategy, market)):
        rows.append([statistics(values, levels) for values in date[:3]])
        ruin_time[date.emptied], shortfall[date.emptied] = market.time[row + 1], date.shortfall
    rows.append([statistics(np.zeros(market.paths), levels), *rows[-1][1:]])
    parts = (by_date(column, levels) for column in zip(*rows, strict=True))
    return PensionSummary(setting, market.time, ruin_time, shortfall, *parts)
