"""V, V′ and V″, with and without shape constraints."""

import numpy as np
from plotly.graph_objects import Figure

from dpteach_widgets import Lab, plots
from dpteach_widgets.parts import shapes
from dpteach_widgets.parts.shapes import K, Pair


def _violations(wrong: np.ndarray) -> list[plots.Trace]:
    edges = np.flatnonzero(np.diff(np.r_[False, wrong, False])).reshape(-1, 2)
    return [plots.shade(K[first], K[stop - 1] + 0.005, plots.RED, 0.13) for first, stop in edges]


def _derivative(pair: Pair, order: int, title: str) -> Figure:
    shaped, truth = pair.shaped, shapes.reference(pair.shaped.model).value(K, derivative=order)
    held, free = (result.value(K, derivative=order) for result in (shaped, pair.free))
    traces = [
        plots.line(K, held, "with", plots.VALUE, width=3),
        plots.line(K, free, "without", plots.RED, width=1.6),
        plots.line(K, truth, "true", plots.EXACT, "dash", 1.2),
    ]
    if order == 0:
        binding = shaped.bellman_binding[0]
        for where, name, symbol in (
            (binding, "node", "circle"),
            (~binding, "slack", "circle-open"),
        ):
            k = shaped.nodes[where]
            traces.append(
                plots.dots(k, shaped.value(k) if k.size else k, name, plots.VALUE, 7, symbol)
            )
        shading = []
    else:
        k = shaped.shape_nodes[(shaped.monotone_binding, shaped.concave_binding)[order - 1][0]]
        traces.append(plots.dots(k, 0 * k, "binding", plots.PURPLE, 11, "diamond"))
        shading = _violations(free < 0 if order == 1 else free > 0)
    # A runaway solution must not squeeze the others flat.
    low, high = np.quantile(truth, 0.15 if order == 2 else 0), truth.max()
    span = high - low
    seen = np.r_[truth, held, free, [0.0] * (order > 0)].clip(low - span * (order < 2), high + span)
    view = (seen.min() - 0.06 * span, seen.max() + 0.06 * span)
    return plots.figure(
        title, "capital k", "V" + ("", "′", "″")[order], traces, shapes=shading, y_range=view
    )


def value(pair: Pair) -> Figure:
    return _derivative(
        pair, 0, f"V at degree {pair.shaped.degree}, with and without shape constraints"
    )


def slope(pair: Pair) -> Figure:
    return _derivative(pair, 1, "Its slope: shaded where V falls")


def curvature(pair: Pair) -> Figure:
    return _derivative(pair, 2, "Its curvature: shaded where V is convex")


def errors(pair: Pair) -> Figure:
    truth = shapes.reference(pair.shaped.model).consumption(K)
    traces = [
        plots.line(K, plots.errors(result.consumption(K) / truth - 1), name, colour, width=width)
        for result, name, colour, width in (
            (pair.shaped, "with", plots.VALUE, 3),
            (pair.free, "without", plots.RED, 1.6),
        )
    ]
    return plots.figure("Error in consumption", "capital k", "relative error", traces, log_y=True)


lab = Lab(
    name="shape",
    title="What the shape constraints do",
    settings=shapes.settings(degree=7, nodes=19, gamma=8.0, eta=5.0),
    run=shapes.run,
    figures=[value, slope, curvature, errors],
    accuracy=shapes.accuracy,
    step="Degree",
    presets={
        "The paper: up to degree 18": {"degree": 18},
        "V peaks, then falls": {"degree": 2},
        "V falls, and c is far off": {"degree": 2, "beta": 0.99},
        "Shape is not accuracy": {"degree": 3},
        "V″ turns positive": {"degree": 7},
        "Break: an unbounded programme": {
            "beta": 0.99,
            "eta": 0.2,
            "degree": 17,
            "nodes": 18,
            "monotone": False,
            "concave": False,
        },
        "Break: the unlucky m = 18": {"beta": 0.99, "eta": 0.2, "degree": 17, "nodes": 18},
        "Repair: twice the nodes": {"beta": 0.99, "eta": 0.2, "degree": 17, "nodes": 37},
    },
)
