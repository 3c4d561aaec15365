"""From the controls of "Your own model" to a model, and to its solution."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.core.solution import Solution
from dpteach.messages import joined
from dpteach.methods import METHODS
from dpteach.results import History, Result, unchecked
from dpteach_widgets.charts.policies import Policies, choice, growth, value
from dpteach_widgets.frame.computation import Computation

DRAWN, CHECK_POINTS, BACKWARD_STATES, MOST_STATES = 300, 4001, 500_000, 301


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solved(Result):
    """For a growth model, c[shock, point] on `k`: by the `chosen` method if it may be used, and by
    grid search. For any other, `chosen` is None and `check` is the choice x′."""

    model: Any
    solution: Any
    k: np.ndarray
    chosen: np.ndarray | None
    check: np.ndarray

    @property
    def policies(self) -> Policies:
        c, theta = self.check if self.chosen is None else self.chosen, self.model.chain.values
        saved = c if self.model.discrete else self.model.implied_saving(self.k, theta[:, None], c)
        return Policies(self.solution, self.k, c, saved)

    def panels(self) -> list[Figure]:
        """What `plot` draws."""
        p = self.policies
        return [choice(p), value(p) if self.model.discrete else growth(p)]


def solve(
    *,
    kind: str,
    utility: str,
    resources: str,
    reward: str,
    method: str,
    search: str,
    bounds: str,
    limit: float,
    low: float,
    high: float,
    spacing: float,
    finite: bool,
    T: int,
    ending: str,
    beta: float,
    shocks: str,
    sigma: float,
    theta_low: float,
    theta_high: float,
    levels: int,
    keep: float,
    chain: str,
    **sliders: Any,
) -> Iterable[Any]:
    if chain:
        process = dp.read_markov_chain(chain.encode(), log=False)
    elif shocks == "levels":
        theta = np.linspace(theta_low, theta_high, levels)
        process = dp.MarkovChain(theta, keep * np.eye(levels) + (1 - keep) / levels)
    elif sigma:
        process = dp.MarkovChain.rouwenhorst(3, rho=0.9, sigma=sigma)
    else:
        process = None

    parameters = _parameters(sliders)
    if kind == "reward":
        count = _count_states(low, high, spacing)
        states = low + spacing * np.arange(count)
        model: Any = dp.CustomModel(
            reward=reward, states=states, parameters=parameters, beta=beta, shocks=process
        )
    else:
        least_capital, capital_range = _ends(bounds, limit, low, high)
        model = dp.CustomGrowth(
            utility=utility,
            resources=resources,
            parameters=parameters,
            beta=beta,
            shocks=process,
            least_capital=least_capital,
            capital_range=capital_range,
        )

    if finite:
        points = _points_for_dates(model, T)
        terminal = "0 if k >= 0" if ending == "repay" and kind == "growth" else 0.0
        return dp.solve_backward.steps(model, T=T, points=points, terminal=terminal)
    if kind == "reward":
        return [dp.solve_grid(model, search=search)]
    if method in model.objections():
        # The chosen method cannot be trusted on this model: print(model) says why.
        options = _grid_options(model, as_answer=False)
        return [dp.solve_grid(model, **options)]
    if method == "grid":
        options = _grid_options(model, as_answer=True)
        return [dp.solve_grid(model, **options)]
    if method == "dpnlp":
        return [dp.solve_dpnlp(model, degree=16, tol=1e-4)]
    if method == "simulation":
        return [dp.solve_simulation(model, degree=3, T=1000)]
    if method == "endogenous grid":
        return [dp.solve_endogenous_grid(model, points=540)]
    return [dp.compare(model, methods=[method], effort=3)]


def _parameters(sliders: dict[str, float]) -> dict[str, float]:
    return {name[2:]: value for name, value in sliders.items() if name.startswith("p_")}


def _require_order(low: float, high: float) -> None:
    if low >= high:
        raise dp.InputError(f"Highest state is {high:g}, but it must be above {low:g}.")


def _count_states(low: float, high: float, spacing: float) -> int:
    _require_order(low, high)
    count = int((high - low) / spacing + 1e-9) + 1
    if not 2 <= count <= MOST_STATES:
        raise dp.InputError(
            f"That makes {count:,} states, but this lab takes 2 to {MOST_STATES}. Change "
            "Spacing, or Highest state."
        )
    return count


def _ends(
    bounds: str, limit: float, low: float, high: float
) -> tuple[float | None, tuple[float, float] | None]:
    """`least_capital` and `capital_range`."""
    if bounds == "auto":
        return None, None
    low = limit if bounds == "limit" else low
    _require_order(low, high)
    return limit if bounds == "limit" else None, (low, high)


def _points_for_dates(model: Any, T: int) -> int | None:
    if model.discrete or not model.concave_utility:
        return None
    points = BACKWARD_STATES // ((T + 1) * len(model.chain.values))
    return int(np.clip(points, 200, 20_000)) + 1


def _grid_options(model: Any, as_answer: bool) -> dict[str, Any]:
    """A grid that only checks another method may be coarser."""
    quickly = {"howard": 30, "start": "coarse"}
    if not model.concave_utility:
        return {"points": 200, "search": "brute", **quickly}
    if model.interior:
        return {"points": 3200 if as_answer else 800, "search": "monotone", **quickly}
    return {"points": None if as_answer else CHECK_POINTS, "search": "monotone"}


def present(results: Iterable[Any], method: str, finite: bool) -> Iterator[Solved]:
    for result in results:
        model = result.model
        solved = _shown(result) if finite or model.discrete else _beside_a_grid(result, method)
        if solved.converged and model.notices:
            doubts = [*model.notices, solved.message] if solved.caveat else model.notices
            solved = replace(solved, caveat=True, message=joined(doubts))
        yield solved


run = Computation(solve, present)


def _across(ends: tuple[float, float]) -> np.ndarray:
    return np.linspace(*ends, DRAWN)


def _curves(solution: Solution, k: np.ndarray) -> np.ndarray:
    return Policies.of(solution, k).c


def _shown(solution: Any) -> Solved:
    model = solution.model
    k = solution.grid if model.discrete else _across(solution.domain)
    return Solved(
        converged=solution.converged,
        caveat=solution.caveat,
        iterations=solution.iterations,
        message=solution.message,
        history=History(),
        model=model,
        solution=solution,
        k=k,
        chosen=None,
        check=solution.rule.table if model.discrete else _curves(solution, k),
    )


def _resolution(solution: Any) -> str:
    if hasattr(solution, "grid"):
        return f"{len(solution.grid):,} points"
    periods = f", T = {len(solution.c):,}" if hasattr(solution, "at_bound") else ""
    return f"degree {solution.degree}{periods}"


def _beside_a_grid(result: Any, method: str) -> Solved:
    """The chosen method's curves, and those of grid search."""
    model, name = result.model, METHODS[method].title
    k, objection = _across(model.domain()), model.objections().get(method)
    grid = result
    if method != "grid" and not objection:
        grid = unchecked(dp.solve_grid, model, **_grid_options(model, as_answer=False))
    check = replace(_shown(grid), k=k, check=_curves(grid, k), iterations=1)
    if objection:
        message = f"{name} cannot be trusted here: " + objection
        message += ". The curves are from grid search."
        return replace(check, converged=False, caveat=False, message=message)

    if not hasattr(result, "trials"):
        solution, resolution = result, _resolution(result)
    elif result.trials:
        solution, resolution = result.trials[-1].solution, result.trials[-1].resolution
    else:
        raise dp.InputError(result.refusals[method])
    clean = solution.converged and not solution.caveat
    return replace(
        check,
        converged=solution.converged,
        caveat=solution.caveat,
        message=f"Solved by {name}, {resolution}." if clean else solution.message,
        solution=solution if hasattr(solution, "grid") else grid,
        chosen=_curves(solution, k),
    )
