"""What life annuities and life insurance are worth."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.mortality import _streams
from lifecycle.mortality._law import MortalityLaw, checked_law, checked_span


def _frequency(payments_per_year: int | None) -> int | None:
    if payments_per_year is None:
        return None
    return _checks.count("payments_per_year", payments_per_year, 1, 366)


def annuity_factor(
    law: MortalityLaw,
    age: ArrayLike,
    rate: ArrayLike,
    start: ArrayLike = 0,
    stop: ArrayLike = inf,
    payments_per_year: int | None = None,
) -> Values:
    r"""The value of 1 a year for life, :math:`\int_{T_1}^{T_2} e^{-vt}\,{}_tp_x\,dt`; lecture (70).

    ``start`` and ``stop`` are :math:`T_1` and :math:`T_2`, in years from now. Payment is
    continuous unless ``payments_per_year`` is given; then instalments fall in advance, the first
    at ``start`` and the last before ``stop``. Gompertz-Makeham uses the closed form (71).
    """
    ages, rates, starts, stops = broadcast(
        age=checked_law("law", law)._ages(age),
        rate=_checks.rates("rate", rate),
        start=_checks.numbers("start", start, 0, 1000),
        stop=checked_span("stop", stop),
    )
    if (early := stops < starts).any():
        raise ValueError(
            f"stop must be at least start, {starts[early][0]:g}, got {stops[early][0]:g}"
        )
    if payments_per_year is None:
        return _checks.result(law._annuity(ages, rates, starts, stops))
    per_year = _frequency(payments_per_year)
    return _checks.result(_streams.annuities([law], [ages], rates, starts, stops, per_year))


def insurance_factor(
    law: MortalityLaw,
    age: ArrayLike,
    rate: ArrayLike,
    term: ArrayLike = inf,
    payments_per_year: int | None = None,
) -> Values:
    r"""The value of 1 paid on a death within ``term`` years.

    This is :math:`\int_0^n e^{-vt}\,{}_tp_x\,\lambda_{x+t}\,dt`, computed as
    :math:`1 - v\,\bar a_{x:n} - e^{-vn}\,{}_np_x`. With ``payments_per_year`` the benefit falls at
    the end of the period of death.
    """
    ages, rates, terms = broadcast(
        age=checked_law("law", law)._ages(age),
        rate=_checks.rates("rate", rate),
        term=checked_span("term", term),
    )
    per_year = _frequency(payments_per_year)
    interest, last_payment = rates, terms
    if per_year:
        interest = -per_year * np.expm1(-rates / per_year)
        last_payment = np.vectorize(_streams.periods, otypes=[float])(terms, per_year) / per_year
    annuity = annuity_factor(law, ages, rates, 0, terms, per_year)
    discount = rates * np.where(np.isinf(terms), 0, last_payment)
    survivors = np.exp(-discount - law.cumulative_hazard(ages, terms))
    # Rounding can leave a value of zero a few ulps below it.
    return _checks.result(np.maximum(1 - interest * annuity - survivors, 0))


def joint_annuity_factor(
    law: MortalityLaw,
    age: ArrayLike,
    other_law: MortalityLaw,
    other_age: ArrayLike,
    rate: ArrayLike,
    survivor_share: ArrayLike = 0,
    payments_per_year: int | None = None,
) -> Values:
    r"""The value of 1 a year while two independent lives last, then a share to the survivor.

    With share :math:`s` it is :math:`\bar a_{xy} + s\,(\bar a_x + \bar a_y - 2\bar a_{xy})`:
    0 gives a joint-life annuity and 1 a last-survivor annuity.
    """
    ages = [
        checked_law("law", law)._ages(age),
        checked_law("other_law", other_law)._ages(other_age, "other_age"),
    ]
    rates = _checks.rates("rate", rate)
    share = _checks.numbers("survivor_share", survivor_share, 0, 1)
    # Only to check the shapes: the integrals need not be repeated for every share.
    broadcast(age=ages[0], other_age=ages[1], rate=rates, survivor_share=share)
    per_year = _frequency(payments_per_year)
    both = _streams.annuities([law, other_law], ages, rates, np.zeros(()), np.array(inf), per_year)
    alone: Array = np.zeros(())
    if share.any():
        first = annuity_factor(law, age, rates, payments_per_year=per_year)
        second = annuity_factor(other_law, other_age, rates, payments_per_year=per_year)
        alone = first + second - 2 * both
    return _checks.result(both + share * alone)
