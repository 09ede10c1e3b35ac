"""Mortality given age by age."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle.mortality._law import MortalityLaw

# Stands for q = 1: a year at this hazard leaves nobody, to double precision, yet stays finite.
CERTAIN_DEATH = 40.0


@dataclass(frozen=True, eq=False, repr=False)
class LifeTable(MortalityLaw):
    r"""Death rates at consecutive whole ages, usable wherever a law is.

    The hazard is constant within each year of age, which is how fractional ages are valued. The
    table is closed by keeping its last hazard for all later ages, so a table that stops young
    overstates survival beyond its end. A final :math:`q_x = 1` ends all lives within days of that
    birthday. ``description`` says where the table came from.
    """

    ages: Array
    death_rates: Array
    description: str = ""
    _accumulated: Array = field(init=False)

    def __post_init__(self) -> None:
        ages = _checks.ages("ages", self.ages).copy()
        rates = _checks.numbers("death_rates", self.death_rates, 0, CERTAIN_DEATH).copy()
        if ages.ndim != 1 or not ages.size or rates.shape != ages.shape:
            raise ValueError(
                "ages and their rates must be lists of the same length, "
                f"got shapes {ages.shape} and {rates.shape}"
            )
        if ages[0] % 1:
            raise ValueError(f"ages must be whole years, got {ages[0]:g}")
        if (gaps := np.flatnonzero(np.diff(ages) != 1)).size:
            before, after = ages[gaps[0] : gaps[0] + 2]
            raise ValueError(f"ages must rise in steps of one year, got {after:g} after {before:g}")
        if not rates[-1]:
            raise ValueError(
                f"death_rates must be above 0 at the last age, {ages[-1]:g}, or nobody ever dies"
            )
        accumulated = np.concatenate([[0], np.cumsum(rates[:-1])])
        for name, values in (("ages", ages), ("death_rates", rates), ("_accumulated", accumulated)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @classmethod
    def from_qx(cls, ages: ArrayLike, qx: ArrayLike, description: str = "") -> "LifeTable":
        r"""From chances of dying within the year, by :math:`\lambda_x = -\ln(1 - q_x)`."""
        chances = _checks.numbers("qx", qx, 0, 1)
        with np.errstate(divide="ignore"):
            rates = np.where(chances < 1, -np.log1p(-chances), CERTAIN_DEATH)
        return cls.from_death_rates(ages, rates, description)

    @classmethod
    def from_death_rates(
        cls, ages: ArrayLike, death_rates: ArrayLike, description: str = ""
    ) -> "LifeTable":
        """From deaths per person-year (:math:`m_x`), taken as the hazard of that year of age."""
        rates = _checks.numbers("death_rates", death_rates)
        return cls(_checks.ages("ages", ages), rates, description)

    @property
    def qx(self) -> Array:
        """The chance of dying within a year, at each of `ages`."""
        return -np.expm1(-self.death_rates)

    @property
    def first_age(self) -> float:
        """The youngest age in the table."""
        return float(self.ages[0])

    @property
    def break_ages(self) -> Array:
        """The birthdays, on which the hazard jumps."""
        return self.ages

    def __repr__(self) -> str:
        source = f": {self.description}" if self.description else ""
        return f"<LifeTable, ages {self.ages[0]:g} to {self.ages[-1]:g}{source}>"

    def _row(self, age: Array) -> np.ndarray:
        # 64.1 + 0.9 can fall a rounding error short of the birthday.
        return np.clip(age - self.ages[0] + 1e-12, 0, self.ages.size - 1).astype(int)

    def _hazard(self, age: Array) -> Array:
        return self.death_rates[self._row(age)]

    def _since_first_age(self, age: Array) -> Array:
        row = self._row(age)
        return self._accumulated[row] + self.death_rates[row] * (age - self.ages[row])

    def _cumulative_hazard(self, age: Array, years: Array) -> Array:
        return self._since_first_age(age + years) - self._since_first_age(age)

    def _settles_after(self, age: float) -> float:
        return max(float(self.ages[-1]) - age, 0.0)

    def _years_to_reach(self, age: Array, target: Array) -> Array:
        total = self._since_first_age(age) + target
        row = np.searchsorted(self._accumulated, total, side="right") - 1
        return self.ages[row] + (total - self._accumulated[row]) / self.death_rates[row] - age
