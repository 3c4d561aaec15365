"""What the labs on simulation in one and in two sectors share."""

from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from dpteach.simulation.result import SimulationResult
from dpteach_widgets import Choice, Slider, plots
from dpteach_widgets.parts import common

BASES = {"paper": "The paper's", "2": "Degree 2", "3": "Degree 3", "4": "Degree 4"}
DOTS = 300  # each is an element of the page, so more would slow every repaint


def settings(T: int, sigma: float) -> list[Any]:
    return [
        Choice("basis", "Basis", "paper", BASES, help="The terms of W, in logarithms."),
        Slider(
            "sigma",
            "Size of shocks",
            sigma,
            0.001,
            0.08,
            log=True,
            symbol="σ",
            help="Of the innovation to ln θ.",
        ),
        common.rho(0.95),
        Slider(
            "T",
            "Periods",
            T,
            200,
            10000,
            stops=[200, 500, 1000, 2000, 5000, 10000],
            symbol="T",
            help="The length of the simulation.",
        ),
        Slider(
            "mu",
            "Damping",
            0.5,
            0.05,
            1.0,
            0.05,
            symbol="μ",
            help="The weight on each new regression.",
        ),
        Slider(
            "bound",
            "Bounds",
            5.0,
            1.02,
            10.0,
            log=True,
            help="Capital stays within this factor of k*.",
        ),
        common.seed(folded=True),
    ]


def cloud(x: np.ndarray, y: np.ndarray, name: str, colour: str) -> plots.Trace:
    return plots.dots(
        plots.thinned(x, DOTS),
        plots.thinned(y, DOTS),
        name,
        plots.faded(colour, 0.55),
        4,
        hoverinfo="skip",
    )


def coefficients(result: SimulationResult) -> Figure:
    """The few that have moved most."""
    moved = sorted(result.names, key=lambda name: -np.ptp(result.history[name]))[:4]
    traces = [
        plots.line(None, result.history[name], name, colour)
        for name, colour in zip(
            (name for name in result.names if name in moved), plots.SERIES, strict=False
        )
    ]
    return plots.figure("Coefficients", "iteration", "value", traces)


def euler_errors(result: SimulationResult) -> Figure:
    digits = np.log10(result.euler_errors.clip(1e-12, 1))
    counts, edges = np.histogram(digits, 48, (-12, 0))
    bars = plots.bars(edges[:-1] + 0.125, 100 * counts / counts.sum(), "", plots.ERROR)
    return plots.figure(
        "Euler errors, with fresh shocks",
        "log<sub>10</sub> of the error",
        "% of periods",
        [bars],
        bargap=0.05,
    )


def accuracy(result: SimulationResult) -> str:
    """A final message gives the Euler error itself."""
    errors = f"mean Euler error {result.euler_errors.mean():.1e} · "
    regression = f"rank {result.rank} of {result.regressors} · at a bound {result.bound_share:.0%}"
    return errors * ("Euler" not in result.message) + regression
