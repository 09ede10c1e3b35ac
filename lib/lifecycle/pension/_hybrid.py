"""An endowment's smoothing rule and its optimal portfolio: sections 3.3 and 4.3 of the paper."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import OdeSolution, solve_ivp

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.pension._classical import power_value
from lifecycle.pension._dynamics import ConsumptionDynamics, dynamics
from lifecycle.pension._setting import PensionSetting, checked_setting
from lifecycle.pension._strategy import AccountState, PensionStrategy


def smoothed(state: AccountState, weight: float, target: Array) -> Array:
    """An Euler step of (25) towards ``target``, which is yF. A step of one year is exactly (24)."""
    last, last_target = state.last_consumption, state.memory.get("target")
    state.memory["target"] = target
    if last_target is None:
        return target.copy()
    # c + (1 - w) * ((last_target - c) * elapsed + target - last_target), with few passes.
    pull = 1 - weight
    benefit = pull * target
    benefit += (1 - pull * state.elapsed) * last
    if state.elapsed != 1:
        benefit -= pull * (1 - state.elapsed) * last_target
        # Short steps can overshoot as an account runs dry. The paper requires c >= 0.
        np.maximum(benefit, 0, out=benefit)
    return benefit


def cushioned_share(multiple: float, reserve: Values, wealth: Array, consumption: Array) -> Array:
    """A multiple of the share of wealth that exceeds ``reserve`` years of consumption."""
    share = consumption / wealth * (-multiple * reserve)
    share += multiple
    return share


@dataclass(frozen=True)
class HybridStrategy(PensionStrategy):
    r"""Spend :math:`c_t = \omega c_{t-1} + (1-\omega)\,yF_t`, and invest for final wealth; (24).

    ``weight`` is :math:`\omega` and ``payout_rate`` is :math:`y`; write
    :math:`\varphi = (1-\omega)y`. ``initial_consumption`` is :math:`yF_0` unless given. The paper
    gives no values: the defaults are ours. The rule does not aim to empty the account, so the
    simulator's last payment can be very large.
    """

    weight: float = 0.7
    payout_rate: float = 0.07
    initial_consumption: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.number("weight", self.weight, 0, 1)
        _checks.rate("payout_rate", self.payout_rate, signed=False)
        if self.initial_consumption is not None:
            _checks.number("initial_consumption", self.initial_consumption, 0)
        wealth, reserve = self.setting.wealth, self.reserve_factor(0)
        if self._first_consumption * reserve >= wealth:
            raise ValueError(
                f"initial_consumption, by default payout_rate times wealth, must be below "
                f"{wealth / reserve:.5g}, the most that wealth of {wealth:g} can support under "
                f"this rule, got {self._first_consumption:g}"
            )

    def reserve_factor(self, t: ArrayLike = 0) -> Values:
        r"""The years of current consumption :math:`\eta(t)` that wealth must cover; (30).

        With :math:`R = 1 + v + \lambda^*` and :math:`\eta(T) = 0`, it solves, numerically,

        .. math:: \dot\eta = -R\varphi\eta^2 + (R + \varphi - \omega)\eta - 1.
        """
        return _checks.result(self._solved(self.setting._times(t))[0])

    def risky_share(self, t: ArrayLike, wealth: ArrayLike, consumption: ArrayLike) -> Values:
        r"""Merton's share times :math:`(F - c\eta)/((1 - \varphi\eta)F)`; (31)."""
        return _checks.result(self._share(*self._state(t, wealth, consumption)))

    def value(self, t: ArrayLike, wealth: ArrayLike, consumption: ArrayLike) -> Values:
        r"""Utility of final wealth, :math:`a_3^\gamma (F-c\eta)^{1-\gamma}/(1-\gamma)`; (29).

        For log utility it is :math:`a_3\ln(F - c\eta)` plus a term in :math:`t` alone.
        """
        setting, end = self.setting, np.asarray(self.setting.horizon)
        times, held, spent = self._state(t, wealth, consumption)
        eta, leak = self._solved(times)
        credits = setting._total_credit(end) - setting._total_credit(times)
        growth = setting._certain_return * (end - times) + credits - leak
        discount = setting._utility_discount(end) - setting._utility_discount(times)
        a3, free = np.exp(-setting._blend(discount, growth)), held - spent * eta
        if setting.risk_aversion == 1:
            return _checks.result(a3 * (np.log(free) + growth))
        return power_value(setting.risk_aversion, a3, free)

    def dynamics(self, t: ArrayLike) -> ConsumptionDynamics:
        """Theorem 4; (47) to (51)."""
        setting, eta, phi = self.setting, self.reserve_factor(t), self._phi
        theta = setting.price_of_risk
        g2 = theta / setting.risk_aversion * phi / (1 - phi * eta)
        f1 = -theta * eta * g2 - (1 - self.weight) * (1 + self.payout_rate)
        f2 = theta * g2 + phi * (1 + setting.rate + setting.pricing_hazard(t))
        return dynamics(f1, f2, -eta * g2, g2)

    def decide(self, state: AccountState) -> tuple[ArrayLike, ArrayLike]:
        benefit = smoothed(state, self.weight, self.payout_rate * state.wealth)
        if not state.elapsed:
            benefit.fill(self._first_consumption)
        return benefit, self._share(np.asarray(state.t), state.wealth, benefit)

    @property
    def _phi(self) -> float:
        return (1 - self.weight) * self.payout_rate

    @property
    def _first_consumption(self) -> float:
        if self.initial_consumption is None:
            return self.payout_rate * self.setting.wealth
        return self.initial_consumption

    def _state(
        self, t: ArrayLike, wealth: ArrayLike, spent: ArrayLike
    ) -> tuple[Array, Array, Array]:
        times, held = self.setting._times(t), _checks.numbers("wealth", wealth)
        consumption = _checks.numbers("consumption", spent, 0)
        broadcast(t=times, wealth=held, consumption=consumption)
        have, need = np.broadcast_arrays(held, consumption * self._solved(times)[0])
        if (short := have <= need).any():
            raise ValueError(
                f"wealth must be above {need[short][0]:.5g}, the reserve for this consumption, "
                f"got {have[short][0]:g}"
            )
        return times, held, consumption

    def _share(self, t: Array, wealth: Array, consumption: Array) -> Array:
        eta = self._solved(t)[0]
        multiple = self.setting.merton_share / (1 - self._phi * eta)
        return cushioned_share(multiple, eta, wealth, consumption)

    def _solved(self, t: Array) -> Array:
        """The reserve factor, and the integral of R * phi * eta from ``t`` on, which a3 needs."""
        return self._solution(t.ravel()).reshape(2, *t.shape) if t.size else np.empty((2, *t.shape))

    @cached_property
    def _solution(self) -> OdeSolution:
        setting, phi = self.setting, self._phi

        def slopes(t: float, state: Array, end: float) -> list[float]:
            # A life table's hazard jumps at the end of the piece, so stay just inside it.
            gross = 1 + setting.rate + float(setting._credit(np.asarray(min(t, end - 1e-10))))
            leak = gross * phi * state[0]
            return [(gross + phi - self.weight - leak) * state[0] - 1, -leak]

        def singular(t: float, state: Array, end: float) -> float:
            return 1 - 1e-6 - phi * state[0]

        singular.terminal = True  # type: ignore[attr-defined]
        dates, pieces, state = [setting.horizon], [], np.zeros(2)
        for end, start in pairwise(setting._breaks[::-1]):
            solved = solve_ivp(
                slopes,
                (end, start),
                state,
                method="DOP853",
                args=(end,),
                events=singular,
                dense_output=True,
                rtol=1e-10,
                atol=1e-12,
            )
            if solved.status:
                raise ValueError(
                    f"weight {self.weight:g} and payout_rate {self.payout_rate:g} cut spending too "
                    f"slowly for any portfolio to rule out ruin over more than "
                    f"{setting.horizon - solved.t[-1]:.0f} years; lower one of them"
                )
            dates += list(solved.sol.ts[1:])
            pieces += solved.sol.interpolants
            state = solved.y[:, -1]
        return OdeSolution(dates, pieces)


