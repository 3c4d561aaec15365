"""Value iteration for the growth model."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.core.growth import GrowthModel
from dpteach.errors import InputError
from dpteach.gridsearch import bellman
from dpteach.gridsearch.result import GridResult, GridRule
from dpteach.gridsearch.updates import expected, howard_steps, largest_change
from dpteach.results import RUNNING, History, count, solver, unchecked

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
        chain = model.chain
        checks.size("points × shocks", grid.size * chain.values.size, 5_000_000)
        self.discounted = model.beta * chain.transition
        self.modulus = float(self.discounted.sum(axis=1).max())
        if self.modulus >= 1:
            raise InputError(f"beta times a transition row's sum is {self.modulus:g}, not below 1.")

        p = model.primitives.p
        self.cash = model.F(grid, chain.values[:, None]).value
        self.lowest = np.searchsorted(grid, model.undepreciated * grid * (1 - 1e-14))
        spare = np.nan_to_num(self.cash - grid[self.lowest] - p.least_consumption)
        if spare.min() <= 0:
            s, i = np.unravel_index(spare.argmin(), spare.shape)
            raise InputError(
                f"At k = {grid[i]:.4g} and θ = {chain.values[s]:.4g} no choice on the grid leaves "
                f"enough to eat: the least allowed is {grid[self.lowest[i]]:.4g}, and resources "
                f"are {self.cash[s, i]:.4g}. Move the grid, or give it more points."
            )
        if search != "brute" and not model.concave_utility:
            raise InputError(f"search = {search!r}, but utility is not concave: use 'brute'.")
        self.maximise = bellman.Maximiser(model.primitives, grid, search, memory, self.lowest)

    def values(self, name: str, value: Any) -> np.ndarray:
        value = checks.array(name, value)
        if value.shape not in ((), self.grid.shape, self.cash.shape):
            raise InputError(f"{name} has shape {value.shape}, but must have {self.cash.shape}.")
        return np.broadcast_to(value, self.cash.shape).copy()


class BellmanStep(NamedTuple):
    """T V and the k′ that attains it, each [shock, point]."""

    value: np.ndarray
    policy: np.ndarray


def bellman_operator(model: GrowthModel, grid: Any, value: Any) -> BellmanStep:
    """One step of value iteration.

    (T V)(k, θ) = max over k′ in `grid` of u(F(k, θ) − k′) + β E V(k′, θ′). The maximum is exact
    whatever the shape of V.

    Parameters
    ----------
    model : Growth or CustomGrowth
        The economy.
    grid : array_like
        Increasing levels of capital: both the states and the choices.
    value : float or array_like
        V[shock, point], or one row or one number for all.

    Returns
    -------
    BellmanStep
        `value`, which is T V, and `policy`, the best k′.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.bellman_operator(dp.Growth(), [0.1, 0.2, 0.3], 0.0).policy
    array([[0.1, 0.1, 0.1]])
    """
    checks.instance("model", model, GrowthModel)
    problem = _Problem(model, grid, "monotone" if model.concave_utility else "brute", None)
    future = expected(problem.discounted, problem.values("value", value))
    new, policy = problem.maximise(problem.cash, future)
    problem.maximise.verify(problem.cash, future, new, policy)
    return BellmanStep(new + model.primitives.p.constant, problem.grid[policy])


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
    """Value iteration on a grid, with rapid grid search (He and Zhang, 2013).

    Repeat V(k, θ) ← max over k′ on the grid of u(F(k, θ) − k′) + β E V(k′, θ′).

    Parameters
    ----------
    model : Growth or CustomGrowth
        It need not be concave.
    grid : array_like, optional
        Increasing levels of capital: both the states and the choices.
    points : int, optional
        Without `grid`, the number of even points across `model.domain()`; by default 500.
    search : {"rapid", "bracketing", "monotone", "brute"}
        The last iteration is verified without assuming a single peak, so all four give brute
        force's answer.
    memory : bool, optional
        Whether a search remembers points between rounds; by default only "rapid" does.
    howard : int
        Steps with the policy held fixed after each search.
    start : {"zero", "stay", "coarse"} or array_like
        The first V: zero, the value of consuming the same for ever, or the solution on a thinner
        grid.
    tol : float, optional
        Stop when β/(1−β) max|TV − V|, which bounds the error in V, is below this. The default is
        the value of 1e-7 of consumption for ever.
    max_iter : int
        The most iterations.

    Returns
    -------
    GridResult
        A solution, with its `grid`, `value` and `policy`.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.solve_grid(dp.Growth(), points=200, search="monotone", howard=50).converged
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
    value = _first_guess(model, problem, start, search)
    cash, maximise = problem.cash, problem.maximise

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
            message = _message(n, converged, stuck, careful, reach * change) + model.chain_note
            final = np.nan_to_num(new) if stuck else new.view()
            yield GridResult(
                converged=converged,
                caveat=bool(edge),
                iterations=n,
                message=message + edge if finished else RUNNING,
                history=History(COLUMNS, history[:n]),
                rule=GridRule(model, problem.grid, problem.lowest, choices, final),
                grid=problem.grid.view(),
                value=final + model.constant_value,
                evaluations=maximise.evaluations,
                infeasible=maximise.infeasible,
                error_bound=reach * max(change, 1e-15 * float(abs(new).max())),
                _solve=solve_grid,
            )
        if finished:
            return
        value = new
        if howard:
            u = new - np.array([row[j] for row, j in zip(future, choices, strict=True)])
            value = new.copy()
            howard_steps(problem.discounted, model.beta, choices, u, value, howard)


def _usual_tolerance(model: GrowthModel, problem: _Problem) -> float:
    cash = problem.cash[len(problem.cash) // 2]
    c = (cash - problem.grid).max()
    if not c > model.primitives.p.least_consumption:
        c = (cash - problem.grid[problem.lowest]).max()
    return 1e-7 * float(abs(model.u(c).slope) * c) / (1 - model.beta)


def _first_guess(model: GrowthModel, problem: _Problem, start: Any, search: str) -> np.ndarray:
    if not isinstance(start, str):
        return problem.values("start", start) - model.constant_value
    checks.choice("start", start, STARTS)
    grid, cash = problem.grid, problem.cash
    if start == "zero":
        return np.zeros(cash.shape)
    if start == "coarse" and len(grid) >= 4000:
        from scipy.interpolate import CubicSpline

        thin = grid[np.linspace(0, len(grid) - 1, len(grid) // 16).astype(int)]
        rough = unchecked(solve_grid, model, grid=thin, search=search, howard=30, start="coarse")
        if rough.converged:
            return np.ascontiguousarray(CubicSpline(thin, rough.rule.V, axis=1)(grid))
    most = cash - grid[problem.lowest]
    least = model.primitives.p.least_consumption
    return model.u(np.maximum(cash - grid, least + 0.01 * (most - least))).value / (1 - model.beta)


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
