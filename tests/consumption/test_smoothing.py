from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate

import lifecycle as lc

EXAMPLE = lc.Lifecycle()
RATES = ("growth", "rate", "subsistence_growth", "consumption_growth")


def random_life(seed):
    """A student, a worker or a retiree, rich enough to afford subsistence."""
    draw = np.random.default_rng(seed)
    return lc.Lifecycle(
        age=draw.uniform(*[(10, 20), (30, 55), (70, 80)][seed % 3]),
        start_age=draw.uniform(20, 30),
        retirement_age=draw.uniform(55, 70),
        death_age=draw.uniform(85, 100),
        wealth=draw.uniform(1e5, 1e6),
        subsistence=draw.uniform(0, 300),
        **dict(zip(RATES, draw.uniform(-0.01, 0.04, 4), strict=True)),
    )


LIVES = [
    EXAMPLE,
    replace(EXAMPLE, wealth=-300_000),
    replace(EXAMPLE, **dict.fromkeys(RATES, 0.0)),
    replace(EXAMPLE, **dict.fromkeys(RATES, 0.05)),
    *map(random_life, range(9)),
]
every_life = pytest.mark.parametrize("life", LIVES)


@pytest.mark.parametrize(
    ("growth", "t", "printed"),
    [(0.04, 0, 28_654), (0.055, 0, 18_476), (0.055, 1, 19_521), (-0.02, 0, 91_876)],
)
def test_the_lectures_consumption_is_reproduced_to_the_dollar(growth, t, printed):
    assert round(lc.Lifecycle(consumption_growth=growth).consumption(t)) == printed


def test_the_figure_that_the_lecture_prints_for_age_36_belongs_to_age_65():
    impatient = lc.Lifecycle(consumption_growth=-0.02)
    assert impatient.consumption([1, 30]).round().tolist() == [90_056, 50_422]


@pytest.mark.parametrize("rate", [0.05, 0, -0.02])
@pytest.mark.parametrize("gap", [0, 1e-12, -1e-12])
def test_when_consumption_grows_at_the_rate_it_starts_at_worth_over_years(rate, gap):
    found = lc.smoothed_consumption(600, 35, 95, rate, rate + gap)
    # The Taylor series of (18) about k = v; its next term is below 1e-20.
    assert found == pytest.approx(10 * (1 - 30 * gap), 1e-14, 0)


@every_life
def test_discounted_consumption_adds_up_to_net_worth(life):
    spent, _ = integrate.quad(
        lambda t: life.consumption(t) * np.exp(-life.rate * t), 0, life.death_age - life.age
    )
    assert spent == pytest.approx(life.net_worth, rel=1e-11)


@every_life
def test_wealth_follows_the_budget_equation_and_ends_at_zero(life):
    first_payday = max(life.age, life.start_age)
    ages = [life.age, first_payday, life.retirement_age, life.death_age]
    wealth, today = [life.wealth], life.consumption()
    for early, late in pairwise(np.unique(np.maximum(ages, life.age))):
        working = first_payday <= early < life.retirement_age

        def change(t, wealth, working=working):
            wage = working * life.wage * np.exp(life.growth * (life.age + t - first_payday))
            needs = life.subsistence * np.exp(life.subsistence_growth * t)
            return life.rate * wealth + wage - needs - today * np.exp(life.consumption_growth * t)

        times = np.linspace(early, late, 5) - life.age
        path = integrate.solve_ivp(
            change, times[[0, -1]], wealth, "DOP853", times, rtol=1e-12, atol=1e-6
        )
        assert life.financial_wealth(times) == pytest.approx(path.y[0], abs=0.01)
        assert life.saving(times[1:-1]) == pytest.approx(change(times[1:-1], 0), abs=1e-6)
        wealth = path.y[:, -1]
    assert wealth[0] == pytest.approx(0, abs=0.01)


@every_life
def test_planning_again_later_confirms_the_plan(life):
    t = 0.4 * (life.death_age - life.age)
    worth = life.financial_wealth(t) + life.human_capital(t) - life.implicit_liability(t)
    again = lc.smoothed_consumption(
        worth, life.age + t, life.death_age, life.rate, life.consumption_growth
    )
    assert again == pytest.approx(life.consumption(t), rel=1e-12)


