"""A perfect-foresight path, settling sweep by sweep."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.decomposition.path import PathResult
from dpteach_widgets import Choice, Lab, Slider, plots
from dpteach_widgets.experiments.path import EXPERIMENTS
from dpteach_widgets.parts import common
from dpteach_widgets.parts.path_memory import remembering
from dpteach_widgets.parts.path_words import ADVICE

FAN = 6  # how many of the first iterates stay on screen


def run(
    T: int,
    k0: float,
    alpha: float,
    beta: float,
    gamma: float,
    delta: float,
    method: str,
    terminal: str,
    epsilon: float,
    tol: float,
    subproblem: str,
    start: str,
    stop: str,
) -> Iterator[Any]:
    model = dp.Growth(alpha=alpha, beta=beta, gamma=gamma, delta=delta)
    steps = dp.solve_path.steps(
        model,
        T=T,
        k0=k0,
        method=method,
        terminal=terminal,
        epsilon=epsilon,
        tol=tol,
        subproblem=subproblem,
        start=start,
        stop=stop,
        max_iter=5000,
    )
    return remembering(steps, FAN)


def _ghostless_if_wild(trace: plots.Trace, result: PathResult) -> plots.Trace:
    """Pinned, the capital of sweeps that have blown up would flatten every other curve."""
    wild = not result.converged and result.k.max() > 1000 * result.model.steady_state().k
    return trace | {"meta": "unpinned"} if wild else trace


def _over_time(title: str, result: PathResult, symbol: str, colour: str) -> Figure:
    series, rest = getattr(result, symbol), getattr(result.model.steady_state(), symbol)
    path = plots.line(None, series, "path", colour, width=3)
    traces = [_ghostless_if_wild(path, result) if symbol == "k" else path]
    traces.append(common.level([0, len(series) - 1], rest, "steady state") | {"meta": "unpinned"})
    for n, early in enumerate(getattr(result, "earlier", ())):
        name, shade = "first tries" * (n == 0), plots.faded(colour, 0.45)
        tried = getattr(early, symbol)
        tried = np.where(tried / 2 < max(series.max(), rest), tried, np.nan)  # keep the scale
        traces.append(plots.line(None, tried, name, shade, width=1, meta="unpinned"))
    return plots.figure(title, "period t", f"{symbol}<sub>t</sub>", traces)


def consumption(result: PathResult) -> Figure:
    return _over_time("Consumption", result, "c", plots.CONSUMPTION)


def capital(result: PathResult) -> Figure:
    return _over_time("Capital", result, "k", plots.CAPITAL)


def convergence(result: PathResult, method: str) -> Figure:
    n = np.arange(len(result.history["rule"]))
    n = n[1:] if len(n) > 1 else n  # the first guess meets the resource constraints by design
    resource, euler, change = (
        plots.errors(result.history[name][n]) for name in ("resource", "euler", "rule")
    )
    traces = [
        plots.line(n, resource, "resources", plots.ERROR, width=3),
        plots.line(n, euler, "Euler", plots.PURPLE, meta="unpinned"),
        plots.line(n[n > 0], change[n > 0], "objective", plots.VALUE, width=1.3, meta="unpinned"),
    ]
    if result.converged and method != "newton" and (radius := result.spectral_radius):
        promise = plots.errors(resource[0] * radius ** (n - n[0]))
        traces.append(plots.line(n, promise, "radiusⁿ", plots.EXACT, "dash", 1.2, meta="unpinned"))
    return plots.figure("Convergence", "iteration n", "largest residual", traces, log_y=True)


def phase_diagram(result: PathResult, alpha: float, delta: float) -> Figure:
    rest, k, c = result.model.steady_state(), result.k[:-1], result.c
    grid = np.linspace(0.5 * min(k.min(), rest.k), 1.2 * max(k.max(), rest.k), 120)
    resources = grid**alpha + (1 - delta) * grid
    sustainable = np.maximum(resources - grid, 0)
    level = resources - rest.k  # c stays as it is when tomorrow's capital is the steady state's
    shown = (level >= 0) & (level <= 1.25 * max(c.max(), rest.c))
    traces = [
        plots.line(grid, sustainable, "k constant", plots.CAPITAL, "dash", 1.5, meta="unpinned"),
        _ghostless_if_wild(plots.curve(k, c, "path", plots.CONSUMPTION), result),
        plots.dots([rest.k], [rest.c], "", plots.EXACT, 13, "circle-open"),
        plots.line(
            grid[shown], level[shown], "c constant", plots.PURPLE, "dash", 1.5, meta="unpinned"
        ),
    ]
    return plots.figure("Phase diagram", "capital k", "consumption c", traces)


def accuracy(result: PathResult, method: str) -> str:
    words = f"largest residual {result.residual:.1e}"
    if result.converged and method != "newton" and result.spectral_radius is not None:
        words += f" · spectral radius {result.spectral_radius:.3f}"
    return words


PAPER = {"T": 75, "k0": 1.0, "beta": 0.8, "gamma": 0.6, "delta": 1.0}

lab = Lab(
    name="path",
    title="A path, one period at a time",
    settings=[
        Slider("T", "Horizon", 40, 2, 2000, log=True, symbol="T", help="The last period."),
        common.first_capital(0.2),
        common.beta(0.95),
        common.delta(0.3),
        Choice(
            "method",
            "Method",
            "sequential",
            common.UPDATES,
            help="How the periods learn of each other.",
        ),
        common.terminal("fixed"),
        common.gamma(0.6),
        common.alpha(0.33, folded=True),
        Slider(
            "epsilon",
            "Barrier weight",
            1e-4,
            1e-10,
            1.0,
            symbol="ε<sub>T</sub>",
            folded=True,
            stops=[10.0**n for n in range(-10, 1)],
            help="Matters only under the barrier.",
        ),
        Slider(
            "tol",
            "Tolerance",
            1e-11,
            1e-13,
            1e-2,
            folded=True,
            stops=[10.0**n for n in range(-13, -1)],
            help="When to call it solved.",
        ),
        common.STOP,
        Choice(
            "subproblem",
            "Subproblems",
            "full",
            {"full": "Solved fully", "step": "One step"},
            folded=True,
            help="One Newton step each is often enough.",
        ),
        Choice(
            "start",
            "First guess",
            "flat",
            {"flat": "Flat", "gradual": "Gradual"},
            folded=True,
            help="Jump to the steady state, or approach it.",
        ),
    ],
    run=run,
    figures=[consumption, capital, convergence, phase_diagram],
    accuracy=accuracy,
    experiments=EXPERIMENTS,
    advice=ADVICE | {r"Raise tol": "Raise Tolerance"},
    labels={"Break: rule (5) stops early": "Break: stop on the objective"},
    presets={
        "The paper, T = 75": PAPER,
        "The paper, T = 1350": PAPER | {"T": 1350},
        "Turnpike": {"terminal": "barrier", "T": 60, "k0": 0.1, "beta": 0.97, "method": "newton"},
        "Slow: durable capital": {"T": 100, "beta": 0.99, "delta": 0.03, "k0": 15.0},
        "Break: rule (5) stops early": PAPER | {"stop": "objective", "tol": 1e-4, "delta": 0.1},
        "Break: the barrier takes over": PAPER | {"terminal": "barrier"},
        "Repair: Newton's method": PAPER | {"terminal": "barrier", "method": "newton"},
    },
)
