"""DPNLP with two states and six controls."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.dpnlp.result import DPNLPResult
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.parts import common

AXIS = np.linspace(0.5, 1.5, 21)
BOX = np.stack(np.meshgrid(AXIS, AXIS), axis=-1)


def run(beta: float, gamma: float, eta: float, degree: int, nodes: int) -> Iterator[Any]:
    model = dp.TwoCountry(beta=beta, gamma=gamma, eta=eta)
    return dp.solve_dpnlp.steps(model, degree=degree, nodes=nodes)


def value(result: DPNLPResult, k1: float = 0.6, k2: float = 1.3) -> Figure:
    surface: plots.Trace = {
        "type": "contour",
        "x": AXIS,
        "y": AXIS,
        "z": result.value(BOX),
        "name": "V",
    }
    surface |= {
        "colorscale": [[0, plots.faded(plots.VALUE, 0.05)], [1, plots.faded(plots.VALUE, 0.25)]]
    }
    surface |= {
        "ncontours": 10,
        "line": {"color": plots.VALUE},
        "showscale": False,
    }
    path = result.simulate([k1, k2], 60).k
    traces = [surface, plots.curve(path[:, 0], path[:, 1], "the transition", plots.CAPITAL)]
    return plots.figure(
        "The value surface: greener is higher",
        "k<sub>1</sub>",
        "k<sub>2</sub>",
        traces,
        showlegend=True,
    )


def _both(title: str, x_label: str, y_label: str, x: Any, pair: np.ndarray, colour: str) -> Figure:
    traces = [
        plots.line(x, pair[:, 0], "country 1", colour),
        plots.line(x, pair[:, 1], "country 2", colour, "dash"),
    ]
    return plots.figure(title, x_label, y_label, traces)


def transition(result: DPNLPResult, k1: float = 0.6, k2: float = 1.3) -> Figure:
    return _both(
        "Capital converges", "period t", "k", None, result.simulate([k1, k2], 60).k, plots.CAPITAL
    )


def labor(result: DPNLPResult, k2: float = 1.3) -> Figure:
    states = np.column_stack([AXIS, 0 * AXIS + k2])
    return _both(
        f"Labour at k<sub>2</sub> = {k2:g}",
        "k<sub>1</sub>",
        "l",
        AXIS,
        result.labor(states),
        plots.LABOR,
    )


def spending(result: DPNLPResult, k2: float = 1.3) -> Figure:
    states = np.column_stack([AXIS, 0 * AXIS + k2])
    invested = result.investment(states)
    traces = [
        plots.line(AXIS, result.consumption(states)[:, 0], "c, in both", plots.CONSUMPTION),
        plots.line(AXIS, invested[:, 0], "I<sub>1</sub>", plots.CAPITAL),
        plots.line(AXIS, invested[:, 1], "I<sub>2</sub>", plots.CAPITAL, "dash"),
    ]
    return plots.figure(f"Spending at k<sub>2</sub> = {k2:g}", "k<sub>1</sub>", "goods", traces)


lab = Lab(
    name="two_countries",
    title="Two countries, six controls",
    settings=[
        Slider(
            "k1",
            "Country 1 starts at",
            0.6,
            0.5,
            1.5,
            0.05,
            symbol="k<sub>1</sub>",
            help="Needs no new solve: V covers the square.",
        ),
        Slider(
            "k2",
            "Country 2 starts at",
            1.3,
            0.5,
            1.5,
            0.05,
            symbol="k<sub>2</sub>",
            help="Also where the policies are cut.",
        ),
        common.beta(0.95, 0.8),
        common.gamma(2.0, 0.3, 10.0),
        common.eta(1.0),
        Slider("degree", "Degree", 10, 2, 16, symbol="n", help="Of the complete polynomial."),
        Slider(
            "nodes", "Nodes", 13, 3, 21, 2, symbol="m", help="On each axis; an odd number is safer."
        ),
    ],
    run=run,
    figures=[value, transition, labor, spending],
    accuracy=lambda result: f"largest residual off the nodes {result.residuals.largest:.1e}",
    step="Linear programme",
    presets={
        "The paper: 11 × 11 nodes": {"nodes": 11},
        "Break: no node at the steady state": {"degree": 12, "nodes": 14},
        "Repair: one more node": {"degree": 12, "nodes": 15},
    },
)
