"""The Euler scheme for the wealth equation (6), one date at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecycle import _checks
from lifecycle._checks import Array
from lifecycle.pension._setting import PensionSetting
from lifecycle.pension._strategy import AccountState, PensionStrategy

MAX_PATHS = 5_000_000
MAX_DRAWS = 1_000_000_000
MAX_STEPS_PER_YEAR = 1_000
# Sums of squares over all paths must stay finite.
_LARGEST_WEALTH = 1e140
# A fixed share beyond this, and beyond this multiple of Merton's, is a percentage typed by mistake.
_LARGEST_FIXED_SHARE = 10


class Date(NamedTuple):
    """All paths at one date. ``emptied`` lists those that run out before the next date."""

    wealth: Array
    consumption: Array
    risky_share: Array
    emptied: NDArray[np.intp]
    shortfall: Array


@dataclass(frozen=True)
class Market:
    """The dates of a simulation and the random numbers between them."""

    time: Array
    paths: int
    seed: int
    given: Array | None = None

    def shocks(self) -> Iterator[Array]:
        """Standard normal draws for each step, in a buffer that the caller may overwrite."""
        generator, row = np.random.default_rng(self.seed), np.empty(self.paths)
        for step in range(self.time.size - 1):
            if self.given is None:
                generator.standard_normal(out=row)
            else:
                row[:] = self.given[step]
            yield row


def market(
    setting: PensionSetting,
    paths: int,
    seed: int,
    steps_per_year: int,
    shocks: ArrayLike | None = None,
) -> Market:
    """Check the size of a simulation before anything is allocated."""
    per_year = _checks.count("steps_per_year", steps_per_year, 1, MAX_STEPS_PER_YEAR)
    # The last step takes up any odd fraction, so that whole years stay on the grid.
    steps = round(setting.horizon * per_year)
    time = np.append(np.arange(steps) / per_year, setting.horizon)
    given = None
    if shocks is not None:
        given = _checks.numbers("shocks", shocks)
        if given.ndim not in (1, 2) or len(given) != steps or not given.size:
            raise ValueError(
                f"shocks must have shape ({steps},) or ({steps}, paths), a row for each step, "
                f"got {given.shape}"
            )
        paths = given.size // steps
    paths = _checks.count("paths", paths, 1, MAX_PATHS)
    if paths * steps > MAX_DRAWS:
        raise ValueError(
            f"paths must be at most {MAX_DRAWS // steps:,} for {steps:,} steps, got {paths:,}; "
            "or lower steps_per_year"
        )
    return Market(time, paths, _checks.seed(seed), given)


def _decision(strategy: PensionStrategy, state: AccountState) -> tuple[Array, Array]:
    decided = strategy.decide(state)
    try:
        if not isinstance(decided, tuple | list):
            raise TypeError
        parts = [np.asarray(part) for part in decided]
        if any(part.dtype.kind not in "biuf" for part in parts):
            raise TypeError
        consumption, share = (
            np.broadcast_to(part.astype(float, copy=False), state.wealth.shape) for part in parts
        )
    except (TypeError, ValueError):
        raise ValueError(
            f"{type(strategy).__name__}.decide must return consumption and a risky share, each a "
            f"number or an array of shape {state.wealth.shape}, got {decided!r:.60}"
        ) from None
    limit = _LARGEST_FIXED_SHARE * max(1, abs(strategy.setting.merton_share))
    if not parts[1].ndim and abs(share[0]) > limit:
        raise ValueError(
            f"the risky share from {type(strategy).__name__}.decide at t = {state.t:g} must be a "
            f"fraction, at most {limit:g} in size (write 0.6 for 60%), got {share[0]:g}"
        )
    return consumption, share


def _explain_failure(strategy: PensionStrategy, t: float, consumption: Array, share: Array) -> None:
    origin = f"from {type(strategy).__name__}.decide at t = {t:g}"
    _checks.numbers(f"consumption {origin}", consumption, 0)
    _checks.numbers(f"the risky share {origin}", share)
    raise ValueError(
        f"horizon must be at most {t:g} for {type(strategy).__name__} in this setting, since "
        f"wealth then overflows; got {strategy.setting.horizon:g}"
    )


def dates(strategy: PensionStrategy, market: Market) -> Iterator[Date]:
    """Every date but the last. Read each one's arrays before asking for the next."""
    setting, time = strategy.setting, market.time
    wealth = np.full(market.paths, setting.wealth)
    paid = wealth / setting._a1(0)
    empty = np.zeros(market.paths, dtype=bool)
    any_empty, elapsed = False, 0.0
    memory: dict[str, Any] = {}
    steps = zip(time.tolist(), np.diff(time), setting._credit(time), market.shocks(), strict=False)
    for t, step, credit, growth in steps:
        # An empty account is shown to the strategy as a full one, so no rule divides by zero.
        shown = np.where(empty, setting.wealth, wealth) if any_empty else wealth
        shown.flags.writeable = paid.flags.writeable = False
        paid, share = _decision(strategy, AccountState(t, elapsed, shown, paid, memory))
        consumption = paid
        if any_empty:
            consumption, share = np.where(empty, 0, paid), np.where(empty, 0, share)

        with np.errstate(over="ignore", invalid="ignore"):
            growth *= setting.volatility * np.sqrt(step)
            growth += (setting.stock_return - setting.rate) * step
            growth *= share
            growth += 1 + (setting.rate + credit) * step
            growth *= wealth
            after = consumption * -step
            after += growth
        lowest, highest = after.min(), after.max()
        if not (consumption.min() >= 0 and lowest > -_LARGEST_WEALTH and highest < _LARGEST_WEALTH):
            _explain_failure(strategy, t, consumption, share)

        emptied, shortfall = np.empty(0, np.intp), np.empty(0)
        last = t == time[-2]
        if lowest <= 0 or last:
            # The last benefit is whatever is left, so only a market loss can then empty an account.
            left = growth if last else after
            emptied = np.flatnonzero((left <= 0) & ~empty)
            shortfall = -left[emptied]
        if emptied.size or last:
            everything = np.maximum(growth, 0) / step
            consumption = everything if last else np.minimum(consumption, everything)
            after[emptied], empty[emptied], any_empty = 0, True, True
        yield Date(wealth, consumption, share, emptied, shortfall)
        wealth, elapsed = after, float(step)
