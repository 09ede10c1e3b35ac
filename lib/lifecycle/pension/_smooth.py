"""The two designs of a smooth pension: section 5 of the paper."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lifecycle import _checks
from lifecycle._checks import Array, Values
from lifecycle._shapes import broadcast
from lifecycle.pension._hybrid import checked_reserve_share, cushioned_share, smoothed
from lifecycle.pension._integrals import RemainingValue
from lifecycle.pension._strategy import AccountState, PensionStrategy


@dataclass(frozen=True)
class SmoothPension(PensionStrategy):
    """The benefit rule that both approaches share; (56) to (60)."""

    smoothing_rate: float = 0.1
    habit_weight: float = 0.2

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.rate("smoothing_rate", self.smoothing_rate)
        _checks.number("habit_weight", self.habit_weight, 0, 2)

    def smoothing_annuity(self, t: ArrayLike = 0) -> Values:
        r""":math:`a_w(t) = \int_t^T e^{-\int_t^s (r_w + \tilde\lambda)}ds`; (59)."""
        return _checks.result(self._aw(self.setting._times(t)))

    def weight(self, t: ArrayLike) -> Values:
        r"""The weight :math:`\omega = \alpha a_w/(1 + \alpha a_w)` on last year's benefit; (58).

        It is 0 at :math:`t = 0`, when there is no last year.
        """
        return _checks.result(self._weight(self.setting._times(t)))

    def payout_rate(self, t: ArrayLike) -> Values:
        r""":math:`y = 1/a_1(t)`; (57)."""
        return _checks.result(1 / self.setting._a1(self.setting._times(t, before_end=True)))

    def reserve_factor(self, t: ArrayLike = 0) -> Values:
        """The years of the current benefit that the portfolio rule sets aside."""
        return _checks.result(self._reserve(self.setting._times(t)))

    def risky_share(self, t: ArrayLike, wealth: ArrayLike, consumption: ArrayLike) -> Values:
        """The share of wealth in the stock; (62) or (63). A negative share is a short sale."""
        held = _checks.numbers("wealth", wealth, 0, above=True)
        spent = _checks.numbers("consumption", consumption, 0)
        times = self.setting._times(t)
        broadcast(t=times, wealth=held, consumption=spent)
        return _checks.result(cushioned_share(self._multiple, self._reserve(times), held, spent))

    def decide(self, state: AccountState) -> tuple[ArrayLike, ArrayLike]:
        t = np.asarray(state.t)
        benefit = smoothed(state, float(self._weight(t)), state.wealth / self.setting._a1(t))
        return benefit, cushioned_share(self._multiple, self._reserve(t), state.wealth, benefit)

    @cached_property
    def _aw(self) -> RemainingValue:
        return self.setting._annuity_at(self.smoothing_rate)

    def _weight(self, t: Array) -> Array:
        past = self.habit_weight * self._aw(t) * (t > 0)
        return past / (1 + past)

    @property
    def _multiple(self) -> float:
        return self.setting.merton_share

    def _reserve(self, t: Array) -> Array:
        return self._aw(t)


@dataclass(frozen=True)
class FirstApproach(SmoothPension):
    r"""A smoothed market-rate annuity with a portfolio shaped like the hybrid strategy's.

    The benefit is :math:`c_t = \omega c_{t-1} + (1-\omega)F_t/a_1(t)`; (60). ``smoothing_rate`` is
    :math:`r_w`: the lower it is, the more is smoothed. ``habit_weight`` is :math:`\alpha` and
    ``reserve_share`` is :math:`k_\eta`. The risky share is Merton's times

    .. math:: \frac{F - \eta c}{(1 - k_\eta)F}, \qquad \eta = k_\eta a_1 (1 + \alpha a_w),

    with :math:`\eta = k_\eta a_1` at :math:`t = 0`. The paper's (61) and (62) leave out
    :math:`\alpha`, against its own (57) and (58); ``as_printed=True`` follows them.
    """

    reserve_share: float = 0.2
    as_printed: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        checked_reserve_share(self.reserve_share)
        _checks.choice("as_printed", self.as_printed, (False, True))

    @property
    def _multiple(self) -> float:
        return self.setting.merton_share / (1 - self.reserve_share)

    def _reserve(self, t: Array) -> Array:
        alpha = 1 if self.as_printed else self.habit_weight
        return self.reserve_share * self.setting._a1(t) * (1 + alpha * self._aw(t) * (t > 0))


@dataclass(frozen=True)
class SecondApproach(SmoothPension):
    r"""The benefit rule of `FirstApproach` with a portfolio shaped like the habit strategy's.

    The risky share is Merton's times :math:`(F - a_w c)/F`; (63). It starts below zero if
    ``smoothing_rate``, :math:`r_w`, is below the setting's adjusted rate.
    """
