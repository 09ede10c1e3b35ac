"""Forecasting death rates after Lee and Carter (1992), and adjusting them for health."""

from lifecycle.mortality._forecast import LeeCarter, adjust_for_health
from lifecycle.mortality._forecast_fit import fit_poisson, fit_svd

__all__ = ["LeeCarter", "adjust_for_health", "fit_poisson", "fit_svd"]
