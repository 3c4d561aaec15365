"""A search over two controls, round by round."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.trace import Trace
from dpteach.results import RUNNING
from dpteach_widgets import Choice, Lab, Slider, Switch, plots
from dpteach_widgets.experiments.search_plane import EXPERIMENTS, RIDGE
from dpteach_widgets.parts import nested, objectives, rounds

SEARCHES = {"rapid": "By columns", "radial": "Radial", "bracketing": "Bracketing"}


def run(
    objective: str, points: int, across: float, up: float, search: str, memory: bool
) -> Iterator[Trace]:
    table = objectives.in_a_plane(objective, points, across, up)
    steps = (
        dp.trace_search.steps(table, search=search, memory=memory)
        if search != "nested"
        else nested.steps(table, memory)
    )
    for trace in steps:
        if trace.converged or trace.message == RUNNING:
            yield trace
        else:
            best, optimum = (
                f"({i / (points - 1):.3f}, {j / (points - 1):.3f})"
                for i, j in (trace.best, trace.optimum)
            )
            yield trace.judged(f"The search ended at {best}, but the optimum is at {optimum}.")


def _rays(trace: Trace) -> np.ndarray:
    """For each skipped point, a line from a higher point through a lower one, and then a gap."""
    now, f = trace.rounds[-1], trace.objective
    lines: list[np.ndarray] = []
    falls = [
        (np.array(high), np.array(low))
        for high, low in permutations(now.evaluated + now.remembered if now.skipped else (), 2)
        if f[high] > f[low]
    ]
    for point in now.skipped:
        for high, low in falls:
            fall, onward = low - high, point - low
            if fall[0] * onward[1] == fall[1] * onward[0] and fall @ onward > 0:
                lines += [high, np.array(point), np.full(2, np.nan)]
                break
    return np.reshape(lines, (-1, 2)).T


def contours(trace: Trace, zoom: bool = False) -> Figure:
    last, box = len(trace.objective) - 1, trace.rounds[-1].bracket
    view = box if zoom else (0, last, 0, last)
    i, j = (
        np.unique(np.linspace(low, high, 129).round().astype(int))
        for low, high in (view[:2], view[2:])
    )
    values = trace.objective[np.ix_(i, j)].T
    finite = np.isfinite(values)
    # Ranks, so that contours are spread evenly however steep the objective is.
    height = np.where(
        finite,
        -np.sqrt(1 - np.searchsorted(np.sort(values[finite]), values) / finite.sum()),
        np.nan,
    )
    relief = {
        "type": "contour",
        "x": i / last,
        "y": j / last,
        "z": height,
        "name": "rank",
    }
    relief |= {
        "contours": {"coloring": "none", "start": -0.9, "end": -0.09, "size": 0.1},
        "line": {"color": plots.faded(plots.GREY, 0.5), "width": 1},
    }
    traces = [relief | {"showlegend": False, "hoverinfo": "skip"}]
    for past in trace.rounds:
        x, y = np.array(past.bracket)[[[0, 1, 1, 0, 0], [2, 2, 3, 3, 2]]] / last
        name, width = ("box", 2.5) if past is trace.rounds[-1] else ("", 1.0)
        traces.append(plots.line(x, y, name, plots.SKY, width=width, meta="unpinned"))
    x, y = _rays(trace) / last
    traces.append(
        plots.line(x, y, "falls", plots.faded(plots.RED, 0.8), width=1.5, meta="unpinned")
    )
    marks = [mark for mark in rounds.marks(trace) if mark[1] != "optimum"]
    marks.append(([trace.optimum], "optimum", plots.GREEN, 19, "star-open"))
    if trace.message != RUNNING:
        marks.append(([trace.best], "answer", plots.EXACT, 9, "diamond"))
    for points, name, *style in marks:
        x, y = np.reshape(points, (-1, 2)).T / last
        traces.append(plots.dots(x, y, name, *style))  # type: ignore[arg-type]
    ranges = [
        (low / last - 0.04 * (high - low) / last, high / last + 0.04 * (high - low) / last)
        for low, high in (view[:2], view[2:])
    ]
    return plots.figure(
        "Contours of the objective",
        "first control",
        "second control",
        traces,
        x_range=ranges[0],
        y_range=ranges[1],
    )


def count(trace: Trace, search: str = "rapid", memory: bool = True) -> Figure:
    return rounds.running_count(trace, search, SEARCHES, memory)


lab = Lab(
    name="search_plane",
    title="Two controls, 25 points a round",
    settings=[
        Choice(
            "search",
            "Search",
            "radial",
            SEARCHES | {"nested": "Nested"},
            help="Step through it with the buttons below.",
        ),
        Choice(
            "objective",
            "Objective",
            "hill",
            objectives.PLANES,
            help="Epstein–Zin is the paper's example, below.",
        ),
        Slider("across", "Peak, across", 0.3, 0.0, 1.0, 0.01, help="Moves the hill or the ridge."),
        Slider("up", "Peak, up", 0.4, 0.0, 1.0, 0.025, help="Moves the hill or the ridge."),
        Slider(
            "points",
            "Grid points",
            257,
            9,
            513,
            stops=[9, 17, 33, 65, 100, 129, 513],
            help="For each control.",
        ),
        rounds.MEMORY,
        Switch("zoom", "Follow the bracket", False, help="Zoom in with each round."),
    ],
    run=run,
    figures=[contours, count],
    accuracy=lambda trace: f"{trace.evaluations} evaluated",
    step="Round",
    first=True,
    unused=lambda objective: () if objective in ("hill", "ridge") else ("across", "up"),
    experiments=EXPERIMENTS,
    labels={"Repair: the peak on a lattice line": "A lucky ridge"},
    presets={
        "By columns": {"search": "rapid"},
        "Radial elimination": {"search": "radial"},
        "Epstein–Zin, interior": {"objective": "interior"},
        "Epstein–Zin, corner": {"objective": "corner"},
        "Break: a ridge": RIDGE,
        "Repair: a nested search": RIDGE | {"search": "nested"},
        "Repair: the peak on a lattice line": RIDGE | {"up": 0.5},
    },
)
