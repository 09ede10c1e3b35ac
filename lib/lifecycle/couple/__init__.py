"""A retired couple's annuities, insurance, investments and spending, after Shibahara and Hibiki."""

from lifecycle.couple._household import Household
from lifecycle.couple._optimize import optimize_policy
from lifecycle.couple._outcome import Outcome, evaluate_policy
from lifecycle.couple._policy import Policy, SolverError
from lifecycle.couple._scenarios import Scenarios, draw_scenarios

__all__ = [
    "Household",
    "Outcome",
    "Policy",
    "Scenarios",
    "SolverError",
    "draw_scenarios",
    "evaluate_policy",
    "optimize_policy",
]
