"""Find the optimal path by shooting backwards from the horizon.

A trial path ends with zero wealth and obeys the Euler equation, at k or k-hat as the sign of its
wealth requires. Traced back to today it needs some starting wealth, and the more it consumes, the
more it needs. So one root search would do, but for one thing: where a path just touches zero in a
stretch at which she could rest, the wealth needed jumps. If today's wealth falls inside such a
jump, the optimum does rest there. Everything after the touch is then settled, and the search
begins again for the time at which she arrives. Each round settles at least one stretch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import asinh, copysign, exp, inf, log

from scipy.optimize import brentq

from lifecycle.consumption._problem import (
    BORROWING,
    HAND_TO_MOUTH,
    LARGEST_LOG,
    SAVING,
    TIE,
    Arc,
    Problem,
    Stretch,
)

_PRECISION = {"xtol": 1e-14, "rtol": 1e-15, "maxiter": 500}
# Relative errors that do not matter: in today's wealth, and between consumption and income.
_BALANCED, _FLAT = 1e-10, 3e-7


@dataclass
class Trial:
    """A path traced back in time, with its arcs in that order.

    ``gaps`` says by how much wealth clears zero in each stretch that the path could touch, and
    lastly by how much it exceeds today's wealth. ``closest`` is the arc and time of each approach.
    """

    aim: float
    arcs: list[Arc] = field(default_factory=list)
    gaps: list[float] = field(default_factory=list)
    closest: list[tuple[Arc, float]] = field(default_factory=list)

    def clears(self, index: int = -1) -> bool:
        return self.gaps[index] >= 0


class Search:
    """One round: the paths that have zero wealth at ``end``, ordered by one number, their aim.

    If she can rest from ``floor`` to ``end``, an aim of s or -s up to that length means arriving
    at ``floor + s``, from savings or from debt. Any excess is log(c / income) on arrival.
    """

    def __init__(self, problem: Problem, stretches: list[Stretch], end: float) -> None:
        self.problem, self.end, self.floor = problem, end, end
        self.stretches = [stretch for stretch in stretches if stretch.start < end]
        income = self.stretches[-1].log_income(end)
        for stretch in reversed(self.stretches):
            if stretch.kind != "rest" or abs(stretch.log_income(self.floor) - income) > TIE:
                break
            self.floor, income = stretch.start, stretch.log_income(stretch.start)
        self._touchable = [
            stretch
            for stretch in self.stretches
            if stretch.kind in ("rest", "wall") and stretch.start < self.floor
        ]
        self._last_crossing: dict[tuple[float, int], float] = {}
        self._scale = max(abs(problem.wealth), *(exp(each.income_level) for each in stretches))

    def _excess(self, t: float, arc: Arc) -> float:
        """log(c / income), which is monotone along an arc."""
        return float(self.problem.log_consumption(arc, t) - arc.stretch.log_income(t))

    def _switched(self, arc: Arc, t: float) -> Arc:
        """The arc on the other side that ends at ``t`` with no wealth and the same consumption."""
        other = arc._replace(end=t, side=-arc.side, level=0.0, end_wealth=0.0)
        log_consumption = self.problem.log_consumption
        return other._replace(level=float(log_consumption(arc, t) - log_consumption(other, t)))

    def _approach(self, arc: Arc) -> tuple[float, float] | None:
        """The span over which discounted wealth, traced back, moves towards zero."""
        early, late = (arc.side * self._excess(t, arc) < 0 for t in (arc.start, arc.end))
        if early == late:
            return (arc.start, arc.end) if early else None
        turn = brentq(self._excess, arc.start, arc.end, (arc,), **_PRECISION)
        return (arc.start, turn) if early else (turn, arc.end)

    def _crossing(self, arc: Arc, early: float, late: float) -> float:
        """Where wealth is zero: Newton's method, bisecting whenever that would be no progress."""
        problem, key = self.problem, (arc.stretch.start, arc.side)
        # Successive trials cross at nearly the same time.
        t, step = self._last_crossing.get(key, early), late - early
        if not early < t < late:
            t = (early + late) / 2
        while abs(step) > 1e-11:
            wealth = problem.wealth_at(t, arc)
            early, late = (t, late) if arc.side * wealth < 0 else (early, t)
            spending = exp(min(problem.log_consumption(arc, t), LARGEST_LOG))
            slope = exp(arc.stretch.log_income(t)) - spending
            newton = -wealth / slope if slope else inf
            useful = early <= t + newton <= late and abs(newton) < abs(step) / 2
            step = newton if useful else (early + late) / 2 - t
            t += step
        self._last_crossing[key] = t
        return t

    def _cross_without_income(self, arc: Arc, trial: Trial) -> tuple[Arc, float]:
        """`_cross_stretch` for a debt that is run up before her first income.

        If she is very unlikely to live to that income, her spending and the debt can both underflow
        at the time when she starts to borrow. So this compares their logarithms.
        """
        problem = self.problem

        def surplus(t: float) -> float:
            if t == arc.end:
                return -LARGEST_LOG
            spending = problem.log_consumption(arc, t)
            cost = problem.wealth_at(t, arc._replace(level=arc.level - spending, end_wealth=0.0))
            interest = problem.accumulated(problem.accounts[BORROWING].interest, t, arc.end - t)
            return float(spending + log(cost) + interest - log(-arc.end_wealth))

        if surplus(arc.start) > 0:
            crossing = brentq(surplus, arc.start, arc.end, **_PRECISION)
            trial.arcs.append(arc._replace(start=crossing))
            arc = self._switched(arc, crossing)
        return arc, problem.wealth_at(arc.start, arc)

    def _cross_stretch(self, arc: Arc, trial: Trial) -> tuple[Arc, float]:
        """Trace a stretch back from its last arc. Returns its first arc and the wealth there."""
        problem, kind = self.problem, arc.stretch.kind
        if kind == "none" and arc.side == BORROWING and arc.end_wealth < 0:
            return self._cross_without_income(arc, trial)
        if problem.may_borrow and not arc.end_wealth and arc.side * self._excess(arc.end, arc) < 0:
            arc = self._switched(arc, arc.end)
        # Wealth changes sign at most twice in a stretch, and once where she could rest.
        for _ in range(1 if kind in ("rest", "wall") else 2 * problem.may_borrow):
            span = self._approach(arc)
            closest = span[0] if span else arc.end
            lowest = problem.wealth_at(closest, arc) if span else arc.end_wealth
            if kind in ("rest", "wall"):
                trial.gaps.append(asinh(lowest / self._scale) or arc.side * 1e-300)
                trial.closest.append((arc, closest))
            if span and arc.side * lowest < 0 and problem.may_borrow:
                crossing = self._crossing(arc, *span)
                trial.arcs.append(arc._replace(start=crossing))
                arc = self._switched(arc, crossing)
            elif closest == arc.start:
                return arc, lowest
            else:
                break
        return arc, problem.wealth_at(arc.start, arc)

    def resting(self, since: float) -> Iterator[Arc]:
        """Hand-to-mouth arcs from ``end`` back to ``since``."""
        for stretch in reversed(self.stretches):
            start, end = max(stretch.start, since), min(stretch.end, self.end)
            if start < end:
                yield Arc(start, end, HAND_TO_MOUTH, 0.0, 0.0, stretch)

    def trace(self, aim: float) -> Trial:
        """Follow one path back to today."""
        problem = self.problem
        arrival = min(self.floor + abs(aim), self.end)
        excess = copysign(max(abs(aim) - (self.end - self.floor), 0), aim)
        trial = Trial(aim, list(self.resting(arrival)))
        # At the floor, the stretch that begins there sets consumption, not the one that ends there.
        last = [s for s in self.stretches if s.start <= arrival and s.kind != "wall"][-1]
        side = BORROWING if aim < 0 and problem.may_borrow and last.kind != "none" else SAVING
        arc, wealth = Arc(arrival, arrival, side, 0.0, 0.0, last), 0.0
        level = log(self._scale) if last.kind == "none" else -self._excess(arrival, arc)
        arc = arc._replace(level=level + excess)
        for stretch in reversed(self.stretches):
            if stretch.start >= arrival:
                continue
            end = min(stretch.end, arrival)
            arc = Arc(stretch.start, end, arc.side, arc.level, wealth, stretch)
            if stretch.start >= self.floor:
                wealth = problem.wealth_at(arc.start, arc)
            else:
                arc, wealth = self._cross_stretch(arc, trial)
            trial.arcs.append(arc)
            if not problem.may_borrow and trial.gaps and not trial.clears():
                # The path has needed debt, so it consumes too little whatever came before.
                trial.gaps += [-inf] * (len(self._touchable) + 1 - len(trial.gaps))
                return trial
        trial.gaps.append(asinh((wealth - problem.wealth) / self._scale))
        return trial

    def _bracket(self, first: Trial) -> tuple[Trial, Trial]:
        """A path that needs less than today's wealth and one that needs at least as much."""
        near, direction, length = first, -1 if first.clears() else 1, self.end - self.floor
        for excess in [0] * (length > 0) + [4.0**power for power in range(40)]:
            far = self.trace(direction * (length + excess))
            if far.clears() != near.clears():
                return (far, near) if near.clears() else (near, far)
            near = far
        raise ValueError(f"wealth of {self.problem.wealth:g} leaves too little to plan with")

    def run(self) -> tuple[list[Arc], float]:
        """The arcs that this round settles, latest first, and the time at which they begin."""
        first = self.trace(0.0)
        can_rest = self.floor < self.end
        if can_rest and not self.problem.may_borrow and first.clears():
            return list(self.resting(self.floor)), self.floor
        if first.gaps[-1] == 0:
            return first.arcs, 0.0
        low, high = self._bracket(first)
        for index in range(len(low.gaps) - 1):
            if low.clears(index) == high.clears(index):
                continue
            below, above = _narrow(self.trace, index, low, high)
            if below.clears():
                high = below
            elif not above.clears():
                low = above
            else:
                low, high = below, above
                if touched := self._touch(index, below, above):
                    return _settled(*touched)
        neighbours = _narrow(self.trace, -1, low, high)
        best = min(neighbours, key=lambda trial: abs(trial.gaps[-1]))
        if abs(best.gaps[-1]) > _BALANCED and (touched := self._flat_crossing(neighbours)):
            return _settled(*touched)
        return best.arcs, 0.0

    def _flat_crossing(self, trials: list[Trial]) -> tuple[Trial, float] | None:
        """The latest time at which one of these paths crosses zero while spending its income.

        Where income grows at k or k-hat, the last digit of the aim can move such a crossing by
        days, so that no aim balances the budget. She might as well rest there.
        """
        crossings = [
            (trial, arc.start)
            for trial in trials
            for arc in trial.arcs
            if arc.stretch.kind == "rest"
            and arc.stretch.start < arc.start < self.floor
            and abs(self._excess(arc.start, arc)) < _FLAT
        ]
        return max(crossings, key=lambda crossing: crossing[1], default=None)

    def _touch(self, index: int, below: Trial, above: Trial) -> tuple[Trial, float] | None:
        """Which of two neighbouring paths leaves a rest, and when; None if they only cross zero."""
        saving = above.closest[index][0].side == SAVING
        grazing, crossing = (above, below) if saving else (below, above)
        arc, closest = grazing.closest[index]
        if arc.stretch.kind != "wall" and abs(self._excess(arc.end, arc)) > TIE:
            return (grazing, closest) if closest > arc.start else None
        if arc.stretch.kind == "wall" or abs(arc.end_wealth) < TIE * self._scale:
            return grazing, arc.end
        # Income grows at k, and mortality credits compound a vanishing sum into real wealth.
        arc, closest = crossing.closest[index]
        if not self.problem.may_borrow:
            return crossing, self._crossing(arc, closest, arc.end)
        # Wealth is all but zero for years, so a second search could find a different crossing.
        return crossing, next(each.start for each in crossing.arcs if each.stretch == arc.stretch)


