import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize

import lifecycle as lc

EXAMPLE = {"age": 35, "wage": 50_000, "growth": 0.06, "rate": 0.05, "retirement_age": 65}
# Pairs of growth and rate: equal, zero, negative, and a hair away from each of those.
AWKWARD = [
    (growth + nudge, rate)
    for growth, rate in [(0.05, 0.05), (0, 0), (0.03, 0), (0, 0.03), (-0.02, -0.02)]
    for nudge in (0, 1e-12, -1e-12)
] + [(0.03, 1e-12), (0.03, -1e-12)]


def present_value(growth, rate, start, stop):
    """Of a flow that is 1 at time ``start``, by quadrature in 30 digits."""
    with mpmath.workdps(30):
        g, v = mpmath.mpf(growth), mpmath.mpf(rate)
        return float(mpmath.quad(lambda t: mpmath.exp(g * (t - start) - v * t), [start, stop]))


def test_the_lectures_balance_sheet_is_reproduced_to_the_dollar():
    capital = lc.human_capital(**EXAMPLE)
    liability = lc.implicit_liability(35, 20_000, 0.02, 0.05, 95)
    found = capital, liability, lc.net_worth(100_000, capital, liability)
    assert [round(value) for value in found] == [1_749_294, 556_467, 1_292_827]


def test_the_wage_grows_during_the_career_and_is_zero_outside_it():
    wages = lc.wage_at([24.9, 25, 35, 65, 65.1], 1000, np.log(2) / 10, 25, 65)
    assert wages == pytest.approx([0, 1000, 2000, 16_000, 0])


@pytest.mark.parametrize(("growth", "rate"), AWKWARD)
def test_equal_zero_and_nearly_equal_rates_lose_no_digits(growth, rate):
    expected = present_value(growth, rate, 0, 30)
    assert lc.human_capital(35, 1, growth, rate, 65) == pytest.approx(expected, 1e-14, 0)
    assert lc.implicit_liability(35, 1, growth, rate, 65) == pytest.approx(expected, 1e-14, 0)
    student = lc.human_capital(18, 1, growth, rate, 65, start_age=25)
    assert student == pytest.approx(present_value(growth, rate, 7, 47), 1e-14, 0)


@pytest.mark.parametrize("seed", range(10))
def test_human_capital_is_the_integral_of_discounted_wages_at_every_age(seed):
    draw = np.random.default_rng(seed)
    growth, rate, start, end = draw.uniform([-0.05, -0.05, 16, 50], [0.15, 0.15, 35, 75])
    for age in (draw.uniform(0, start), start, draw.uniform(start, end), end, end + 3):
        expected, _ = integrate.quad(
            lambda s, age=age: np.exp(growth * (s - start) - rate * (s - age)),
            np.clip(age, start, end),
            end,
        )
        found = lc.human_capital(age, 1, growth, rate, end, start)
        assert found == pytest.approx(expected, rel=1e-11)


def test_human_capital_earns_interest_and_pays_out_the_wage():
    ages = np.linspace(65, 25, 9)
    backwards = integrate.solve_ivp(
        lambda age, capital: 0.05 * capital - np.exp(0.06 * (age - 25)),
        (65, 25),
        [0],
        t_eval=ages,
        rtol=1e-11,
        atol=1e-12,
    )
    assert lc.human_capital(ages, 1, 0.06, 0.05, 65, 25) == pytest.approx(backwards.y[0], 1e-9)


def test_the_first_wage_and_todays_wage_describe_the_same_career():
    first_wage = 50_000 * np.exp(-0.06 * 10)
    from_the_start = lc.human_capital(**EXAMPLE | {"wage": first_wage}, start_age=25)
    assert from_the_start == pytest.approx(lc.human_capital(**EXAMPLE), rel=1e-14)


