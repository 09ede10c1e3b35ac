"""The market-rate annuity, and the fixed-ratio rule: sections 3.1, 3.3 and 4.1 of the paper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.pension._dynamics import ConsumptionDynamics, dynamics
from lifecycle.pension._integrals import Curve, RemainingValue
from lifecycle.pension._setting import PensionSetting
from lifecycle.pension._strategy import AccountState, PensionStrategy


def optimal_drift(setting: PensionSetting, t: Array) -> Array:
    """The expected growth rate of optimal consumption; (33)."""
    gamma = setting.risk_aversion
    reward = setting.rate + setting._credit(t) - setting.impatience - setting._hazard(t)
    return (reward + (1 + gamma) * setting.price_of_risk**2 / (2 * gamma)) / gamma


def growth_bonus(setting: PensionSetting, drift: Curve) -> RemainingValue:
    """What the expected growth of log consumption adds to the value function of log utility."""
    drag = setting.price_of_risk**2 / 2
    return setting._remaining(
        setting._utility_discount, lambda t: (drift(t) - drag) * setting._a1(t)
    )


def power_value(gamma: float, factor: Array, wealth: Array) -> Values:
    """The form of every value function when gamma is not 1; (10)."""
    with np.errstate(over="ignore"):
        value = wealth * (factor / wealth) ** gamma / (1 - gamma)
    if not np.isfinite(value).all():
        raise ValueError(f"wealth is too small: its utility overflows at risk_aversion {gamma:g}")
    return _checks.result(value)


@dataclass(frozen=True)
class ClassicalStrategy(PensionStrategy):
    """The optimal strategy under power utility, which is a market-rate life annuity."""

    def consumption(self, t: ArrayLike, wealth: ArrayLike) -> Values:
        r"""The yearly benefit :math:`c = F/a_1(t)`; (14)."""
        times = self.setting._times(t, before_end=True)
        held = _checks.numbers("wealth", wealth, 0)
        broadcast(t=times, wealth=held)
        return _checks.result(held / self.setting._a1(times))

    def value(self, t: ArrayLike, wealth: ArrayLike) -> Values:
        r"""Expected remaining utility, :math:`a_1(t)^\gamma F^{1-\gamma}/(1-\gamma)`; (10).

        For log utility it is :math:`a_1(t)\ln c` plus a term in :math:`t` alone.
        """
        setting = self.setting
        times = setting._times(t, before_end=setting.risk_aversion == 1)
        held, a1 = _checks.numbers("wealth", wealth, 0, above=True), setting._a1(times)
        broadcast(t=times, wealth=held)
        if setting.risk_aversion == 1:
            return _checks.result(a1 * np.log(held / a1) + self._growth_bonus(times))
        return power_value(setting.risk_aversion, a1, held)

    def certainty_equivalent(self) -> float:
        """The level, certain pension that she would like exactly as much as this strategy."""
        setting, gamma = self.setting, self.setting.risk_aversion
        a1 = float(setting._a1(0))
        weight = float(setting._remaining(setting._utility_discount)(0))
        # Close to log utility, the power formula is a ratio of two rounding errors.
        if abs(gamma - 1) < 1e-7:
            return setting.wealth / a1 * float(np.exp(self._growth_bonus(0) / weight))
        return setting.wealth / a1 * (a1 / weight) ** (1 / (1 - gamma))

    def dynamics(self, t: ArrayLike) -> ConsumptionDynamics:
        r"""Theorem 1: consumption is a geometric Brownian motion; (33).

        Its drift is ``f1`` and its volatility :math:`\theta/\gamma` is ``g1``.
        """
        setting = self.setting
        drift = optimal_drift(setting, setting._times(t))
        return dynamics(drift, 0, setting.price_of_risk / setting.risk_aversion, 0)

    def decide(self, state: AccountState) -> tuple[ArrayLike, ArrayLike]:
        return state.wealth / self.setting._a1(state.t), self.setting.merton_share

    @cached_property
    def _growth_bonus(self) -> RemainingValue:
        return growth_bonus(self.setting, lambda t: optimal_drift(self.setting, t))


@dataclass(frozen=True)
class FixedRatioStrategy(PensionStrategy):
    r"""Spend :math:`c = yF` at every age, and hold Merton's share; (23).

    ``payout_rate`` is :math:`y`. The paper gives it no value: the default is ours.
    """

    payout_rate: float = 0.07

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.rate("payout_rate", self.payout_rate, signed=False)

    def decide(self, state: AccountState) -> tuple[ArrayLike, ArrayLike]:
        return self.payout_rate * state.wealth, self.setting.merton_share
