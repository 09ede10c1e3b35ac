"""The lecture's explicit solutions, against its printed values and the general solver."""

from math import inf

import numpy as np
import pytest

import lifecycle as lc
from lifecycle.consumption import closed_forms

LAW = lc.GompertzMakeham(mode=89.335, dispersion=9.5)
EXAMPLE_1 = {
    "horizon": 50,
    "wealth": 10,
    "pension": 1,
    "preferences": lc.Preferences(risk_aversion=4, impatience=0.05),
    "rate": 0.04,
    "hazard": 0.08,
}


def worker(pension=0.25, growth=0.035, impatience=0.03, working_years=35, **changes):
    return {
        "horizon": 60,
        "income": lc.Income(wage=1, growth=growth, working_years=working_years, pension=pension),
        "preferences": lc.Preferences(risk_aversion=3, impatience=impatience),
        "lending_rate": 0.06,
        "borrowing_rate": 0.105,
    } | changes


def assert_same(solution, plan):
    t = np.linspace(0, plan.horizon, 62)
    assert solution.consumption(t) == pytest.approx(plan.consumption(t), rel=1e-8)
    assert solution.wealth(t) == pytest.approx(plan.wealth(t), rel=1e-8, abs=1e-8)
    assert solution.switch_time == pytest.approx(plan.phases[0].end, abs=1e-8)


@pytest.mark.parametrize(
    ("rate", "growth", "risk_aversion", "impatience", "wealth"),
    [
        (0.05, 0.06, 3, 0.02, 2),
        (0.05, 0.05, 1, 0, 0),
        (0, 0, 2, 0, -3),
        (-0.02, -0.02, 0.5, 0.01, 5),
        (0.15, 0.035, 3, 0.03, 0),
    ],
)
def test_single_rate_is_the_optimum_at_equal_rates(rate, growth, risk_aversion, impatience, wealth):
    problem = {
        "horizon": 60,
        "wealth": wealth,
        "income": lc.Income(wage=1, growth=growth, working_years=30, pension=0.3),
        "preferences": lc.Preferences(risk_aversion=risk_aversion, impatience=impatience),
    }
    plan = lc.optimal_consumption(age=35, lending_rate=rate, borrowing_rate=rate, **problem)
    assert_same(closed_forms.single_rate(rate=rate, **problem), plan)


def test_exponential_constants_are_those_of_example_1_and_rebuild_its_path():
    k, first, second = closed_forms.exponential_constants(**EXAMPLE_1)
    assert (k, first, second) == pytest.approx((-0.0225, 33.069594, 1.9304055), abs=5e-7)
    solution, t = closed_forms.exponential(**EXAMPLE_1), np.arange(51)
    rebuilt = first * np.exp(k * t) + second * np.exp(0.04 * t) - 25
    assert solution.wealth(t) == pytest.approx(rebuilt, abs=1e-12)
    assert solution.switch_time == pytest.approx(21.31351, abs=5e-6)


@pytest.mark.parametrize(("rate", "impatience"), [(0.04, 0.03), (0, 0), (0.01, -0.035)])
def test_exponential_is_the_optimum_when_wealth_stays_positive(rate, impatience):
    preferences = lc.Preferences(risk_aversion=4, impatience=impatience)
    shared = {"horizon": 50, "wealth": 10, "preferences": preferences}
    plan = lc.optimal_consumption(
        age=65,
        income=lc.Income(pension=1),
        lending_rate=rate,
        mortality=lc.ConstantHazard(0.005),
        **shared,
    )
    assert_same(closed_forms.exponential(pension=1, rate=rate, hazard=0.005, **shared), plan)


@pytest.mark.parametrize("seed", range(12))
def test_gompertz_is_the_optimum_without_credit_or_annuities(seed):
    rng = np.random.default_rng(seed)
    rate, pension = rng.choice([0, 0.03, 0.06]), rng.choice([0, 1, 1])
    shared = {
        "age": rng.uniform(55, 80),
        "horizon": rng.uniform(10, 45),
        "wealth": rng.uniform(0.1, 20),
        "preferences": lc.Preferences(risk_aversion=rng.choice([0.5, 1, 4]), impatience=0.03),
        "mortality": lc.GompertzMakeham(rng.uniform(80, 95), 9.5, rng.choice([0, 0.01])),
    }
    plan = lc.optimal_consumption(income=lc.Income(pension=pension), lending_rate=rate, **shared)
    assert_same(closed_forms.gompertz(pension=pension, rate=rate, **shared), plan)


