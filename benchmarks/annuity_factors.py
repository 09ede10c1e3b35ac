"""Time 100,000 Gompertz annuity factors at mixed ages and rates, beside ``actuarialmath``.

The comparison needs a package that the project does not depend on. Run it in an environment of
its own, from the top of the checkout:

    python -m venv /tmp/annuity-benchmark
    /tmp/annuity-benchmark/bin/pip install . actuarialmath==1.1.0 ipython
    /tmp/annuity-benchmark/bin/python benchmarks/annuity_factors.py

``actuarialmath`` imports IPython without declaring it. It integrates one value at a time, so it is
timed on a subsample, on which the two sets of values must also agree. Times are CPU times, the
best of several rounds. The exit status is 1 if the values disagree or the target is missed.
"""

import sys
import time
from collections.abc import Callable
from math import exp, inf

import numpy as np

import lifecycle as lc
from lifecycle._checks import Array

VALUES, SUBSAMPLE, ROUNDS = 100_000, 1_000, 7
TARGET_RATIO = 200
# What scipy's quad, which actuarialmath calls, promises by default.
TOLERANCE = 1.5e-8
LAW = lc.GompertzMakeham(mode=86.34, dispersion=9.5)


def their_factors(ages: Array, rates: Array) -> Array:
    """The same factors from actuarialmath, which writes the hazard as B c^x."""
    from actuarialmath import Gompertz

    life = Gompertz(B=LAW.hazard(0), c=exp(1 / LAW.dispersion))
    return np.array(
        [
            life.set_interest(delta=rate).whole_life_annuity(age, discrete=False)
            for age, rate in zip(ages.tolist(), rates.tolist(), strict=True)
        ]
    )


def seconds_per_value(compute: Callable[[], Array]) -> float:
    """CPU time of one call, divided by the number of values that it returns."""
    started = time.process_time()
    values = compute()
    return (time.process_time() - started) / values.size


def main() -> int:
    """Print both speeds, their ratio and the largest difference in value."""
    draw = np.random.default_rng(1)
    ages, rates = draw.uniform(20, 100, VALUES), draw.uniform(0.005, 0.1, VALUES)
    some = slice(SUBSAMPLE)
    try:
        expected = their_factors(ages[some], rates[some])
    except ModuleNotFoundError as error:
        sys.exit(f"{error.name} is not installed; the top of this script says what it needs")
    difference = np.abs(lc.annuity_factor(LAW, ages, rates)[some] / expected - 1).max()

    # Taking turns exposes both to the same load on the machine.
    ours = theirs = inf
    for _ in range(ROUNDS):
        ours = min(ours, seconds_per_value(lambda: lc.annuity_factor(LAW, ages, rates)))
        theirs = min(theirs, seconds_per_value(lambda: their_factors(ages[some], rates[some])))

    ratio = theirs / ours
    print(f"lifecycle      {ours * 1e6:8.2f} µs a value, over {VALUES:,} values")
    print(f"actuarialmath  {theirs * 1e6:8.2f} µs a value, over {SUBSAMPLE:,} of them")
    print(f"speed          {ratio:,.0f} times faster per value (target: {TARGET_RATIO})")
    print(f"agreement      relative differences up to {difference:.1e} (limit: {TOLERANCE:.1e})")
    return int(ratio < TARGET_RATIO or not difference <= TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
