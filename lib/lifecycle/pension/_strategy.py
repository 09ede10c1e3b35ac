"""What the simulator asks of a strategy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from lifecycle._checks import Array
from lifecycle.pension._setting import PensionSetting, checked_setting


@dataclass(frozen=True)
class AccountState:
    """What a strategy knows at date ``t``, with one element per path in each array.

    ``elapsed`` is the years since the last decision, which is 0 at the start. ``last_consumption``
    is the yearly rate paid since then; at the start it is the market-rate annuity's first benefit.
    ``memory`` is a dictionary in which a strategy can keep anything from one date to the next.
    """

    t: float
    elapsed: float
    wealth: Array
    last_consumption: Array
    memory: dict[str, Any]


@dataclass(frozen=True)
class PensionStrategy(ABC):
    """A rule for spending and investing. To write your own, define `decide`.

    For example::

        class FourPercent(PensionStrategy):
            def decide(self, state):
                return 0.04 * self.setting.wealth, 0.6

        simulate(FourPercent(PensionSetting())).ruin_probability
    """

    setting: PensionSetting

    def __post_init__(self) -> None:
        checked_setting(self.setting)

    @abstractmethod
    def decide(self, state: AccountState) -> tuple[ArrayLike, ArrayLike]:
        """Consumption per year and the share of wealth in the stock, until the next date.

        Each is one number, or an array with one number per path. What is returned for a path
        whose account is already empty is ignored. A share given as one number may be at most 10
        in size, or ten times Merton's if that is more, so that 60 typed for 60% is caught.
        """


def checked_strategy(strategy: object) -> PensionStrategy:
    """The argument, if it is a strategy."""
    if not isinstance(strategy, PensionStrategy):
        raise ValueError(
            "strategy must be a PensionStrategy, such as ClassicalStrategy(PensionSetting()), "
            f"got {strategy!r:.60}"
        )
    checked_setting(getattr(strategy, "setting", None))
    return strategy
