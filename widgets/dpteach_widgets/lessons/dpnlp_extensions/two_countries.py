"""DPNLP with two states and six controls."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.dpnlp.result import DPNLPResult
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.charts.two_countries import PERIODS, both, surface
from dpteach_widgets.frame.computation import Computation
from dpteach_widgets.lessons.dpnlp_extensions.two_countries_experiments import EXPERIMENTS
from dpteach_widgets.parts import common, shapes


def solve(beta: float, gamma: float, eta: float, degree: int, nodes: int) -> Iterator[Any]:
    model = dp.TwoCountry(beta=beta, gamma=gamma, eta=eta)
    return dp.solve_dpnlp.steps(model, degree=degree, nodes=nodes)


@lru_cache(maxsize=1)
def _path(result: DPNLPResult, k1: float, k2: float) -> np.ndarray:
    """Capital, by period and country. All four figures show it."""
    return result.simulate([k1, k2], PERIODS).k


def value(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    return surface(result, _path(result, k1, k2))


def speeds(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    path = _path(result, k1, k2)
    traces = [
        plots.line(None, plots.errors(distance), name, colour, width=3)
        for distance, name, colour in (
            (path[:, 0] - path[:, 1], "between the countries", plots.SKY),
            (path.mean(axis=1) - 1, "average from 1", plots.CAPITAL),
        )
    ]
    return plots.figure(
        "Two speeds", "period t", "distance in k", traces, log_y=True, y_range=(1e-3, 1.2)
    )


def transition(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    return both("Capital", "k", _path(result, k1, k2), plots.CAPITAL)


def labor(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    return both("Labour", "l", result.labor(_path(result, k1, k2)), plots.LABOR)


run = Computation(solve)

lab = Lab(
    name="two_countries",
    title="Two countries, six controls",
    settings=[
        Slider(
            "k1",
            "Country 1 starts at",
            0.5,
            0.5,
            1.5,
            0.05,
            symbol="k<sub>1</sub>",
            help="Needs no new solve: V covers the square.",
        ),
        Slider(
            "k2",
            "Country 2 starts at",
            1.0,
            0.5,
            1.5,
            0.05,
            symbol="k<sub>2</sub>",
            help="The steady state is 1 in both.",
        ),
        common.beta(0.95, 0.8),
        common.gamma(2.0, 0.3, 10.0),
        common.eta(1.0),
        Slider("degree", "Degree", 10, 2, 16, symbol="n", help="Of the complete polynomial."),
        Slider("nodes", "Nodes", 13, 3, 21, symbol="m", help="On each axis of the square."),
    ],
    run=run,
    figures=[value, speeds, transition, labor],
    accuracy=lambda result: f"{len(result.nodes)} nodes",
    step="Linear programme",
    experiments=EXPERIMENTS,
    advice=shapes.ADVICE,
    presets={
        "The paper: 11 × 11 nodes": {"nodes": 11},
        "Break: no node at the steady state": {"degree": 12, "nodes": 14},
        "Repair: one more node": {"degree": 12, "nodes": 15},
    },
)
