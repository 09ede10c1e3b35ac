"""Comparing households: each plan is chosen on one set of futures and judged on another."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle.couple._household import Household
from lifecycle.couple._optimize import optimize_policy
from lifecycle.couple._outcome import evaluate_policy, paired_gain
from lifecycle.couple._policy import Policy
from lifecycle.couple._scenarios import (
    MAX_PATHS,
    RISK_FIELDS,
    Scenarios,
    checked_household,
    draw_scenarios,
)

__all__ = ["Trial", "trial", "years_alone"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Trial:
    """A household's plan, and the summary of its `Outcome` on fresh futures."""

    household: Household
    policy: Policy
    #: On the paths that chose the plan, which flatter it.
    fitted_objective: float
    objective: float
    standard_error: float
    mean_luxury: float
    mean_shortfall: float
    ruin_probability: float
    #: Shape (fresh paths,): each path's contribution to the objective.
    scores: Array

    @property
    def annuities(self) -> Array:
        """What they pay for his annuity and for hers."""
        return np.multiply(self.policy.annuity_units, self.household.annuity_prices)

    @property
    def cover(self) -> Array:
        """What the insurance pays on his death and on hers."""
        return np.multiply(self.policy.insurance_units, self.household.insurance_benefits)

    @property
    def allocation(self) -> dict[str, float]:
        """Where their savings go at time 0. The amounts add up to their wealth."""
        his, hers = self.annuities.tolist()
        stock, bond = self.policy.initial_investment
        premiums = float(np.dot(self.policy.insurance_units, self.household.insurance_premiums))
        amounts = {
            "his annuity": his,
            "her annuity": hers,
            "first premiums": premiums,
            "stock": stock,
            "bond": bond,
        }
        return {**amounts, "cash": self.household.wealth - sum(amounts.values())}

    def gain_over(self, other: "Trial") -> tuple[float, float]:
        """The difference in objective and its standard error, paired path by path.

        Both trials must have the same seed and number of fresh paths.
        """
        return paired_gain(self, other)

    def __repr__(self) -> str:
        return (
            f"<Trial on {self.scores.size:,} fresh paths: objective {self.objective:z.1f} "
            f"(standard error {self.standard_error:.1f})>"
        )


def trial(
    household: Household,
    method: str = "direct",
    *,
    paths: int = 10_000,
    fresh_paths: int = 20_000,
    seed: int = 1,
) -> Trial:
    """Choose a plan on ``paths`` futures drawn with ``seed``, and judge it with ``seed + 1``.

    The last 100 trials are remembered, so asking again costs nothing.
    """
    return _trial(
        checked_household(household),
        _checks.choice("method", method, ("direct", "iterated-lp")),
        _checks.count("paths", paths, 1, MAX_PATHS),
        _checks.count("fresh_paths", fresh_paths, 2, MAX_PATHS),
        _checks.count("seed", seed, 0, 2**64 - 2),
    )


@lru_cache(maxsize=100)
def _trial(household: Household, method: str, paths: int, fresh_paths: int, seed: int) -> Trial:
    risks = Household(kinks=(), **{name: getattr(household, name) for name in RISK_FIELDS})
    scenarios = _futures(risks, paths, seed)
    policy = optimize_policy(household, scenarios, method)
    outcome = evaluate_policy(policy, household, _futures(risks, fresh_paths, seed + 1))
    outcome.scores.flags.writeable = False
    return Trial(
        household=household,
        policy=policy,
        fitted_objective=evaluate_policy(policy, household, scenarios).objective,
        objective=outcome.objective,
        standard_error=outcome.standard_error,
        mean_luxury=outcome.mean_luxury,
        mean_shortfall=outcome.mean_shortfall,
        ruin_probability=outcome.ruin_probability,
        scores=outcome.scores,
    )


# Households that differ only in their budget, products or tastes share their futures.
@lru_cache(maxsize=2)
def _futures(risks: Household, paths: int, seed: int) -> Scenarios:
    return draw_scenarios(risks, paths, seed)


def years_alone(household: Household) -> float:
    """The discounted expected number of years of the horizon in which just one spouse is alive.

    This is the paper's "difference in survival rate" (section 3.2), at ``discount_rate``.
    """
    time = np.arange(1, checked_household(household).horizon + 1)
    his_law, her_law = household.mortality
    his = his_law.survival(household.husband_age, time)
    hers = her_law.survival(household.wife_age, time)
    return float(np.exp(-household.discount_rate * time) @ (his + hers - 2 * his * hers))
