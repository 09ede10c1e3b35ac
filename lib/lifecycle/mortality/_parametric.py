"""The two laws of the lecture."""

from dataclasses import dataclass
from math import log

import numpy as np

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle.mortality._gamma import scaled_upper_gamma
from lifecycle.mortality._law import MortalityLaw

# Caps an exponent far beyond the last survivor, so that nothing overflows on the way to zero.
_LARGEST_EXPONENT = 300
# Enough for full precision under every admissible law.
_NEWTON_STEPS = 12
DISPERSIONS = (1.0, 50.0)


@dataclass(frozen=True)
class ConstantHazard(MortalityLaw):
    r"""The exponential law :math:`{}_tp_x = e^{-\lambda t}`, in which nobody ages; lecture (51).

    ``rate`` is the hazard :math:`\lambda`: above 0 and below 1.
    """

    rate: float

    def __post_init__(self) -> None:
        rate = _checks.rate("rate", self.rate, signed=False)
        if rate < 1e-100:
            raise ValueError(f"rate must be above 0, or nobody ever dies, got {rate:g}")
        object.__setattr__(self, "rate", rate)

    def _hazard(self, age: Array) -> Array:
        return np.full(np.shape(age), self.rate)

    def _cumulative_hazard(self, age: Array, years: Array) -> Array:
        return self._hazard(age) * years

    def _settles_after(self, age: float) -> float:
        return 0.0

    def _years_to_reach(self, age: Array, target: Array) -> Array:
        return target / self._hazard(age)


@dataclass(frozen=True)
class GompertzMakeham(MortalityLaw):
    r"""The hazard :math:`\lambda_x = \lambda + e^{(x-m)/b}/b`; lecture (56).

    ``mode`` is :math:`m`, the commonest age of death from ageing. ``dispersion`` is :math:`b`,
    from 1 to 50 years. ``accident_rate`` is :math:`\lambda`, the part that does not depend on age.
    """

    mode: float
    dispersion: float
    accident_rate: float = 0.0

    def __post_init__(self) -> None:
        checked = {
            "mode": _checks.number("mode", self.mode, 0, 200),
            "dispersion": _checks.number("dispersion", self.dispersion, *DISPERSIONS),
            "accident_rate": _checks.rate("accident_rate", self.accident_rate, signed=False),
        }
        # Plain floats print cleanly and hash, which a Decimal or a numpy array given here may not.
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _log_z(self, age: Array) -> Array:
        return np.minimum((age - self.mode) / self.dispersion, _LARGEST_EXPONENT)

    def _hazard(self, age: Array) -> Array:
        return self.accident_rate + np.exp(self._log_z(age)) / self.dispersion

    def _cumulative_hazard(self, age: Array, years: Array) -> Array:
        growth = np.expm1(np.minimum(years / self.dispersion, _LARGEST_EXPONENT))
        return self.accident_rate * years + np.exp(self._log_z(age)) * growth

    def _settles_after(self, age: float) -> float:
        # Survival is then exp(-2000), which no admissible negative rate can make up for.
        return self.dispersion * float(np.logaddexp(0, log(2000) - self._log_z(np.asarray(age))))

    def _years_to_reach(self, age: Array, target: Array) -> Array:
        years = self.dispersion * np.log1p(target * np.exp(-self._log_z(age)))
        if self.accident_rate:
            # Either cause alone takes longer, and the cumulative hazard is convex, so Newton's
            # method descends to the answer without overshooting.
            years = np.minimum(years, target / max(self.accident_rate, 1e-200))
            for _ in range(_NEWTON_STEPS):
                years -= (self._cumulative_hazard(age, years) - target) / self._hazard(age + years)
        return years

    def _deferred(self, age: Array, rate: Array, start: Array) -> Array:
        """One term of lecture (71): survive and discount to ``start``, then apply (67)."""
        weight = np.exp(-rate * start - self._cumulative_hazard(age, start))
        order = -(self.accident_rate + rate) * self.dispersion
        return weight * self.dispersion * scaled_upper_gamma(order, self._log_z(age + start))

    def _annuity(self, age: Array, rate: Array, start: Array, stop: Array) -> Array:
        value = np.array(self._deferred(age, rate, start))
        ends = np.isfinite(stop)
        if ends.any():
            beyond = np.zeros(value.shape)
            beyond[ends] = self._deferred(age[ends], rate[ends], stop[ends])
            value -= beyond
            # A very short term is a small difference of large values, which loses digits.
            short = value < 1e-2 * beyond
            value[short] = super()._annuity(age[short], rate[short], start[short], stop[short])
        return value
