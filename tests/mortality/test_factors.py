from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy import integrate

import lifecycle as lc

GOMPERTZ = lc.GompertzMakeham(86.34, 9.5)
AGES = np.arange(20, 101)
TABLE = lc.LifeTable.from_qx(AGES, 1 - GOMPERTZ.survival(AGES, 1))
LAWS = [GOMPERTZ, lc.GompertzMakeham(90, 11, 0.01), lc.ConstantHazard(0.08), TABLE]
every_law = pytest.mark.parametrize("law", LAWS)


def exact(law, age, rate):
    with mpmath.workdps(60):
        z = mpmath.exp((mpmath.mpf(age) - law.mode) / law.dispersion)
        order = -(mpmath.mpf(rate) + law.accident_rate) * law.dispersion
        return float(law.dispersion * mpmath.exp(z) * z**-order * mpmath.gammainc(order, z))


def integral(function, start, stop):
    # Every age in these tests ends in .5, so the pieces meet on birthdays.
    edges = np.unique(np.clip([start, *np.arange(0.5, 60), 150, stop], start, min(stop, 900)))
    return sum(integrate.quad(function, a, b, epsabs=1e-13)[0] for a, b in pairwise(edges))


@pytest.mark.parametrize("law", [GOMPERTZ, lc.GompertzMakeham(89, 10), LAWS[1]])
def test_closed_form_is_within_1e_10_of_mpmath(law):
    whole_orders = np.arange(3) / law.dispersion - law.accident_rate
    near = (whole_orders[:, None] + [0, 1e-12, -1e-12, 1e-7]).ravel()
    rates = [-0.05, -0.02, 0, 0.04, 0.5 / law.dispersion, 0.17, 0.3, *near]
    split = law.mode + law.dispersion * np.log(2)
    for age in [0, 20, 45.5, 65, 85, split - 1e-9, split + 1e-9, 100, 120]:
        expected = [exact(law, age, rate) for rate in rates]
        assert np.abs(lc.annuity_factor(law, age, rates) - expected).max() < 1e-10


def test_closed_form_holds_over_every_admissible_law_and_rate():
    draws = np.random.default_rng(1).uniform([20, 1, 0, -0.9], [120, 50, 150, 0.99], (300, 4))
    for mode, dispersion, age, rate in draws:
        law = lc.GompertzMakeham(mode, dispersion)
        assert lc.annuity_factor(law, age, rate) == pytest.approx(exact(law, age, rate), 1e-11, 0)


@every_law
@pytest.mark.parametrize("rate", [-0.03, 0, 0.04])
@pytest.mark.parametrize(("start", "stop"), [(0, np.inf), (10, np.inf), (2.2, 47), (3, 3.0001)])
def test_continuous_annuity_equals_quadrature(law, rate, start, stop):
    expected = integral(lambda t: np.exp(-rate * t) * law.survival(64.5, t), start, stop)
    assert lc.annuity_factor(law, 64.5, rate, start, stop) == pytest.approx(expected, 1e-11, 0)


@every_law
@pytest.mark.parametrize("per_year", [1, 12])
@pytest.mark.parametrize(("start", "stop"), [(0, np.inf), (0.1, 10.1), (3, 50.3), (5, 5)])
def test_instalments_equal_their_plain_sum(law, per_year, start, stop):
    times = start + np.arange(600 * per_year) / per_year
    times = times[times < stop - 1e-9]
    expected = np.sum(np.exp(-0.02 * times) * law.survival(64.5, times)) / per_year
    found = lc.annuity_factor(law, 64.5, 0.02, start, stop, per_year)
    assert found == pytest.approx(expected, rel=1e-12)


@every_law
@pytest.mark.parametrize("rate", [-0.01, 0, 0.04])
@pytest.mark.parametrize("term", [15, 7.3, np.inf])
def test_insurance_equals_discounted_deaths(law, rate, term):
    expected = integral(lambda t: np.exp(-rate * t) * law.density(64.5, t), 0, term)
    assert lc.insurance_factor(law, 64.5, rate, term) == pytest.approx(expected, rel=1e-10)
    ends = np.arange(2401) / 4
    deaths = -np.diff(law.survival(64.5, np.minimum(ends, term)))
    quarterly = lc.insurance_factor(law, 64.5, rate, term, payments_per_year=4)
    assert quarterly == pytest.approx(deaths @ np.exp(-rate * ends[1:]), rel=1e-10)


@every_law
@pytest.mark.parametrize("share", [0, 0.6, 1])
def test_joint_annuity_equals_the_expected_payments(law, share):
    def discounted_payment(t):
        his, hers = law.survival(67.5, t), TABLE.survival(62.5, t)
        return np.exp(-0.03 * t) * (his * hers + share * (his * (1 - hers) + hers * (1 - his)))

    found = lc.joint_annuity_factor(law, 67.5, TABLE, 62.5, 0.03, share)
    assert found == pytest.approx(integral(discounted_payment, 0, np.inf), rel=1e-10)
    yearly = lc.joint_annuity_factor(law, 67.5, TABLE, 62.5, 0.03, share, payments_per_year=1)
    assert yearly == pytest.approx(discounted_payment(np.arange(600.0)).sum(), rel=1e-12)


@every_law
def test_factors_broadcast(law):
    stops = [0, 5, np.inf]
    grid = lc.annuity_factor(law, [[60], [70]], 0.03, stop=stops)
    assert grid[1] == pytest.approx([lc.annuity_factor(law, 70, 0.03, stop=t) for t in stops])
    assert lc.insurance_factor(law, [[60], [70]], 0.03, stops, 12).shape == (2, 3)
    assert lc.joint_annuity_factor(law, [[60], [70]], law, 60, 0.03, [0, 0, 0]).shape == (2, 3)
    assert lc.annuity_factor(law, [], 0.03).shape == (0,)


def test_a_rate_that_cancels_the_hazard_leaves_the_term():
    assert lc.annuity_factor(lc.ConstantHazard(0.02), 60, -0.02, stop=7) == pytest.approx(7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lc.annuity_factor(GOMPERTZ, 65, 5), "rate .* 0.05 for 5%.* got 5"),
        (lambda: lc.annuity_factor(GOMPERTZ, np.nan, 0.04), "age .* got nan"),
        (lambda: lc.annuity_factor(GOMPERTZ, 65, 0.04, 10, 5), "stop must be at least start"),
        (lambda: lc.annuity_factor(GOMPERTZ, 65, 0.04, payments_per_year=0), "payments_per_year"),
        (lambda: lc.annuity_factor(65, GOMPERTZ, 0.04), "law must be"),
        (lambda: lc.annuity_factor(lc.ConstantHazard(0.02), 65, -0.02), "no finite value"),
        (lambda: lc.insurance_factor(GOMPERTZ, 65, 0.04, -1), "term"),
        (lambda: lc.insurance_factor(GOMPERTZ, 65, 0.04, 1e308, 12), "term .* at most"),
        (lambda: lc.annuity_factor(GOMPERTZ, 65, -0.05, stop=1e308), "stop .* at most"),
        (lambda: lc.joint_annuity_factor(GOMPERTZ, 65, TABLE, 5, 0.04), "other_age"),
        (lambda: lc.joint_annuity_factor(GOMPERTZ, 65, TABLE, 65, 0.04, 60), "survivor_share"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
