"""V, V′ and V″, with and without shape constraints."""

from collections.abc import Callable
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from dpteach_widgets import Lab, Switch, plots
from dpteach_widgets.lessons.dpnlp.shape_experiments import EXPERIMENTS
from dpteach_widgets.parts import shapes
from dpteach_widgets.parts.shapes import K, Pair


def _violations(wrong: np.ndarray) -> list[plots.Trace]:
    edges = np.flatnonzero(np.diff(np.r_[False, wrong, False])).reshape(-1, 2)
    return [plots.shade(K[first], K[stop - 1] + 0.005, plots.RED, 0.13) for first, stop in edges]


def _rivals(curve: Callable[[Any], np.ndarray], pair: Pair, both: bool) -> list[plots.Trace]:
    traces = [plots.line(K, curve(pair.shaped), pair.imposed, plots.VALUE, width=3.5)]
    if both:
        traces.append(
            plots.line(K, curve(pair.free), "without", plots.RED, width=1.5, meta="unpinned")
        )
    return traces


def _curves(pair: Pair, order: int, both: bool) -> list[plots.Trace]:
    def curve(solution: Any) -> np.ndarray:
        return solution.value(K, derivative=order)

    truth = curve(shapes.reference(pair.shaped.model))
    true = plots.line(K, truth, "true", plots.EXACT, "dash", 1.2, meta="unpinned")
    return [*_rivals(curve, pair, both), true]


def value(pair: Pair, both: bool) -> Figure:
    traces = _curves(pair, 0, both)
    marked, colour = (pair.free, plots.RED) if both else (pair.shaped, plots.INK)
    traces.append(plots.dots(marked.nodes, marked.value(marked.nodes), "nodes", colour, 6))
    title = f"Value function of degree {pair.shaped.degree}"
    return plots.figure(title, "capital k", "V", traces)


def _derivative(pair: Pair, order: int, title: str, traces: list[plots.Trace]) -> Figure:
    shaped, (held, *free, truth) = pair.shaped, (trace["y"] for trace in traces)
    k = shaped.shape_nodes[(shaped.monotone_binding, shaped.concave_binding)[order - 1][0]]
    traces.append(plots.dots(k, 0 * k, "binding", plots.PURPLE, 11, "diamond"))
    # A runaway solution must not squeeze the others flat.
    reach = 2 * np.quantile(abs(truth), 0.9)
    others = np.concatenate([truth, *free]).clip(-reach, reach)
    seen = np.r_[others, held.clip(-3 * reach, 3 * reach), 0]
    view = (seen.min() - 0.04 * np.ptp(seen), seen.max() + 0.04 * np.ptp(seen))
    shading = _violations(free[0] < 0 if order == 1 else free[0] > 0) if free else []
    label = "V" + "′″"[order - 1]
    return plots.figure(
        title, "capital k", label, traces, shapes=shading, y_range=view, meta={"about": "y"}
    )


def slope(pair: Pair, both: bool) -> Figure:
    title = "Slope" + ": shaded where the red V falls" * both
    return _derivative(pair, 1, title, _curves(pair, 1, both))


def curvature(pair: Pair, both: bool) -> Figure:
    title = "Curvature" + ": shaded where the red V is convex" * both
    return _derivative(pair, 2, title, _curves(pair, 2, both))


def errors(pair: Pair, both: bool) -> Figure:
    traces = _rivals(shapes.consumption_errors, pair, both)
    return plots.figure("Error in consumption", "capital k", "relative error", traces, log_y=True)


CURVED = {"gamma": 8.0, "eta": 5.0, "nodes": 19, "continuation": True}
PATIENT = CURVED | {"beta": 0.99, "eta": 0.2, "degree": 17, "nodes": 18}

lab = Lab(
    name="shape",
    title="What the shape constraints do",
    settings=[
        *shapes.settings(degree=14, nodes=20, gamma=0.5, eta=1.0),
        Switch("both", "Show the red solution", True, help="It has no shape constraints."),
    ],
    run=shapes.run,
    figures=[value, slope, curvature, errors],
    accuracy=shapes.accuracy,
    step="Linear programme",
    experiments=EXPERIMENTS,
    advice=shapes.ADVICE,
    presets={
        "The paper: up to degree 18": CURVED | {"degree": 18},
        "V peaks, then falls": CURVED | {"degree": 2},
        "V falls, and c is far off": CURVED | {"degree": 2, "beta": 0.99},
        "Shape is not accuracy": CURVED | {"degree": 3},
        "V″ turns positive": CURVED | {"degree": 7},
        "Break: an unbounded programme": PATIENT | {"monotone": False, "concave": False},
        "Break: the unlucky m = 18": PATIENT,
        "Repair: twice the nodes": PATIENT | {"nodes": 37},
    },
    labels={"Break: the unlucky m = 18": "Break: patient, with 18 nodes"},
)
