"""Traces that figures of many kinds share."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from dpteach import methods
from dpteach_widgets.frame import marks, plots

DOTS = 300  # each is an element of the page, so more would slow every repaint
METHOD_COLOURS = (plots.ORANGE, plots.GREEN, plots.PURPLE, plots.BLUE, plots.RED, plots.SKY)
METHODS = {  # each one's title and colour
    name: (method.title, colour)
    for (name, method), colour in zip(methods.METHODS.items(), cycle(METHOD_COLOURS))
}


def unlisted(trace: plots.Trace) -> plots.Trace:
    """Its name is for hover labels and CSV, and stays out of the legend. Experiments find a trace
    by the start of its name, so it should not start as a listed one does."""
    return trace | {"showlegend": False}


def one_of(family: str, trace: plots.Trace, listed: bool) -> plots.Trace:
    """One of several like curves, each with its own name. One is `listed` for the whole family."""
    if not listed:
        return unlisted(trace)
    return trace | {"name": family, "hovertext": trace["name"]}


def level(x: Any, y: float, name: str = "") -> plots.Trace:
    """A dotted horizontal line across the range of x."""
    return plots.line([min(x), max(x)], [y, y], name, plots.EXACT, "dot", 1.2)


def zero(x: Any) -> plots.Trace:
    """A guide for the eye, across the range of x."""
    return marks.decoration(level(x, 0))


def middle(theta: np.ndarray) -> int:
    """The position of the middle one of a chain's values."""
    return int(theta.argsort()[len(theta) // 2])


def by_shock(x: Any, curve: Callable[[int], Any], theta: Any, colour: str) -> list[plots.Trace]:
    """`curve(shock)` at the lowest, the middle and the highest of a chain's values."""
    order = theta.argsort().tolist()
    dashes = {order[0]: "dot", order[-1]: "dash", middle(theta): "solid"}
    return [
        plots.line(x, curve(j), f"θ = {theta[j]:.3g}" if len(theta) > 1 else "", colour, dashes[j])
        for j in order
        if j in dashes
    ]


def bundle(paths: np.ndarray, name: str, colour: str, width: float = 1) -> plots.Trace:
    """A line for each row of paths[n, t], as one trace with gaps, which draws far faster."""
    t = plots.thinned(np.arange(paths.shape[1]), max(400, 20_000 // max(len(paths), 1)))
    x = np.tile(np.r_[t, np.nan], len(paths))
    y = np.c_[paths[:, t.astype(int)], np.full(len(paths), np.nan)].ravel()
    return plots.line([], [], name, colour, width=width) | {"x": x, "y": y, "meta": "unpinned"}


def cloud(x: np.ndarray, y: np.ndarray, name: str, colour: str, most: int = DOTS) -> plots.Trace:
    """Some of many points."""
    x, y = plots.thinned(x, most), plots.thinned(y, most)
    return plots.dots(x, y, name, plots.faded(colour, 0.55), 4)


def progress(x: Any, y: Any, name: str = "", colour: str = plots.ERROR) -> plots.Trace:
    """A line, with its points marked if they are few."""
    return (plots.curve if len(y) < 40 else plots.line)(x, y, name, colour)


def clipped_value_range(traces: list[plots.Trace]) -> tuple[float, float] | None:
    """A range for V, if it plunges so far near k = 0 that the rest would look flat."""
    y = np.concatenate([trace["y"] for trace in traces])
    y = y[np.isfinite(y)]
    if not y.size:
        return None
    low, top = np.quantile(y, 0.06), y.max()
    return (low, top + 0.05 * (top - low)) if low - y.min() > 2 * (top - low) > 0 else None
