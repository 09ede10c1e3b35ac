"""Discounted integrals from any date to the horizon, tabulated once and then cheap to read."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from lifecycle._checks import Array

Curve = Callable[[Array], Array]

_DEGREE = 11
_NODES = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2
_POWERS = np.arange(_DEGREE, 0, -1)
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
# Beyond this, the square of a factor would overflow.
_LARGEST = 1e150


class RemainingValue:
    r""":math:`A(t) = \int_t^T e^{-(\Phi(s) - \Phi(t))}\,p(s)\,ds` as a piecewise polynomial.

    ``exponent`` is :math:`\Phi` and ``payment`` is :math:`p`. Both must be smooth between
    ``edges``, which run from 0 to :math:`T`, and :math:`\Phi` must change by no more than a few
    units there. The pieces are polynomials in the time left, so :math:`A(T)` is exactly zero.
    """

    def __init__(self, edges: Array, exponent: Curve, payment: Curve = np.ones_like) -> None:
        self._horizon = edges[-1]
        ends, widths = edges[:0:-1, None], np.diff(edges)[::-1, None]
        spans = widths * _NODES[1:]
        starts = np.maximum(ends - spans, 0)
        inner = starts[..., None] + spans[..., None] * (1 + _GAUSS_NODES) / 2
        at_start = exponent(starts)
        discounted = np.exp(at_start[..., None] - exponent(inner)) * payment(inner)
        within = discounted @ _GAUSS_WEIGHTS * spans / 2
        carried = np.exp(at_start - exponent(ends))

        at_end = [0.0]
        for paid, factor in zip(within[:, -1].tolist(), carried[:, -1].tolist(), strict=True):
            at_end.append(paid + factor * at_end[-1])
        if not np.abs(at_end).max() < _LARGEST:
            raise ValueError(
                f"horizon of {self._horizon:g} years is too long for these rates and hazards: "
                "payments grow so fast that their value overflows"
            )
        level = np.array(at_end[:-1])[:, None]
        rise = within + (carried - 1) * level
        shape = np.linalg.solve(_NODES[1:, None] ** _POWERS, rise.T)
        coefficients = np.vstack([shape / widths.T ** _POWERS[:, None], level.T])
        self._pieces = PPoly(coefficients, self._horizon - edges[::-1])

    def __call__(self, t: ArrayLike) -> Array:
        return self._pieces(self._horizon - np.asarray(t))