def test_human_capital_rises_with_pay_growth_and_career_and_falls_with_the_rate():
    draws = np.random.default_rng(1).uniform(
        [20, 1, -0.1, -0.1, 61], [60, 9, 0.2, 0.2, 75], (500, 5)
    )
    cases = dict(zip(EXAMPLE, draws.T, strict=True))
    for name, sign in {"wage": 1, "growth": 1, "retirement_age": 1, "rate": -1}.items():
        change = lc.human_capital(**cases | {name: cases[name] + 1e-4}) - lc.human_capital(**cases)
        assert (np.sign(change) == sign).all(), name


@pytest.mark.parametrize("seed", range(30))
def test_the_peak_age_is_where_a_search_finds_the_maximum(seed):
    growth, rate = np.random.default_rng(seed).uniform(-0.02, 0.12, 2)
    search = optimize.minimize_scalar(
        lambda age: -lc.human_capital(age, 1, growth, rate, 65, 20), bounds=(20, 65)
    )
    assert lc.human_capital_peak_age(growth, rate, 65, 20) == pytest.approx(search.x, abs=1e-3)


@pytest.mark.parametrize("nudge", [0, 1e-12, -1e-12])
def test_when_growth_equals_the_rate_the_peak_is_one_over_the_rate_before_retirement(nudge):
    assert lc.human_capital_peak_age(0.05 + nudge, 0.05, 65) == pytest.approx(45, abs=1e-9)


@pytest.mark.parametrize("small", [0, 1e-12, -1e-12, 1e-300, -0.03])
def test_without_growth_or_without_interest_the_peak_is_the_first_day_of_work(small):
    peaks = lc.human_capital_peak_age([small, 0.05, small], [0.05, small, small], 65, 22)
    assert peaks.tolist() == [22, 22, 22]


def test_arrays_broadcast_and_scalars_give_floats():
    grid = lc.human_capital([[30], [40]], 1, [0.01, 0.05, 0.09], 0.05, 65)
    assert grid[1] == pytest.approx(
        [lc.human_capital(40, 1, g, 0.05, 65) for g in (0.01, 0.05, 0.09)]
    )
    assert lc.human_capital([], 1, 0.01, 0.05, 65).shape == (0,)
    scalars = (
        lc.wage_at(30, 1, 0, 20, 65),
        lc.human_capital(**EXAMPLE),
        lc.human_capital_peak_age(0.06, 0.05, 65),
        lc.implicit_liability(35, 1, 0, 0, 95),
        lc.net_worth(-5, 3),
    )
    assert {type(value) for value in scalars} == {float}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": 5}, "rate .* 0.05 for 5%.* got 5"),
        ({"growth": 6}, "growth .* 0.05 for 5%.* got 6"),
        ({"age": -1}, "age .* at least 0.* got -1"),
        ({"wage": np.nan}, "wage .* got nan"),
        ({"wage": -1}, "wage .* got -1"),
        ({"wage": "50,000"}, "wage must be a number"),
        ({"rate": None}, "rate must be a number"),
        ({"retirement_age": np.inf}, "retirement_age .* got inf"),
        ({"retirement_age": 30}, "retirement_age must be at least age, 35, got 30"),
        ({"start_age": 70}, "retirement_age must be at least start_age, 70, got 65"),
    ],
)
def test_bad_input_to_human_capital_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        lc.human_capital(**EXAMPLE | change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lc.wage_at(30, 1, 0.02, 40, 35), "retirement_age must be at least start_age"),
        (lambda: lc.human_capital_peak_age(0.06, 5, 65), "rate .* got 5"),
        (lambda: lc.human_capital_peak_age(np.nan, 0.05, 65), "growth .* got nan"),
        (lambda: lc.implicit_liability(96, 1, 0, 0, 95), "death_age must be at least age"),
        (lambda: lc.implicit_liability(35, -1, 0, 0, 95), "subsistence .* got -1"),
        (lambda: lc.net_worth(np.nan, 1), "wealth .* got nan"),
        (lambda: lc.net_worth(0, 1, -1), "liability .* got -1"),
    ],
)
def test_bad_input_to_the_rest_of_the_balance_sheet_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
