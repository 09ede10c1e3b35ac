"""What a simulation returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle._sampling import standard_error
from lifecycle.pension._setting import PensionSetting

DEFAULT_LEVELS = (0.05, 0.5, 0.95)


class SimulatedValue(NamedTuple):
    """An estimate from simulated paths, with its standard error."""

    value: float
    standard_error: float


def checked_levels(quantiles: ArrayLike) -> Array:
    """Up to 101 probabilities."""
    levels = _checks.numbers("quantiles", quantiles, 0, 1).ravel()
    _checks.count("the number of quantiles", levels.size, 0, 101)
    return levels


def statistics(values: Array, levels: Array) -> list[float]:
    """The mean, its standard error and the quantiles of one date's values."""
    # One sort is several times faster than np.quantile, and gives the same numbers.
    ordered = np.sort(values) if levels.size else values
    position = levels * (values.size - 1)
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    return [values.mean(), standard_error(values), *(below + (above - below) * (position % 1))]


@dataclass(frozen=True, eq=False)
class DateStatistics:
    """One quantity by date. ``quantiles[0.05]`` is its 5% quantile at each date."""

    mean: Array
    standard_error: Array
    quantiles: dict[float, Array]


def by_date(rows: Iterable[list[float]], levels: Array) -> DateStatistics:
    """Gather the `statistics` of each date."""
    mean, error, *quantiles = np.array(list(rows)).T
    return DateStatistics(mean, error, dict(zip(levels.tolist(), quantiles, strict=True)))


@dataclass(frozen=True, eq=False, repr=False)
class _Simulation:
    setting: PensionSetting
    time: Array
    ruin_time: Array
    shortfall: Array

    @property
    def paths(self) -> int:
        """How many paths were simulated."""
        return self.ruin_time.size

    @property
    def ruined_paths(self) -> int:
        """How many paths ran out of money."""
        return int(np.isfinite(self.ruin_time).sum())

    @property
    def ruin_probability(self) -> float:
        """The share of paths that ran out of money, whether or not she would live to see it."""
        return self.ruined_paths / self.paths

    @property
    def lifetime_ruin_probability(self) -> float:
        """The chance that the money runs out while she is alive."""
        ruined = self.ruin_time[np.isfinite(self.ruin_time)]
        return float(np.sum(self.setting.survival(ruined))) / self.paths

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {self.paths:,} paths, {self.time.size - 1:,} steps over "
            f"{self.time[-1]:g} years, {self.ruined_paths:,} ran out of money>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class PensionSummary(_Simulation):
    """Means, standard errors and quantiles by date. Ruin is counted as in `PensionRun`."""

    wealth: DateStatistics
    consumption: DateStatistics
    risky_share: DateStatistics


@dataclass(frozen=True, eq=False, repr=False)
class PensionRun(_Simulation):
    """Simulated paths for a retiree who lives to the horizon.

    ``wealth``, ``consumption`` and ``risky_share`` have shape (times, paths). Consumption is the
    yearly rate paid from each date to the next. The last step pays out all that is left, so wealth
    ends at zero; the final row of the other two arrays repeats that step.

    An account that cannot meet a benefit pays what it has, and then stays in every mean and
    quantile with zero wealth and consumption. For each path, ``ruin_time`` is the date by which
    that happened, or infinity, and ``shortfall`` is how far below zero wealth would have gone.
    """

    wealth: Array
    consumption: Array
    risky_share: Array

    def summary(self, quantiles: ArrayLike = DEFAULT_LEVELS) -> PensionSummary:
        """Means, their standard errors and quantiles at each date."""
        levels = checked_levels(quantiles)
        parts = (
            by_date((statistics(row, levels) for row in values), levels)
            for values in (self.wealth, self.consumption, self.risky_share)
        )
        return PensionSummary(self.setting, self.time, self.ruin_time, self.shortfall, *parts)

    def certainty_equivalent(self) -> SimulatedValue:
        """The level, certain pension with the same expected utility (8) as these paths.

        With a risk aversion of 1 or more, one date without consumption makes it zero.
        """
        setting, power = self.setting, 1 - self.setting.risk_aversion
        discount = np.exp(-setting._utility_discount(self.time))
        weights = (discount[1:] + discount[:-1]) * np.diff(self.time)
        total, scale = np.zeros(self.paths), setting.wealth / float(setting._a1(0))
        with np.errstate(divide="ignore", over="ignore"):
            for weight, row in zip(weights / weights.sum(), self.consumption, strict=False):
                if weight > 0:
                    total += weight * utility(row / scale, setting.risk_aversion)
        mean = total.mean()
        if mean < -1e140 or power * mean <= -1:
            return SimulatedValue(0.0, 0.0)
        level = scale * float(np.exp(np.log1p(power * mean) / power if power else mean))
        return SimulatedValue(level, level * standard_error(total) / float(1 + power * mean))


def utility(consumption: Array, gamma: float) -> Array:
    """Power utility (3), shifted to be 0 at 1 so that it tends to the logarithm."""
    logs = np.log(consumption)
    return logs if gamma == 1 else np.expm1((1 - gamma) * logs) / (1 - gamma)
