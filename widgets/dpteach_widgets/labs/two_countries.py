"""DPNLP with two states and six controls."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.dpnlp.result import DPNLPResult
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.experiments.two_countries import EXPERIMENTS
from dpteach_widgets.parts import common, shapes

AXIS = np.linspace(0.5, 1.5, 21)
BOX = np.stack(np.meshgrid(AXIS, AXIS), axis=-1)
PERIODS = 60


def run(beta: float, gamma: float, eta: float, degree: int, nodes: int) -> Iterator[Any]:
    model = dp.TwoCountry(beta=beta, gamma=gamma, eta=eta)
    return dp.solve_dpnlp.steps(model, degree=degree, nodes=nodes)


def value(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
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
    path = result.simulate([k1, k2], PERIODS).k
    traces = [
        surface,
        plots.dots(result.nodes[:, 0], result.nodes[:, 1], "nodes", plots.GREY, 3),
        plots.line(AXIS, AXIS, "k₁ = k₂", plots.EXACT, "dash", 1),
        plots.curve(path[:, 0], path[:, 1], "path", plots.CAPITAL),
        plots.dots([1], [1], "steady state", plots.EXACT, 11, "circle-open"),
    ]
    return plots.figure(
        "The value surface: greener is higher",
        "capital k<sub>1</sub>",
        "capital k<sub>2</sub>",
        traces,
        x_range=(0.48, 1.52),
        y_range=(0.48, 1.52),
        showlegend=True,
    )


def _both(title: str, label: str, pair: np.ndarray, colour: str) -> Figure:
    traces = [
        plots.line(None, pair[:, 0], "country 1", colour),
        plots.line(None, pair[:, 1], "country 2", colour, "dash"),
        common.level([0, PERIODS], 1, "steady state"),
    ]
    return plots.figure(title, "period t", label, traces)


def speeds(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    path = result.simulate([k1, k2], PERIODS).k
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
    return _both("Capital", "k", result.simulate([k1, k2], PERIODS).k, plots.CAPITAL)


def labor(result: DPNLPResult, k1: float = 0.5, k2: float = 1.0) -> Figure:
    return _both("Labour", "l", result.labor(result.simulate([k1, k2], PERIODS).k), plots.LABOR)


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
    advice=shapes.ADVICE | {r"Add shape nodes, add nodes,": "Add nodes,"},
    presets={
        "The paper: 11 × 11 nodes": {"nodes": 11},
        "Break: no node at the steady state": {"degree": 12, "nodes": 14},
        "Repair: one more node": {"degree": 12, "nodes": 15},
    },
)