def test_gompertz_retiree_with_no_savings_saves_only_if_patient():
    patient = lc.Preferences(risk_aversion=2, impatience=0)
    shared = {"age": 65, "horizon": 45, "wealth": 0, "preferences": patient, "mortality": LAW}
    plan = lc.optimal_consumption(income=lc.Income(pension=1), lending_rate=0.06, **shared)
    assert_same(closed_forms.gompertz(pension=1, rate=0.06, **shared), plan)
    spender = closed_forms.gompertz(pension=1, rate=0, **shared)
    assert (spender.switch_time, spender.consumption(0), spender.wealth(5)) == (0, 1, 0)


@pytest.mark.parametrize(
    ("formula", "problem"),
    [
        (closed_forms.borrow_then_save, worker()),
        (closed_forms.borrow_then_save, worker(3.25)),
        (closed_forms.borrow_then_save, worker(growth=0.06)),
        (closed_forms.borrow_then_save, worker(working_years=60)),
        (closed_forms.borrow_then_save, worker(growth=0.105, lending_rate=0)),
        (closed_forms.wait_then_save, worker(borrowing_rate=0.15)),
        (closed_forms.wait_then_save, worker(3.25, borrowing_rate=0.15)),
        (closed_forms.wait_then_save, worker(3.7, borrowing_rate=0.15)),
        (closed_forms.wait_then_save, worker(growth=0.06, borrowing_rate=inf)),
        (closed_forms.wait_then_save, worker(working_years=60, borrowing_rate=0.15)),
    ],
)
def test_working_years_formula_is_the_optimum(formula, problem):
    assert_same(formula(**problem), lc.optimal_consumption(age=25, wealth=0, **problem))


@pytest.mark.parametrize("seed", range(40))
def test_working_years_formula_is_optimal_or_refuses(seed):
    rng = np.random.default_rng(seed)
    problem = worker(
        rng.uniform(0, 4),
        rng.uniform(0, 0.06),
        rng.uniform(0, 0.14),
        borrowing_rate=rng.uniform(0.06, 0.2),
    )
    plan = lc.optimal_consumption(age=25, wealth=0, **problem)
    shapes = {
        closed_forms.borrow_then_save: (["borrowing", "saving"], ["borrowing"]),
        closed_forms.wait_then_save: (["hand-to-mouth", "saving"],),
    }
    for formula, covered in shapes.items():
        try:
            solution = formula(**problem)
        except ValueError:
            k_hat = problem["preferences"].consumption_growth(problem["borrowing_rate"])
            applies = (problem["income"].growth > k_hat) == (len(covered) == 2)
            assert not (applies and [phase.kind for phase in plan.phases] in covered)
        else:
            assert_same(solution, plan)


@pytest.mark.parametrize(
    ("formula", "problem", "message"),
    [
        (closed_forms.wait_then_save, worker(5, borrowing_rate=0.15), "pension must be"),
        (closed_forms.wait_then_save, worker(), "growth must be between a saver's"),
        (closed_forms.borrow_then_save, worker(borrowing_rate=0.15), "above a borrower's"),
        (closed_forms.borrow_then_save, worker(0, working_years=20), "saves from the start"),
        (closed_forms.borrow_then_save, worker(borrowing_rate=0.01), "borrowing_rate must be"),
        (closed_forms.exponential, EXAMPLE_1 | {"wealth": -30}, "wealth must be"),
        (closed_forms.exponential_constants, EXAMPLE_1 | {"rate": 0}, "rate must differ from 0"),
    ],
)
def test_formula_refuses_a_problem_that_it_does_not_cover(formula, problem, message):
    with pytest.raises(ValueError, match=message):
        formula(**problem)
