"""The upper incomplete gamma function of any real order, as Gompertz annuities need it.

scipy's ``gammaincc`` rejects orders below zero, and recurrences in the order lose every digit near
the integers. The two expansions here are smooth in the order.
"""

from math import exp, factorial, log

import numpy as np
from scipy import special

from lifecycle._checks import Array

# With these, both expansions are good to about 1e-14 where they meet.
_SPLIT = 2.0
_FRACTION_DEPTH = 48
_SERIES_TERMS = 25


def _continued_fraction(order: Array, z: Array | float) -> Array:
    """Legendre's continued fraction, evaluated from its far end."""
    base = z + 1 - order
    value = base + 2 * _FRACTION_DEPTH
    for n in range(_FRACTION_DEPTH, 0, -1):
        np.divide(order - n, value, out=value)
        value *= n
        value += base
        value += 2 * (n - 1)
    return 1 / value


def _series(order: Array, log_z: Array) -> Array:
    """The value at the split, plus the integral from z to the split, term by term."""
    z = np.exp(log_z)
    span = log(_SPLIT) - log_z
    # Term n is (split^(order+n) - z^(order+n)) / (order+n), which is 0/0 at n = -order.
    # The term nearest to that is left out of the sums and added in a form that stays exact.
    nearest = np.clip(np.rint(-order), 0, _SERIES_TERMS - 1)
    at_split, at_z = np.zeros_like(z), np.zeros_like(z)
    for n in range(_SERIES_TERMS - 1, -1, -1):
        shifted = order + n
        shifted[nearest == n] = np.inf
        coefficient = (-1) ** n / factorial(n) / shifted
        at_split += coefficient * _SPLIT**n
        at_z *= z
        at_z += coefficient
    signed = np.array([(-1) ** n / factorial(n) for n in range(_SERIES_TERMS)])
    gap = order + nearest
    # exprel is given a negative argument only, so that it cannot overflow.
    power = nearest * log_z + np.maximum(gap, 0) * span
    left_out = signed[nearest.astype(int)] * np.exp(power) * special.exprel(-abs(gap) * span) * span
    beyond = exp(-_SPLIT) * _continued_fraction(order, _SPLIT)
    return np.exp(z) * (np.exp(order * span) * (beyond + at_split) - at_z + left_out)


def _from_scipy(order: Array, log_z: Array) -> Array:
    z = np.exp(log_z)
    return np.exp(z - order * log_z + special.gammaln(order)) * special.gammaincc(order, z)


def scaled_upper_gamma(order: Array, log_z: Array) -> Array:
    r""":math:`e^z z^{-s}\,\Gamma(s, z)`, which stays of modest size where its factors do not."""
    orders, logs = order.ravel(), np.minimum(log_z.ravel(), 600)
    values = np.empty(orders.shape)
    positive = (orders > 1) & (logs < log(300))
    small = ~positive & (logs < log(_SPLIT))
    large = ~positive & ~small
    values[positive] = _from_scipy(orders[positive], logs[positive])
    for chosen, method in (
        (small, _series),
        (large, lambda s, log_z: _continued_fraction(s, np.exp(log_z))),
    ):
        # Blocks that fit the processor's cache are much faster than one long array.
        places = np.flatnonzero(chosen)
        for first in range(0, places.size, 8192):
            block = places[first : first + 8192]
            values[block] = method(orders[block], logs[block])
    return values.reshape(order.shape)
