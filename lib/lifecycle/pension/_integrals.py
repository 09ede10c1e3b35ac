"""Curves that are solved backwards from the horizon, tabulated once and then cheap to read."""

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
_MOST_KNOWN = 2_000


class Backward:
    """A piecewise polynomial in the time left, so that its value at the horizon is exact.

    ``level`` is its value at the end of each piece between ``edges``, from the last piece to the
    first. Each row of ``rise`` is what it gains from there to each Chebyshev node.
    """

    def __init__(self, edges: Array, level: Array, rise: Array) -> None:
        self._horizon = edges[-1]
        shape = np.linalg.solve(_NODES[1:, None] ** _POWERS, rise.T)
        coefficients = np.vstack([shape / np.diff(edges)[::-1] ** _POWERS[:, None], level])
        self._pieces = PPoly(coefficients, self._horizon - edges[::-1])
        self._known: dict[float, float] = {}

    def __call__(self, t: ArrayLike) -> Array:
        left = self._horizon - np.asarray(t)
        if left.ndim or len(self._known) >= _MOST_KNOWN:
            return self._pieces(left)
        # Simulations ask for the same dates, one at a time, and PPoly is slow to start.
        if (key := float(left)) not in self._known:
            self._known[key] = float(self._pieces(left))
        return np.asarray(self._known[key])


def propagators(edges: Array, slopes: Curve) -> Array:
    """What carries a linear ODE from the end of each piece to its nodes, in `Backward`'s order.

    ``slopes`` gives the 2 by 2 matrix of the ODE at an array of times. The method is collocation at
    Gauss points, which never asks for it at an edge, where it may jump.
    """
    ends, widths = edges[:0:-1, None], np.diff(edges)[::-1, None]
    points, powers = (1 + _GAUSS_NODES) / 2, np.arange(1, _GAUSS_NODES.size + 1)
    to_series = np.linalg.inv(points[:, None] ** (powers - 1))
    inner, outer = (u[:, None] ** powers / powers @ to_series for u in (points, _NODES[1:]))
    moves = -widths[..., None, None] * slopes(ends - widths * points)
    size = 2 * points.size
    system = np.eye(size) - np.einsum("ij,njab->niajb", inner, moves).reshape(-1, size, size)
    start = np.broadcast_to(np.tile(np.eye(2), (points.size, 1)), (len(system), size, 2))
    at_points = np.linalg.solve(system, start).reshape(moves.shape)
    return np.eye(2) + np.einsum("ij,njab->niab", outer, moves @ at_points)


class RemainingValue(Backward):
    r""":math:`A(t) = \int_t^T e^{-(\Phi(s) - \Phi(t))}\,p(s)\,ds` as a piecewise polynomial.

    ``exponent`` is :math:`\Phi` and ``payment`` is :math:`p`. Both must be smooth between
    ``edges``, which run from 0 to :math:`T`, and :math:`\Phi` must change by no more than a few
    units there.
    """

    def __init__(self, edges: Array, exponent: Curve, payment: Curve = np.ones_like) -> None:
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
                f"horizon of {edges[-1]:g} years is too long for these rates and hazards: "
                "payments grow so fast that their value overflows"
            )
        level = np.array(at_end[:-1])
        super().__init__(edges, level, within + (carried - 1) * level[:, None])
