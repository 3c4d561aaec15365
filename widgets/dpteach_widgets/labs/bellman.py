"""Value iteration from a first guess of your choice."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.growth import GridResult
from dpteach_widgets import Choice, Lab, Slider, plots
from dpteach_widgets.parts import common


def run(
    points: int, low: float, high: float, beta: float, gamma: float, howard: int, guess: str
) -> Iterator[Any]:
    model = dp.Growth(beta=beta, gamma=gamma)
    grid = np.linspace(low, high, points) * model.steady_state().k
    wild = 5 * np.sin(np.linspace(0, 20, points))
    start = {"wild": wild, "falling": np.linspace(10, 0, points)}.get(guess, guess)
    return dp.solve_grid.steps(model, grid=grid, search="monotone", howard=howard, start=start)


@lru_cache(maxsize=4)
def _truth(model: Any, low: float, high: float, points: int) -> tuple[str, np.ndarray, np.ndarray]:
    """V and the policy of the model itself, with no grid to choose from."""
    grid = np.linspace(low, high, points)
    if model.has_closed_form:
        return "closed form", model.exact_value(grid)[0], model.exact_policy(grid)
    domain = min(low, model.domain()[0]), max(high, model.domain()[1])
    reference = dp.solve_reference.quietly(model, domain=domain)
    return "accurate solution", reference.value(grid), reference.next_capital(grid)


def truth(result: GridResult) -> tuple[str, np.ndarray, np.ndarray]:
    return _truth(result.model, result.grid[0], result.grid[-1], len(result.grid))


def value(result: GridResult) -> Figure:
    name, exact, _ = truth(result)
    traces = [plots.line(result.grid, result.value[0], "this iteration", plots.VALUE, width=3)]
    traces.append(plots.line(result.grid, exact, name, plots.EXACT, "dash", 1.3))
    return plots.figure("Value function", "capital k", "V(k)", traces)


def policy(result: GridResult) -> Figure:
    name, _, exact = truth(result)
    steps = {"color": plots.CAPITAL, "width": 3, "shape": "hvh"}
    traces = [plots.line(result.grid, result.policy[0], "this iteration", line=steps)]
    traces.append(plots.line(result.grid, exact, name, plots.EXACT, "dash", 1.3))
    return plots.figure("Policy", "capital k", "tomorrow's capital k′", traces)


def convergence(result: GridResult) -> Figure:
    change = result.history["change"]
    n = np.arange(1, len(change) + 1)
    promise = change[0] * result.model.beta ** (n - 1.0)
    traces = [
        plots.line(n, plots.errors(result.history["error_bound"]), "error at most", plots.ERROR),
        plots.line(n, plots.errors(change), "change", plots.VALUE, width=3),
        plots.line(n, plots.errors(promise), "βⁿ", plots.EXACT, "dash", 1.3),
    ]
    return plots.figure(
        "Distance to the fixed point", "iteration n", "largest gap", traces, log_y=True
    )


def policy_error(result: GridResult) -> Figure:
    gap = (result.policy[0] - truth(result)[2]) / (result.grid[1] - result.grid[0])
    traces = [plots.band(result.grid[[0, -1]], [-1, -1], [1, 1], "one grid step", plots.GREY, 0.15)]
    traces.append(plots.line(result.grid, gap, "", plots.ERROR, width=1.3))
    return plots.figure("What the grid itself costs", "capital k", "error in k′, in steps", traces)


def accuracy(result: GridResult) -> str:
    error = abs(result.policy[0] / truth(result)[2] - 1).max()
    return f"V within {result.error_bound:.1e} of its limit · policy error {error:.1e}"


GUESSES = {"zero": "Zero", "stay": "Never move", "wild": "A wave", "falling": "Falling"}

lab = Lab(
    name="bellman",
    title="Value iteration",
    settings=[
        Choice("guess", "First guess", "zero", GUESSES, help="Any bounded function will do."),
        common.beta(0.9, 0.5, 0.999),
        common.gamma(1.0),
        Slider(
            "points",
            "Grid points",
            60,
            5,
            5000,
            log=True,
            help="Both the states and the choices.",
        ),
        Slider("howard", "Howard steps", 0, 0, 100, help="Cheap updates between searches."),
        Slider(
            "low", "Lowest capital", 0.2, 0.0, 1.5, 0.05, help="As a multiple of the steady state."
        ),
        Slider(
            "high",
            "Highest capital",
            2.0,
            0.3,
            4.0,
            0.05,
            help="As a multiple of the steady state.",
        ),
    ],
    run=run,
    figures=[value, policy, convergence, policy_error],
    accuracy=accuracy,
    presets={
        "A silly first guess": {"guess": "wild"},
        "Break: very patient": {"beta": 0.999},
        "Repair: Howard steps": {"beta": 0.999, "howard": 20},
        "Break: a narrow grid": {"high": 0.8},
        "Break: a grid from zero": {"low": 0.0},
        "A fine grid": {"points": 2000, "howard": 20},
    },
)
