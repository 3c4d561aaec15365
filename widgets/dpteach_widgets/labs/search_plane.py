"""A search over two controls, round by round."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.trace import Trace
from dpteach_widgets import Choice, Lab, Slider, Switch, plots
from dpteach_widgets.parts import objectives, rounds

SEARCHES = {"rapid": "Algorithm 2", "radial": "Radial", "bracketing": "Bracketing"}


def run(
    objective: str, points: int, across: float, up: float, search: str, memory: bool
) -> Iterator[Trace]:
    table = objectives.in_a_plane(objective, points, across, up)
    return dp.trace_search.steps(table, search=search, memory=memory)


def contours(trace: Trace, zoom: bool = False) -> Figure:
    last, box = len(trace.objective) - 1, trace.rounds[-1].bracket
    view = box if zoom else (0, last, 0, last)
    i, j = (
        np.unique(np.linspace(low, high, 49).round().astype(int))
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
        "ncontours": 12,
    }
    relief |= {
        "contours": {"coloring": "none"},
        "line": {"color": plots.faded(plots.GREY, 0.7), "width": 1},
    }
    traces = [relief | {"showlegend": False, "hoverinfo": "skip"}]
    corners = np.array(box)[[[0, 1, 1, 0, 0], [2, 2, 3, 3, 2]]] / last
    traces.append(plots.line(corners[0], corners[1], "", plots.ORANGE))
    for points, name, *style in rounds.marks(trace):
        x, y = np.reshape(points, (-1, 2)).T / last
        traces.append(plots.dots(x, y, name.removeprefix("brute force's "), *style))  # type: ignore[arg-type]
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


RIDGE = {"objective": "ridge", "across": 0.25, "up": 0.375}

lab = Lab(
    name="search_plane",
    title="Two controls, 25 points a round",
    settings=[
        Choice("search", "Search", "rapid", SEARCHES, help="By columns, or along every ray."),
        Choice(
            "objective",
            "Objective",
            "hill",
            objectives.PLANES,
            help="For Epstein–Zin: growth, and the share ω.",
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
    presets={
        "Radial elimination": {"search": "radial"},
        "Epstein–Zin, interior": {"objective": "interior"},
        "Epstein–Zin, corner": {"objective": "corner"},
        "Break: a ridge": RIDGE,
        "Repair: the peak on a lattice line": RIDGE | {"up": 0.5},
    },
)
