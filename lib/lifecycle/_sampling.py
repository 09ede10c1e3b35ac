"""The sampling error of a simulation."""

from math import inf, sqrt

import numpy as np

from lifecycle._checks import Array


def standard_error(values: Array) -> float:
    """Of the mean of independent draws. It is infinite for one draw, which says nothing of it."""
    return float(np.std(values, ddof=1)) / sqrt(values.size) if values.size > 1 else inf
