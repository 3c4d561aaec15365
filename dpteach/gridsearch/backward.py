"""Backward induction: the last date first."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.discrete import DiscreteModel
from dpteach.core.growth import GrowthModel
from dpteach.errors import InputError
from dpteach.gridsearch import advice, beyond
from dpteach.gridsearch.induction import (
    MOST_BRUTE_FORCE,
    MOST_STATES,
    check_size,
    floor_of,
    induction,
    saving_problem,
)
from dpteach.gridsearch.plan import BackwardResult
from dpteach.gridsearch.problem import Problem
from dpteach.gridsearch.result import GridRule
from dpteach.gridsearch.saving import crowded_grid, extended, through_breakpoints
from dpteach.gridsearch.table import Table
from dpteach.gridsearch.terminal import on_the_grid
from dpteach.messages import Cause, advise, caveat_on, setting, widening
from dpteach.results import RUNNING, History, count, solver

USUAL_STATES, USUAL_POINTS = 2_000_000, (500, 20_000)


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
    spacing = "crowded" if grid is None else "given"
    if isinstance(model, DiscreteModel):
        shown = len(model.states)
        check_size(T, shocks, shown, brute=True)
        problem: Problem = Table(model, "brute", None)
    else:
        check = partial(check_size, T, shocks, brute=not model.concave_utility)
        if grid is None:
            grid, shown = _usual_grid(model, T, points, terminal, check)
        else:
            grid = checks.array("grid", grid, 1)
            shown = len(grid)
            check(shown)
        problem = saving_problem(model, grid)
    problem.is_given = spacing == "given"
    last = on_the_grid(problem, terminal)

    values, rules = np.empty((T + 1, shocks, shown)), []
    constant, history = 0.0, np.empty((T + 1, 2))
    for n, (value, choices) in enumerate(induction(problem, last, T + 1), 1):
        t, constant = T + 1 - n, model.beta * constant + model.constant_reward
        values[t], history[n - 1] = (
            problem.reported(value, constant)[:, :shown],
            (t, problem.tally.evaluations),
        )
        rules.append(GridRule(model, problem.grid, problem.lowest, choices, value))
        if watched or t == 0:
            plan = rules[::-1]
            message, caveat = (RUNNING, False) if t else _verdict(problem, plan, shown)
            if t == 0 and isinstance(model, GrowthModel):
                doubts = _debt(last, plan[-1])
                if not caveat and model.policy_may_jump:
                    doubts += _better_place(problem, T, terminal, shown, spacing)
                message, caveat = message + doubts, caveat or bool(doubts)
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
                _spacing=spacing,
            )


def _usual_grid(
    model: GrowthModel, T: int, points: int | None, terminal: Any, check: Callable[[int], None]
) -> tuple[np.ndarray, int]:
    """A grid, and how many of its points cover the model's range. If a plan from that range would
    reach the top, more points lie beyond it, so that no such plan meets an edge."""
    low, high = model.domain()
    low, states = min(low, floor_of(model)), (T + 1) * len(model.chain.values)
    if points is None:
        points = int(np.clip(round(USUAL_STATES / states, -2), *USUAL_POINTS))
        points = (points if model.concave_utility else USUAL_POINTS[0]) + 1
    points = checks.integer("points", points, 2, advice.MOST_POINTS)
    check(points)
    grid = through_breakpoints(model, crowded_grid(model, low, high, points), 0.0)  # no debt
    if not (callable(terminal) or np.isscalar(terminal)):  # it is known on this grid alone
        return grid, points

    thin = crowded_grid(model, low, high, 400 if model.concave_utility else 100)
    far = _farther_range(model, T, terminal, low, high) if model.policy_may_jump else None
    least = (far[1] - low) / (high - low) if far else 1.0
    for widths in least * np.array([1.0, 2.0, 8.0, 100.0, 1e4]):
        probe = saving_problem(
            model, through_breakpoints(model, extended(thin, widths, 2 * len(thin)))
        )
        plan = [choices for _, choices in induction(probe, on_the_grid(probe, terminal), T + 1)]
        reached = _highest(plan[::-1], len(thin))
        if reached < len(probe.grid) - 3:
            break
    room = min(2 * points, MOST_STATES // states - points)
    widths = 1.25 * (probe.grid[reached] - low) / (high - low) if widths > 1 else 1.0
    if not model.concave_utility:
        room = min(room, max(math.isqrt(MOST_BRUTE_FORCE // states) - points, 0))
    return through_breakpoints(model, extended(grid, max(widths, 1.0), room)), points


def _farther_range(
    model: GrowthModel, T: int, terminal: Any, low: float, high: float
) -> tuple[float, float] | None:
    """The range that plans from this one need, if a better place to go lies beyond it."""
    if not (callable(terminal) or np.isscalar(terminal)):
        return None
    with suppress(InputError):  # resources may be undefined out there
        probe = saving_problem(model, beyond.wider_grid(model, low, high, floor_of(model)))
        steps = induction(probe, on_the_grid(probe, terminal), T + 1)
        plan = [np.where(value > -np.inf, choices, -1) for value, choices in steps]
        return beyond.reach(probe.grid, plan[::-1], low, high)
    return None


def _better_place(problem: Problem, T: int, terminal: Any, shown: int, spacing: str) -> str:
    """A caveat. A grid of our own choosing already goes as far as its plans do."""
    low, high = float(problem.grid[0]), float(problem.grid[shown - 1])
    needed = _farther_range(problem.model, T, terminal, low, high) if spacing == "given" else None
    if needed is None:
        return ""
    wider = widening("grid", needed, down=needed[0] < low - 0.01 * abs(low), up=needed[1] > high)
    return beyond.caveat(needed, (low, high), wider)


def _debt(terminal: np.ndarray, last: GridRule) -> str:
    """A caveat, if debts cost nothing after the last date, and so are run up before it."""
    owed = -np.nanmin(last.table, initial=0.0)
    if not owed > 0 or (terminal != terminal[:, -1:]).any():
        return ""
    finding = (
        f" But this life ends in debt, owing {owed:.4g}: nothing after the last date makes anyone "
        "repay."
    )
    repay = setting("terminal", "0 if k >= 0", "to rule that out, give terminal='0 if k >= 0'")
    return caveat_on(Cause.DOUBTFUL_MODEL, finding + advise(repay))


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
