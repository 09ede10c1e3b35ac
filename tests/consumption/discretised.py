"""The lifecycle problem as a concave programme on a grid, solved without Euler's equation."""

from math import inf

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def discretised_optimum(problem, steps):
    """Mid-step times, consumption there, and wealth at the ends of the steps.

    The unknowns are savings and debt at each date, both positive. Newton's method follows a
    logarithmic barrier to the optimum. It starts from spending one's income, which must be above 0.
    """
    law, age, preferences = problem["mortality"], problem["age"], problem["preferences"]
    edges, step = np.linspace(0, problem["horizon"], steps + 1, retstep=True)
    middles, gamma = edges[:-1] + step / 2, preferences.risk_aversion
    deaths = law.cumulative_hazard(age, middles) if law else 0 * middles
    weights = np.exp(-preferences.impatience * middles - deaths)

    def cash(rate, share):
        """What a balance held at each date adds to spending before and after it."""
        at_edges = rate * edges + (share * law.cumulative_hazard(age, edges) if law else 0)
        at_middles = rate * middles + share * deaths
        after, before = np.exp(at_middles - at_edges[:-1]), np.exp(at_middles - at_edges[1:])
        return sparse.diags([after, -before[:-1]], [0, 1], format="csc") / step

    saved = cash(problem["lending_rate"], problem["annuitized_share"])
    blocks, opening = [saved[:, 1:]], saved
    if problem["borrowing_rate"] < inf:
        owed = cash(problem["borrowing_rate"], 1)
        blocks, opening = [saved[:, 1:], -owed[:, 1:]], owed if problem["wealth"] < 0 else saved
    effect = sparse.hstack(blocks, format="csc")
    base = problem["income"].at(middles)
    base[0] += opening[0, 0] * problem["wealth"]
    # Paying a starting debt off evenly gives a first plan with positive consumption.
    balances = np.full(effect.shape[1], 1e-3)
    if problem["wealth"] < 0:
        balances[steps - 1 :] -= problem["wealth"] * (1 - edges[1:-1] / edges[-1])
    # The barrier shrinks with the weights, so that the last years are solved as well as the first.
    importance = np.tile(weights[1:], len(blocks))
    barrier = 0.1
    while barrier > 1e-10:
        c = base + effect @ balances
        gradient = effect.T @ (weights * c**-gamma) + barrier * importance / balances
        curvature = effect.T @ sparse.diags(gamma * weights * c ** (-gamma - 1)) @ effect
        move = spsolve(curvature + sparse.diags(barrier * importance / balances**2), gradient)
        worst = max(np.max(-move / balances), np.max(-(effect @ move) / c))
        balances += move / max(1, worst / 0.8)
        if np.max(np.abs(move) / balances) < 0.3:
            barrier /= 4
    net = balances[: steps - 1] - (balances[steps - 1 :] if len(blocks) == 2 else 0)
    return middles, base + effect @ balances, np.r_[problem["wealth"], net, 0]
