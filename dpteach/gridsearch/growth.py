"""Value iteration for the growth model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.gridsearch import bellman
from dpteach.gridsearch.updates import expected, howard_steps, largest_change
from dpteach.models.growth import GrowthModel
from dpteach.results import RUNNING, History, Result, count, solver

STARTS = ("zero", "stay", "coarse")
COLUMNS = ("change", "error_bound", "evaluations")


class _Problem:
    """A model on a grid."""

    def __init__(self, model: GrowthModel, grid: Any, search: str, memory: bool | None) -> None:
        self.grid = grid = checks.array("grid", grid, 1)
        if len(grid) < 2 or (np.diff(grid) <= 0).any():
            raise InputError("grid must hold at least two points, in increasing order.")
        if grid[0] <= 0:
            raise InputError(
                f"grid starts at {grid[0]:g}, where nothing is produced and so nothing can be "
                "eaten. Start it above zero."
            )
        chain = model._chain
        checks.size("points × shocks", grid.size * chain.values.size, 5_000_000)
        self.discounted = model.beta * chain.transition
        self.modulus = float(self.discounted.sum(axis=1).max())
        if self.modulus >= 1:
            raise InputError(f"beta times a transition row's sum is {self.modulus:g}, not below 1.")

        p = model._primitives.p
        self.cash = model._F(grid, chain.values[:, None])[0]
        self.lowest = np.searchsorted(grid, model._undepreciated * grid * (1 - 1e-14))
        spare = np.nan_to_num(self.cash - grid[self.lowest] - p.least_consumption)
        if spare.min() <= 0:
            s, i = np.unravel_index(spare.argmin(), spare.shape)
            raise InputError(
                f"At k = {grid[i]:.4g} and θ = {chain.values[s]:.4g} no choice on the grid leaves "
                f"enough to eat: the least allowed is {grid[self.lowest[i]]:.4g}, and resources "
                f"are {self.cash[s, i]:.4g}. Move the grid, or give it more points."
            )
        if search != "brute" and not model._concave_utility:
            raise InputError(f"search = {search!r}, but utility is not concave: use 'brute'.")
        self.maximise = bellman.Maximiser(model._primitives, grid, search, memory, self.lowest)

    def values(self, name: str, value: Any) -> np.ndarray:
        value = checks.array(name, value)
        if value.shape not in ((), self.grid.shape, self.cash.shape):
            raise InputError(f"{name} has shape {value.shape}, but must have {self.cash.shape}.")
        return np.broadcast_to(value, self.cash.shape).copy()


class BellmanStep(NamedTuple):
    value: np.ndarray
    policy: np.ndarray


def bellman_operator(model: GrowthModel, grid: Any, value: Any) -> BellmanStep:
    """(T V)(k, θ) = max over k′ in `grid` of u(F(k, θ) − k′) + β E V(k′, θ′), and that k′.

    `value` is V[shock, point]. The maximum is exact whatever its shape.

    >>> from dpteach import Growth
    >>> bellman_operator(Growth(), [0.1, 0.2, 0.3], 0.0).policy
    array([[0.1, 0.1, 0.1]])
    """
    checks.instance("model", model, GrowthModel)
    problem = _Problem(model, grid, "monotone" if model._concave_utility else "brute", None)
    future = expected(problem.discounted, problem.values("value", value))
    new, policy = problem.maximise(problem.cash, future)
    problem.maximise.verify(problem.cash, future, new, policy)
    return BellmanStep(new, problem.grid[policy])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GridResult(Result):
    """`value[shock, point]` and `policy[shock, point]`, tomorrow's capital, on `grid`.

    `value` is within `error_bound` of the exact solution on this grid. `evaluations` counts the
    search's evaluations of feasible choices, and `infeasible` its visits to the others.
    """

    model: GrowthModel
    grid: np.ndarray
    value: np.ndarray
    evaluations: int
    infeasible: int
    error_bound: float
    _choices: np.ndarray
    _lowest: np.ndarray

    @property
    def policy(self) -> np.ndarray:
        policy = self.grid[self._choices]
        policy.flags.writeable = False
        return policy

    @property
    def theta(self) -> np.ndarray:
        return self.model._chain.values

    def consumption(self, k: Any, shock: int = 0) -> np.ndarray:
        """With tomorrow's capital interpolated between grid points."""
        shock, k = checks.integer("shock", shock, 0, len(self.theta) - 1), checks.positive("k", k)
        checks.within("k", k, self.grid[0], self.grid[-1])
        saved = np.interp(k, self.grid, self.grid[self._choices[shock]])
        return self.model._F(k, self.theta[shock])[0] - saved

    def objective(self, point: int, shock: int = 0) -> np.ndarray:
        """u + β E V at one state, for every choice: what `trace_search` takes."""
        shock = checks.integer("shock", shock, 0, len(self.theta) - 1)
        point = checks.integer("point", point, 0, len(self.grid) - 1)
        row = self.model._u(self.model._F(self.grid[point], self.theta[shock])[0] - self.grid)[0]
        row[: self._lowest[point]] = -np.inf
        return row + self.model.beta * self.model._chain.transition[shock] @ self.value

    def summary(self) -> dict[str, str]:
        return {
            "grid": f"{len(self.grid):,} points on [{self.grid[0]:.4g}, {self.grid[-1]:.4g}]",
            "evaluations": f"{self.evaluations:,}",
            "error bound": f"{self.error_bound:.1e}",
        }