@pytest.mark.parametrize(
    ("parameter", "signs"),
    [
        ("wage", [1, 0, 1, 1]),
        ("growth", [1, 0, 1, 1]),
        ("retirement_age", [1, 0, 1, 1]),
        ("wealth", [0, 0, 1, 1]),
        ("subsistence", [0, 1, -1, -1]),
        ("subsistence_growth", [0, 1, -1, -1]),
        ("death_age", [0, 1, -1, -1]),
        ("consumption_growth", [0, 0, 0, -1]),
    ],
)
def test_comparative_statics_have_the_same_signs_for_every_worker(parameter, signs):
    for life in (EXAMPLE, *map(random_life, (1, 4, 7))):
        effects = life.comparative_statics(parameter, 0.001)
        assert list(effects) == ["human_capital", "implicit_liability", "net_worth", "consumption"]
        assert np.sign(list(effects.values())).tolist() == signs


def test_a_higher_rate_helps_late_spenders_and_hurts_early_ones():
    early, late = (lc.Lifecycle(consumption_growth=growth) for growth in (-0.06, 0.04))
    assert early.comparative_statics("rate", 0.001)["consumption"] < 0
    assert late.comparative_statics("rate", 0.001)["consumption"] > 0


def test_a_retiree_lives_on_wealth_alone():
    retiree = lc.Lifecycle(age=75, wealth=500_000, rate=0, subsistence=0, consumption_growth=0)
    assert (retiree.human_capital(), retiree.wage_at(0)) == (0, 0)
    assert retiree.consumption([0, 20]) == pytest.approx(25_000)


def test_a_horizon_with_rounding_error_is_still_within_the_life():
    life = lc.Lifecycle(age=35.1, death_age=95.3)
    assert life.financial_wealth(60.2) == pytest.approx(0, abs=1e-6)


def test_arrays_broadcast_and_scalars_give_floats():
    assert lc.smoothed_consumption([[1], [2]], 35, 95, 0.05, [0, 0.02, 0.05]).shape == (2, 3)
    for method in (EXAMPLE.consumption, EXAMPLE.saving, EXAMPLE.financial_wealth):
        assert type(method()) is float
        assert method([[0], [1]]).shape == (2, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lc.smoothed_consumption(-1, 35, 95, 0.05), "net_worth .* got -1"),
        (lambda: lc.smoothed_consumption(1, 95, 95, 0.05), "death_age must be above age"),
        (lambda: lc.smoothed_consumption(1, 35, 95, 5), "rate .* 0.05 for 5%.* got 5"),
        (lambda: lc.smoothed_consumption(1, 35, 95, 0.05, 4), "consumption_growth .* got 4"),
        (lambda: lc.Lifecycle(rate=5), "^rate .* got 5"),
        (lambda: lc.Lifecycle(growth=6), "^growth .* got 6"),
        (lambda: lc.Lifecycle(subsistence_growth=2), "subsistence_growth .* got 2"),
        (lambda: lc.Lifecycle(age=-1), "^age .* got -1"),
        (lambda: lc.Lifecycle(wealth=np.nan), "wealth .* got nan"),
        (lambda: lc.Lifecycle(wage=[1, 2]), "wage must be a single number"),
        (lambda: lc.Lifecycle(start_age=70), "retirement_age must be at least start_age"),
        (lambda: lc.Lifecycle(death_age=60), "death_age must be at least retirement_age"),
        (lambda: lc.Lifecycle(subsistence=90_000), "subsistence of 90,000 .* cannot be afforded"),
        (lambda: lc.Lifecycle(wealth=-3e6, subsistence=0), "wealth must be at least -1,749,294"),
        (lambda: EXAMPLE.consumption(65), "t must be .* at most 60, got 65"),
        (lambda: EXAMPLE.comparative_statics("salary", 1), "parameter must be one of"),
        (lambda: EXAMPLE.comparative_statics("rate", 1), "rate .* got 1.05"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
