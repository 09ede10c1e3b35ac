"""The interface that every law of mortality and every life table shares."""

from abc import ABC, abstractmethod
from math import inf, log

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.mortality import _streams

MAX_SAMPLE = 10_000_000
# A longer span that is not infinite could overflow when it is multiplied by a rate.
_MAX_SPAN = 1e18


def checked_span(name: str, years: ArrayLike) -> Array:
    """Lengths of time in years, which may be infinite."""
    return _checks.numbers(name, years, 0, _MAX_SPAN, infinite=True)


class MortalityLaw(ABC):
    """A distribution of remaining lifetimes at every age. Methods broadcast over arrays."""

    @abstractmethod
    def _hazard(self, age: Array) -> Array:
        """The hazard, unchecked."""

    @abstractmethod
    def _cumulative_hazard(self, age: Array, years: Array) -> Array:
        """The integral of the hazard over a finite span, unchecked."""

    @abstractmethod
    def _settles_after(self, age: float) -> float:
        """Years after which the hazard is constant, or nobody is left."""

    @property
    def first_age(self) -> float:
        """The youngest age that the law covers."""
        return 0.0

    @property
    def break_ages(self) -> Array:
        """Ages at which the hazard may jump or kink. Numerical integrals should split there."""
        return np.empty(0)

    def _ages(self, age: ArrayLike, name: str = "age") -> Array:
        return _checks.numbers(name, age, self.first_age, _checks.MAX_AGE)

    def _annuity(self, age: Array, rate: Array, start: Array, stop: Array) -> Array:
        """The continuous annuity factor for checked arrays of one shape."""
        return _streams.annuities([self], [age], rate, start, stop, None)

    def _years_to_reach(self, age: Array, target: Array) -> Array:
        """Invert the cumulative hazard, by bisection unless the law knows better."""
        low = np.zeros(np.broadcast_shapes(age.shape, target.shape))
        high = low + 1
        while (short := self._cumulative_hazard(age, high) < target).any():
            low, high = np.where(short, high, low), np.where(short, 2 * high, high)
        for _ in range(52):
            middle = (low + high) / 2
            short = self._cumulative_hazard(age, middle) < target
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return high

    def hazard(self, age: ArrayLike) -> Values:
        r"""The force of mortality :math:`\lambda_x`, in deaths per person-year; lecture (44)."""
        return _checks.result(self._hazard(self._ages(age)))

    def cumulative_hazard(self, age: ArrayLike, years: ArrayLike) -> Values:
        r""":math:`\int_0^t \lambda_{x+s}\,ds`, the exponent of lecture (42)."""
        ages, spans = self._ages(age), checked_span("years", years)
        if ages.ndim and spans.ndim:
            broadcast(age=ages, years=spans)
        endless = np.isinf(spans)
        total = self._cumulative_hazard(ages, np.where(endless, 0, spans))
        return _checks.result(np.where(endless, inf, total))

    def survival(self, age: ArrayLike, years: ArrayLike) -> Values:
        r"""The chance :math:`{}_tp_x` of living ``years`` longer; lecture (41)."""
        return _checks.result(np.exp(-self.cumulative_hazard(age, years)))

    def density(self, age: ArrayLike, years: ArrayLike) -> Values:
        r"""The density :math:`{}_tp_x\,\lambda_{x+t}` of the remaining lifetime; lecture (46)."""
        alive = self.survival(age, years)
        return _checks.result(alive * self._hazard(self._ages(age) + np.asarray(years, float)))

    def life_expectancy(self, age: ArrayLike) -> Values:
        r"""The mean remaining lifetime :math:`\int_0^\infty {}_tp_x\,dt`; lecture (48)."""
        return _checks.result(self._annuity(*np.broadcast_arrays(self._ages(age), 0.0, 0.0, inf)))

    def median_lifetime(self, age: ArrayLike) -> Values:
        """The years that half of those now alive outlive; lecture (55)."""
        return _checks.result(self._years_to_reach(self._ages(age), np.asarray(log(2))))

    def lifetime_std(self, age: ArrayLike) -> Values:
        """The standard deviation of the remaining lifetime; lecture (50)."""
        square = np.vectorize(lambda x: _streams.second_moment(self, x), otypes=[float])
        return _checks.result(np.sqrt(square(self._ages(age)) - self.life_expectancy(age) ** 2))

    def sample_lifetimes(self, age: float, size: int, seed: int) -> Array:
        """Draw up to ten million remaining lifetimes, in years."""
        now = self._ages(_checks.age("age", age))
        size = _checks.count("size", size, 1, MAX_SAMPLE)
        # Whatever the law, the hazard accumulated by the time of death is a unit exponential.
        accumulated = np.random.default_rng(_checks.seed(seed)).standard_exponential(size)
        return self._years_to_reach(now, accumulated)


def checked_law(name: str, law: object) -> MortalityLaw:
    """The argument, if it is a law or a life table."""
    if not isinstance(law, MortalityLaw):
        raise ValueError(f"{name} must be a mortality law or a LifeTable, got {law!r:.60}")
    return law
