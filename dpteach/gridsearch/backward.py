"""Backward induction: the last date first."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np

from dpteach import checks
from dpteach.core.accuracy import Accuracy, Measurement, relative_errors
from dpteach.core.discrete import DiscreteModel
from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.errors import InputError
from dpteach.frames import Columns
from dpteach.gridsearch.problem import Problem
from dpteach.gridsearch.result import GridRule
from dpteach.gridsearch.saving import Saving, crowded_grid, extended
from dpteach.gridsearch.table import Table
from dpteach.gridsearch.terminal import on_the_grid
from dpteach.messages import advise, lowering, more_points
from dpteach.numerics.interpolation import by_row
from dpteach.results import RUNNING, History, count, immutable, rounded_up, solver

MOST_STATES = 10_000_000  # dates × shocks × points
USUAL_STATES, USUAL_POINTS = 2_000_000, (500, 20_000)
PLANS = 200  # along which accuracy is measured
MOST_BRUTE_FORCE = 10**10  # evaluations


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
        some = np.union1d(np.arange(0, len(grid), 2), [len(grid) - 1, self.rule.lowest[0]])
        rough = _saving(model, grid[some])
        steps = _induction(rough, np.ascontiguousarray(self._terminal[:, some]), len(self._rules))
        others = [choices for _, choices in steps][::-1]

        low, high = self.domain
        point = np.searchsorted(grid, low + (high - low) * np.linspace(0.2, 0.8, PLANS))
        if rough.spare[:, 0].min() > 0:  # one can live without capital, and many do
            point[::4] = 0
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
        if excess > 100:
            return " No grid can follow c so close to zero." + advise(lowering("T"))
        return advise(more_points(rounded_up(len(self.grid) * excess)))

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


@solver
def solve_backward(
    watched: bool,
    model: GrowthModel | DiscreteModel,
    *,
    T: int,
    terminal: Any = 0.0,
    grid: Any = None,
    points: int | None = None,
) -> Iterator[BackwardResult]:
    """Backward induction over the dates 0 to T.

    V_t(k, θ) = max over k′ on the grid of reward + β E V_{t+1}(k′, θ′), from V_{T+1} = `terminal`
    down to V_0. `.steps` yields a result for each date, from T down.

    Parameters
    ----------
    model : Growth, CustomGrowth or CustomModel
        It need not be concave. Without a `least_capital`, k′ cannot be negative.
    T : int
        The last date with a choice, up to 10,000. So there are T + 1 choices.
    terminal : float, array_like, str or callable
        The value of what is left after date T: a number; V[shock, point], or one row for all
        shocks; or a formula or a function of the state, which may also name `theta` and the model's
        parameters. It may be −∞, such as for dying in debt.
    grid : array_like, optional
        Increasing levels of capital: both the states and the choices.
    points : int, optional
        Without `grid`, the number of points up to the top of `model.domain()`. They crowd towards
        the least capital allowed, where plans end. By default there are up to 20,001.

    Returns
    -------
    BackwardResult
        With its `grid`, `value[t, shock, point]` and `policy[t, shock, point]`.

    Examples
    --------
    >>> import dpteach as dp
    >>> cake = dp.CustomGrowth(utility="ln c", resources="k", beta=0.5, capital_range=(0, 7))
    >>> dp.solve_backward(cake, T=2).simulate(7).c.round(2)
    array([4., 2., 1.])
    """
    checks.instance("model", model, GrowthModel, DiscreteModel)
    T, shocks = checks.integer("T", T, 0, 10_000), len(model.chain.values)
    if (points is not None) + (grid is not None) + model.discrete > 1:
        raise InputError("Give grid or points, but not both. A CustomModel takes neither.")
    if isinstance(model, DiscreteModel):
        shown = len(model.states)
        _check_size(T, shocks, shown, brute=True)
        problem: Problem = Table(model, "brute", None)
    else:
        check = partial(_check_size, T, shocks, brute=not model.concave_utility)
        if grid is None:
            grid, shown = _usual_grid(model, T, points, terminal, check)
        else:
            grid = checks.array("grid", grid, 1)
            shown = len(grid)
            check(shown)
        problem = _saving(model, grid)
    last = on_the_grid(problem, terminal)

    values, rules = np.empty((T + 1, shocks, shown)), []
    constant, history = 0.0, np.empty((T + 1, 2))
    for n, (value, choices) in enumerate(_induction(problem, last, T + 1), 1):
        t, constant = T + 1 - n, model.beta * constant + (1 - model.beta) * model.constant_value
        values[t], history[n - 1] = (
            problem.reported(value, constant)[:, :shown],
            (t, problem.tally.evaluations),
        )
        rules.append(GridRule(model, problem.grid, problem.lowest, choices, value))
        if watched or t == 0:
            plan = rules[::-1]
            message, caveat = (RUNNING, False) if t else _verdict(problem, plan, shown)
            yield BackwardResult(
                converged=t == 0,
                caveat=caveat,
                iterations=n,
                message=message,
                history=History(("date", "evaluations"), history[:n]),
                rule=rules[-1],
                grid=problem.grid[:shown],
                value=values[t:],
                date=t,
                T=T,
                _rules=plan,
                _terminal=last,
            )


def _induction(problem: Problem, value: np.ndarray, dates: int) -> Iterator[tuple[np.ndarray, ...]]:
    """V and the best choices of each date, from the last."""
    for _ in range(dates):
        value, choices = problem.step(value)
        yield value, choices


def _floor(model: GrowthModel) -> float:
    return model.limit if model.limit > -np.inf else 0.0


def _saving(model: GrowthModel, grid: np.ndarray) -> Saving:
    return Saving(model, grid, "auto", None, _floor(model))


def _check_size(T: int, shocks: int, points: int, brute: bool) -> None:
    checks.size("(T + 1) × shocks × points", (T + 1) * shocks * points, MOST_STATES)
    if brute:
        work = (T + 1) * shocks * points**2
        checks.size("(T + 1) × shocks × points², for brute force,", work, MOST_BRUTE_FORCE)


def _usual_grid(
    model: GrowthModel, T: int, points: int | None, terminal: Any, check: Callable[[int], None]
) -> tuple[np.ndarray, int]:
    """A grid, and how many of its points cover the model's range. If a plan from that range would
    reach the top, more points lie beyond it, so that no such plan meets an edge."""
    low, high = model.domain()
    low, states = min(low, _floor(model)), (T + 1) * len(model.chain.values)
    if points is None:
        points = int(np.clip(round(USUAL_STATES / states, -2), *USUAL_POINTS))
        points = (points if model.concave_utility else USUAL_POINTS[0]) + 1
    points = checks.integer("points", points, 2, 1_000_000)
    check(points)
    grid = crowded_grid(model, low, high, points)
    if not (callable(terminal) or np.isscalar(terminal)):  # it is known on this grid alone
        return grid, points

    thin = crowded_grid(model, low, high, 400 if model.concave_utility else 100)
    for widths in (1.0, 2.0, 8.0, 100.0, 1e4):
        probe = _saving(model, extended(thin, widths, 2 * len(thin)))
        plan = [choices for _, choices in _induction(probe, on_the_grid(probe, terminal), T + 1)]
        reached = _highest(plan[::-1], len(thin))
        if reached < len(probe.grid) - 3:
            break
    room = min(2 * points, MOST_STATES // states - points)
    widths = 1.25 * (probe.grid[reached] - low) / (high - low) if widths > 1 else 1.0
    return extended(grid, max(widths, 1.0), room), points


def _highest(plan: Sequence[np.ndarray], points: int) -> int:
    """The highest point that is ever chosen, by plans that start on the first `points`."""
    highest, top = 0, points - 1
    for choices in plan:
        chosen = int(choices[:, : top + 1].max())
        highest, top = max(highest, chosen), max(chosen, points - 1)
    return highest


def _verdict(problem: Problem, rules: Sequence[GridRule], shown: int) -> tuple[str, bool]:
    hopeless = rules[0].V[:, :shown] == -np.inf
    if hopeless.all():
        raise InputError(
            f"No plan lasts from date 0 to T = {len(rules) - 1}: from every state, each ends in a "
            "choice that is not allowed, or in a terminal value of −∞."
        )
    message = f"Solved {count(len(rules), 'date')}, from the last.{problem.model.chain_note}"
    if hopeless.any():
        message += f" From {hopeless.sum():,} of {hopeless.size:,} states no plan lasts: V is −∞."
    plan = [np.where(-np.inf < rule.V, rule.choices, -1) for rule in rules]
    if problem.model.discrete:
        note = next(filter(None, (problem.edge(rule.choices) for rule in rules)), "")
    else:
        lowest = min(choices.min(where=choices >= 0, initial=shown) for choices in plan)
        note = problem.edge(np.array([lowest, _highest(plan, shown)]), for_ever=False)
    return message + note, bool(note)