@solver
def solve_grid(
    watched: bool,
    model: GrowthModel,
    *,
    grid: Any = None,
    points: int | None = None,
    search: str = "rapid",
    memory: bool | None = None,
    howard: int = 0,
    start: Any = "zero",
    tol: float | None = None,
    max_iter: int = 100_000,
) -> Iterator[GridResult]:
    """Iterate V ← T V on `grid`, or on `points` (500) even points across `model.domain()`.

    search   "brute", "bracketing", "rapid" or "monotone". The last iteration is verified without
             assuming a single peak, so all four give brute force's answer.
    memory   whether a search remembers points between rounds; by default only "rapid" does.
    howard   steps with the policy held fixed after each search.
    start    "zero"; "stay", the value of consuming the same for ever; "coarse", the solution on
             a thinner grid; or an array.
    tol      stop when β/(1−β) max|TV − V|, which bounds the error in V, is below this. The
             default is the value of 1e-7 of consumption for ever.

    >>> from dpteach import Growth
    >>> solve_grid(Growth(), points=200, search="monotone", howard=50).converged
    True
    """
    checks.instance("model", model, GrowthModel)
    if grid is None:
        n = checks.integer("points", 500 if points is None else points, 2, 1_000_000)
        grid = np.linspace(*model.domain(), n)
    elif points is not None:
        raise InputError("Give grid or points, but not both.")
    problem = _Problem(model, grid, search, memory)
    howard = checks.integer("howard", howard, 0, 10_000)
    max_iter = checks.integer("max_iter", max_iter, 1, 1_000_000)
    tol = _usual_tolerance(model, problem) if tol is None else checks.number("tol", tol, 0)
    value, cash, maximise = (
        _first_guess(model, problem, start, search),
        problem.cash,
        problem.maximise,
    )

    history, reach = np.empty((max_iter, 3)), problem.modulus / (1 - problem.modulus)
    careful, record, record_at = False, math.inf, 0
    for n in range(1, max_iter + 1):
        future = expected(problem.discounted, value)
        new, choices = maximise(cash, future)
        change = largest_change(new, value)
        if change < record:
            record, record_at = change, n
        careful |= n - record_at > 20  # a search that misses can go round in circles
        if (careful or reach * change <= tol) and maximise.verify(cash, future, new, choices):
            change = largest_change(new, value)
            careful |= reach * change > tol
        history[n - 1] = change, reach * change, maximise.evaluations

        converged = reach * change <= tol
        stuck = change == math.inf or n - record_at > 200 + 5 * reach
        finished = converged or stuck or n == max_iter
        if watched or finished:
            edge = _edge(problem, choices) if converged else ""
            message = _message(n, converged, stuck, careful, reach * change) + model._chain_note
            yield GridResult(
                converged=converged,
                caveat=bool(edge),
                iterations=n,
                message=message + edge if finished else RUNNING,
                history=History(COLUMNS, history[:n]),
                model=model,
                grid=problem.grid.view(),
                value=np.nan_to_num(new) if stuck else new.view(),
                evaluations=maximise.evaluations,
                infeasible=maximise.infeasible,
                error_bound=reach * max(change, 1e-15 * float(abs(new).max())),
                _choices=choices.view(),
                _lowest=problem.lowest.view(),
            )
        if finished:
            return
        value = new
        if howard:
            u, value = (
                new - np.array([row[j] for row, j in zip(future, choices, strict=True)]),
                new.copy(),
            )
            howard_steps(problem.discounted, model.beta, choices, u, value, howard)


def _usual_tolerance(model: GrowthModel, problem: _Problem) -> float:
    cash = problem.cash[len(problem.cash) // 2]
    c = (cash - problem.grid).max()
    if not c > model._primitives.p.least_consumption:
        c = (cash - problem.grid[problem.lowest]).max()
    return 1e-7 * float(abs(model._u(c)[1]) * c) / (1 - model.beta)


def _first_guess(model: GrowthModel, problem: _Problem, start: Any, search: str) -> np.ndarray:
    if not isinstance(start, str):
        return problem.values("start", start)
    checks.choice("start", start, STARTS)
    grid, cash = problem.grid, problem.cash
    if start == "zero":
        return np.zeros(cash.shape)
    if start == "coarse" and len(grid) >= 4000:
        from scipy.interpolate import CubicSpline

        thin = grid[np.linspace(0, len(grid) - 1, len(grid) // 16).astype(int)]
        rough = solve_grid.quietly(model, grid=thin, search=search, howard=30, start="coarse")
        if rough.converged:
            return np.ascontiguousarray(CubicSpline(thin, rough.value, axis=1)(grid))
    most = cash - grid[problem.lowest]
    least = model._primitives.p.least_consumption
    return model._u(np.maximum(cash - grid, least + 0.01 * (most - least)))[0] / (1 - model.beta)


def _message(n: int, converged: bool, stuck: bool, careful: bool, bound: float) -> str:
    steps = count(n, "iteration")
    if converged and careful:
        return (
            f"Converged in {steps}. V was not concave, so the search alone missed the optimum at "
            "some states; every maximum was verified from then on."
        )
    if converged:
        return f"Converged in {steps}."
    if bound == math.inf:
        return "The value function overflowed. Raise the grid's lowest point, or lower gamma."
    if stuck:
        return (
            f"After {steps} rounding error keeps the error bound at {bound:.1e}. Raise tol, or "
            "the grid's lowest point."
        )
    return (
        f"Reached max_iter: V may be off by {bound:.1e} after {steps}, each of which shrinks the "
        "error only by the factor β. Raise max_iter, or use Howard steps."
    )


def _edge(problem: _Problem, choices: np.ndarray) -> str:
    touched = {"lower": choices.min() == 0, "upper": choices.max() == len(problem.grid) - 1}
    sides = " and ".join(side for side, touches in touched.items() if touches)
    if not sides:
        return ""
    return (
        f" But the policy touches the {sides} edge of the grid, so this solves a different "
        "problem from the model's. Widen the grid, or give it more points."
    )