def linear_reserve_factor(
    setting: PensionSetting,
    t: ArrayLike,
    weight: float | Callable[[Array], ArrayLike],
    reserve_share: float,
) -> Values:
    r"""Remark 1: the solution of (30) when the payout rate keeps :math:`\varphi\eta = k_\eta`.

    .. math:: \eta(t) = (1-k_\eta)\int_t^T e^{-\int_t^s ((1+v+\lambda^*)(1-k_\eta) - \omega)}ds

    ``reserve_share`` is :math:`k_\eta`. ``weight`` is :math:`\omega`: a number, or a smooth
    function of an array of dates.
    """
    times = checked_setting(setting)._times(t)
    free = 1 - checked_reserve_share(reserve_share)

    def weights(dates: Array) -> Array:
        values = weight(dates) if callable(weight) else _checks.number("weight", weight)
        return _checks.numbers("weight", values, 0, 1) * np.ones_like(dates)

    weight_to_come = setting._remaining(np.zeros_like, weights)

    def exponent(dates: Array) -> Array:
        gross = (1 + setting.rate) * dates + setting._total_credit(dates)
        return free * gross + weight_to_come(dates)

    return _checks.result(free * setting._remaining(exponent)(times))


def checked_reserve_share(value: float) -> float:
    """The constant of Remark 1. At 1, the portfolio (31) would divide by zero."""
    return _checks.number("reserve_share", value, 0, 0.99)