def _settled(trial: Trial, touch: float) -> tuple[list[Arc], float]:
    """What `Search.run` returns for a path that is optimal from ``touch`` onwards."""
    later = [arc for arc in trial.arcs if arc.end > touch]
    return [arc._replace(start=max(arc.start, touch)) for arc in later], touch


def _narrow(trace: Callable[[float], Trial], index: int, *ends: Trial) -> list[Trial]:
    """Two neighbouring paths, in order of aim, between which one gap changes sign."""
    known = {trial.aim: trial for trial in ends}
    latest = {trial.clears(index): trial for trial in ends}

    def gap(aim: float) -> float:
        trial = known.get(aim) or trace(aim)
        latest[trial.clears(index)] = trial
        # An exact zero would stop the search before it had closed in from both sides.
        return max(trial.gaps[index], -1e3) or 1e-300

    brentq(gap, *known, **_PRECISION)
    return sorted(latest.values(), key=lambda trial: trial.aim)


def solve(problem: Problem) -> list[Arc]:
    """The optimal path as arcs in order of time."""
    stretches, arcs, end = problem.stretches(), [], problem.horizon
    while end > 0:
        search = Search(problem, stretches, end)
        penniless = not problem.wealth and all(each.kind == "none" for each in search.stretches)
        if penniless and not problem.may_borrow:
            # No wage, no savings and no credit: she has nothing until her pension begins.
            settled, end = list(search.resting(0.0)), 0.0
        else:
            settled, end = search.run()
        arcs += settled
    return [arc for arc in reversed(arcs) if arc.start < arc.end]
