"""What the labs on one and on two controls draw alike."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.trace import Trace
from dpteach.results import RUNNING
from dpteach_widgets import Switch, common, plots

MEMORY = Switch("memory", "Remember points", True, help="Never evaluate the same point twice.")


def marks(trace: Trace) -> list[tuple[list[Any], str, str, float, str]]:
    """Groups of points, each with its name, colour, size and symbol."""
    now = trace.rounds[-1]
    earlier = [point for past in trace.rounds[:-1] for point in past.evaluated]
    groups = [
        (earlier, "earlier", plots.GREY, 6, "circle"),
        (
            list(now.evaluated),
            "evaluated",
            plots.BLUE,
            11 if len(now.evaluated) < 30 else 4,
            "circle",
        ),
        (list(now.remembered), "remembered", plots.BLUE, 11, "circle-open"),
        (list(now.skipped), "skipped", plots.RED, 10, "x-thin"),
    ]
    if trace.message != RUNNING:
        groups.append(([trace.optimum], "brute force's optimum", plots.GREEN, 19, "star-open"))
    return groups


def running_count(trace: Trace, search: str, rivals: Iterable[str], memory: bool) -> Figure:
    names = common.SEARCHES | {"radial": "Radial"}
    traces = []
    for rival in (rival for rival in rivals if rival != search):
        counts = dp.trace_search.quietly(trace.objective, search=rival, memory=memory).history
        counts = counts["evaluations"][: trace.iterations]
        traces.append((rival, counts, "dot"))
    traces.append((search, trace.history["evaluations"], "solid"))
    lines = [
        plots.curve(
            np.arange(len(n)) + 1, n, f"{names[name]}: {n[-1]:.0f}", common.COLOURS[name], dash
        )
        for name, n, dash in traces
    ]
    title = f"Evaluations so far (brute force: {np.isfinite(trace.objective).sum():,})"
    return plots.figure(title, "round", "evaluations", lines, xaxis={"dtick": 1})
