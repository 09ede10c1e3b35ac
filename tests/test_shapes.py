"""Arrays that do not broadcast are reported by the names of their parameters."""

import re

import pytest

import lifecycle as lc

LAW = lc.GompertzMakeham(86.34, 9.5)
AGES, RATES = [35, 40], [0.01, 0.02, 0.03]


@pytest.mark.parametrize(
    ("call", "two", "three"),
    [
        (lambda: lc.wage_at(AGES, 1, RATES, 25, 65), "age", "growth"),
        (lambda: lc.human_capital(AGES, 1, 0.01, RATES, 65), "age", "rate"),
        (lambda: lc.human_capital(AGES, 1, 0.01, 0.02, [60, 65, 70]), "age", "retirement_age"),
        (lambda: lc.human_capital(AGES, 1, 0.01, 0.02, 65, [20, 22, 25]), "age", "start_age"),
        (lambda: lc.human_capital_peak_age([0.01, 0.02], RATES, 65), "growth", "rate"),
        (lambda: lc.implicit_liability(AGES, 1, 0, RATES, 95), "age", "rate"),
        (lambda: lc.net_worth([1, 2], [1, 2, 3]), "wealth", "human_capital"),
        (lambda: lc.smoothed_consumption(1, AGES, 95, RATES), "age", "rate"),
        (lambda: LAW.survival(AGES, [1, 2, 3]), "age", "years"),
        (lambda: lc.annuity_factor(LAW, AGES, RATES), "age", "rate"),
        (lambda: lc.insurance_factor(LAW, AGES, 0.02, [5, 10, 20]), "age", "term"),
        (lambda: lc.joint_annuity_factor(LAW, 65, LAW, AGES, RATES), "other_age", "rate"),
    ],
)
def test_the_error_names_the_arrays_and_no_scalar(call, two, three):
    message = f"but {two} has shape (2,) and {three} has shape (3,)"
    with pytest.raises(ValueError, match=re.escape(message) + "$"):
        call()
