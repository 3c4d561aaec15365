"""From the controls of "Your own model" to a model, and to its solution."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.core.solution import Solution
from dpteach.errors import collecting_warnings
from dpteach.methods import METHODS
from dpteach.results import History, Result, unchecked
from dpteach_widgets.charts.policies import Policies, choice, growth, value
from dpteach_widgets.parts import common
from dpteach_widgets.parts.uploads import chain_of

USUAL_LEVEL = 2  # of effort
LEVELS = {"dpnlp": 3, "simulation": 1, "endogenous grid": 3}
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
        saved = c if self.model.discrete else self.model.F(self.k, theta[:, None]).value - c
        return Policies(self.solution, self.k, c, saved)

    def panels(self) -> list[Figure]:
        """What `plot` draws."""
        p = self.policies
        return [choice(p), value(p) if self.model.discrete else growth(p)]


def _shocks(given: dict[str, Any]) -> dp.MarkovChain | None:
    if given["chain"]:
        return chain_of(given["chain"])
    if given["shocks"] == "levels":
        return common.redrawn(
            np.linspace(given["theta_low"], given["theta_high"], given["levels"]), given["keep"]
        )
    return dp.MarkovChain.rouwenhorst(3, 0.9, given["sigma"]) if given["sigma"] else None


def build(given: dict[str, Any]) -> Any:
    shared: dict[str, Any] = {"beta": given["beta"], "shocks": _shocks(given)}
    shared["parameters"] = {name[2:]: x for name, x in given.items() if name.startswith("p_")}
    bounds = "range" if given["kind"] == "reward" else given["bounds"]
    low, high = given["limit" if bounds == "limit" else "low"], given["high"]
    if bounds != "auto" and low >= high:
        raise dp.InputError(f"Highest state is {high:g}, but it must be above {low:g}.")
    with collecting_warnings():  # the model's notices, which `run` shows
        if given["kind"] == "reward":
            count = int((high - low) / given["spacing"] + 1e-9) + 1
            if not 2 <= count <= MOST_STATES:
                raise dp.InputError(
                    f"That makes {count:,} states, but this lab takes 2 to {MOST_STATES}. Change "
                    "Spacing, or Highest state."
                )
            states = low + given["spacing"] * np.arange(count)
            return dp.CustomModel(reward=given["reward"], states=states, **shared)
        return dp.CustomGrowth(
            utility=given["utility"],
            resources=given["resources"],
            least_capital=low if bounds == "limit" else None,
            capital_range=None if bounds == "auto" else (low, high),
            **shared,
        )


def run(**given: Any) -> Iterator[Solved]:
    model = build(given)
    if given["finite"]:
        steps = _dates(model, given["T"])
    elif model.discrete:
        steps = iter([_shown(dp.solve_grid.quietly(model, search=given["search"]))])
    else:
        steps = iter([_by_method(model, given["method"])])
    for solved in steps:
        if solved.converged and model.notices:
            doubts = [*model.notices, *[solved.message] * solved.caveat]
            solved = replace(solved, caveat=True, message=" ".join(doubts))
        yield solved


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


def _dates(model: Any, T: int) -> Iterator[Solved]:
    points = None
    if not model.discrete and model.concave_utility:
        points = (
            int(np.clip(BACKWARD_STATES // ((T + 1) * len(model.chain.values)), 200, 20_000)) + 1
        )
    return map(_shown, dp.solve_backward.steps(model, T=T, points=points))


def _grid(model: Any, as_answer: bool) -> tuple[str, Solution]:
    if model.interior or not model.concave_utility:
        return METHODS["grid"].solve_at(model, USUAL_LEVEL + (as_answer and model.concave_utility))
    points = None if as_answer else CHECK_POINTS
    solution = unchecked(dp.solve_grid, model, points=points, search="monotone")
    return f"{len(solution.grid):,} points", solution


def _by_method(model: Any, method: str) -> Solved:
    k, name = _across(model.domain()), METHODS[method].title
    resolution, solution = _grid(model, method == "grid")
    check = replace(_shown(solution), k=k, check=_curves(solution, k), iterations=1)
    if objection := model.objections().get(method):
        message = f"{name} cannot be trusted here: {objection}. The curves are from grid search."
        return replace(check, converged=False, caveat=False, message=message)
    if method != "grid":
        resolution, solution = METHODS[method].solve_at(model, LEVELS.get(method, USUAL_LEVEL))
    chosen, solution = _curves(solution, k), solution.checked()
    fine = solution.converged and not solution.caveat
    return replace(
        check,
        converged=solution.converged,
        caveat=solution.caveat,
        message=f"Solved by {name}, {resolution}." if fine else solution.message,
        solution=solution if method == "endogenous grid" else check.solution,
        chosen=chosen,
    )
