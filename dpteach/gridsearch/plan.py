"""The result of backward induction: a policy for each date."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from dpteach import checks
from dpteach.core.accuracy import Accuracy, Measurement, relative_errors
from dpteach.core.solution import Solution
from dpteach.frames import Columns
from dpteach.gridsearch import advice
from dpteach.gridsearch.induction import (
    MOST_BRUTE_FORCE,
    MOST_STATES,
    induction,
    saving_problem,
)
from dpteach.gridsearch.result import GridRule
from dpteach.numerics.interpolation import by_row
from dpteach.results import immutable

PLANS = 200  # along which accuracy is measured


@immutable
class BackwardResult(Solution):
    """The best plan for the dates from `date` to `T`. Its methods answer for `date`.

    Attributes
    ----------
    grid : ndarray
        The levels of capital, or a `CustomModel`'s states.
    value : ndarray
        V[t, shock, point]: the value of the dates from t to T. It is −∞ where no plan is possible.
    policy : ndarray
        Tomorrow's capital [t, shock, point], which is NaN there.
    date : int
        The date of their first row: 0, unless this came from `.steps` or from `at`.
    """

    rule: GridRule
    grid: np.ndarray
    value: np.ndarray
    date: int
    T: int
    _rules: Sequence[GridRule]
    _terminal: np.ndarray
    _spacing: str = "crowded"  # or "given", as the argument `grid`
    promise: ClassVar[float] = 1e-2
    where_promised: ClassVar[str] = "at some dates and states"

    @cached_property
    def policy(self) -> np.ndarray:
        """Tomorrow's capital, [t, shock, point]."""
        policy = np.array([rule.table[:, : len(self.grid)] for rule in self._rules])
        policy.flags.writeable = False
        return policy

    @property
    def theta(self) -> np.ndarray:
        """The value of each shock."""
        return self.model.chain.values

    @property
    def domain(self) -> tuple[float, float]:
        """The range of capital that the solution covers."""
        return float(self.grid[0]), float(self.grid[-1])

    def at(self, t: int) -> Self:
        """The rest of the plan, from a later date.

        Parameters
        ----------
        t : int
            From `date` to `T`.

        Returns
        -------
        BackwardResult
            So `result.at(5).consumption(k, shock=0)` is consumption at date 5.
        """
        later = checks.integer("t", t, self.date, self.T) - self.date
        rules = self._rules[later:]
        return replace(self, date=int(t), rule=rules[0], value=self.value[later:], _rules=rules)

    def states(self, k: Any, shock: Any, theta: Any, name: str = "k") -> Any:
        checks.within(name, checks.array(name, k), *self.domain)
        return super().states(k, shock, theta, name)

    @property
    def only_positive(self) -> bool:
        return False

    def rules(self, T: int | None) -> Sequence[GridRule]:
        left = self.T - self.date
        return self._rules[: checks.integer("T", left if T is None else T, 0, left) + 1]

    @cached_property
    @np.errstate(all="ignore")
    def _measured(self) -> Measurement:
        """Along random plans, against the solution on every other point."""
        model, grid, rng = self.model, self.rule.grid, np.random.default_rng(0)
        special = np.flatnonzero(np.isin(grid, [*model.breakpoints, 0.0]))
        some = np.union1d(
            np.arange(0, len(grid), 2), [len(grid) - 1, self.rule.lowest[0], *special]
        )
        rough = saving_problem(model, grid[some])
        steps = induction(rough, np.ascontiguousarray(self._terminal[:, some]), len(self._rules))
        others = [choices for _, choices in steps][::-1]

        low, high = self.domain
        point = np.searchsorted(grid, low + (high - low) * np.linspace(0.2, 0.8, PLANS))
        if rough.spare[:, 0].min() > 0:  # one can live without capital, and many do
            point[::4] = 0
        places = [k for k in model.landmarks if low < k < high] if model.policy_may_jump else []
        if places:  # every basin gets its plans, however small a part of the range it is
            near = np.resize(places, PLANS // 4) * rng.uniform(0.7, 1.3, PLANS // 4)
            point[1::4] = np.searchsorted(grid, near.clip(low, high))
        shock = rng.integers(len(self.theta), size=PLANS)
        possible = self.rule.V[shock, point] > -np.inf
        point, shock, errors = point[possible], shock[possible], [np.zeros(1)]
        first = (grid[point, None], shock)
        sums = model.chain.transition.cumsum(axis=1)
        steps_at = np.gradient(grid)
        for rule, other in zip(self._rules, others, strict=True):
            chosen, cash = rule.choices[shock, point], model.F(grid[point], self.theta[shock]).value
            c = cash - grid[chosen]
            error = relative_errors(
                c, cash - by_row(rough.grid, rough.grid[other], shock, grid[point])
            )
            # Two grids may agree by chance, but neither can be finer than half of its step.
            free = (chosen > rule.lowest[point]) & (c > 0)
            error = np.maximum(error, np.where(free, steps_at[chosen] / 2 / c, 0))
            errors.append(
                np.where((c <= rough.extension.top) & (rough.extension.slope > 0), 1.0, error)
            )
            point, shock = chosen, (rng.random((len(shock), 1)) > sums[shock, :-1]).sum(axis=1)
        worst = np.sort(np.concatenate(errors))[::-1]
        worst = worst[len(worst) // 100 :] if model.policy_may_jump else worst
        usual = float(worst[len(worst) // 1000])
        return Measurement(usual, usual, *first)

    def accuracy(self) -> Accuracy:
        """Estimate the error in c along plans that start in the middle 60% of the range, or from
        its lower end if one can live there.

        Returns
        -------
        Accuracy
            `policy_error`, from a second solve on half of the points. `euler_error` is NaN.
        """
        return Accuracy(0.0 if self.model.discrete else self._measured.usual, math.nan)

    def remedy(self, excess: float) -> str:
        if self.caveat:
            return ""
        states = (self.T + 1) * len(self.theta)
        most = min(
            advice.MOST_POINTS, MOST_STATES // states * len(self.grid) // len(self.rule.grid)
        )
        if not self.model.concave_utility:
            most = min(most, advice.MOST_FOR_BRUTE_FORCE, math.isqrt(MOST_BRUTE_FORCE // states))
        points = len(self.grid)
        return advice.for_backward_induction(
            self.model, self.T, points, points * excess, most, self._spacing
        )

    @property
    def range_argument(self) -> str:
        return advice.range_argument(self.model, self._spacing)

    def summary(self) -> dict[str, str]:
        return {
            "dates": f"{self.date} to {self.T}",
            "grid": "{:,} points on [{:.4g}, {:.4g}]".format(len(self.grid), *self.domain),
        } | self.estimate()

    @property
    def where_measured(self) -> str:
        return "along typical plans"

    def frame_columns(self) -> Columns:
        dates = np.arange(self.date, self.T + 1)[:, None, None]
        return {"t": dates, **self.columns_on_grid(self.grid, self.policy), "value": self.value}

    def measures(self) -> dict[str, float]:
        return {"policy_error": self.accuracy().policy_error}
