"""Human capital, smoothed consumption and the optimal lifetime plan."""

from lifecycle.consumption._human_capital import (
    human_capital,
    human_capital_peak_age,
    implicit_liability,
    net_worth,
    wage_at,
)
from lifecycle.consumption._smoothing import Lifecycle, smoothed_consumption

__all__ = [
    "Lifecycle",
    "human_capital",
    "human_capital_peak_age",
    "implicit_liability",
    "net_worth",
    "smoothed_consumption",
    "wage_at",
]
