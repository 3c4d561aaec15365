"""One state's search, round by round."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.line import point
from dpteach.gridsearch.trace import Trace
from dpteach_widgets import Choice, Lab, Slider, plots
from dpteach_widgets.parts import common, objectives, rounds


def run(objective: str, points: int, state: float, search: str, memory: bool) -> Iterator[Trace]:
    index = round(state * (points - 1))
    return dp.trace_search.steps(**objectives.traced(objective, points, index, search, memory))


def _survivors(trace: Trace, search: str) -> tuple[int, int]:
    """The range that this round leaves open."""
    low, high = trace.rounds[-1].bracket
    if search not in ("rapid", "bracketing") or high - low <= 4:
        return trace.best, trace.best
    five = [point(low, high, m) for m in range(5)]
    if trace.best not in five:
        return trace.best, trace.best
    return point(low, high, five.index(trace.best) - 1), point(
        low, high, five.index(trace.best) + 1
    )


def _draw(trace: Trace, search: str, title: str, low: int, high: int, legend: bool) -> Figure:
    f, x = trace.objective, np.arange(low, high + 1)
    seen = f[x][np.isfinite(f[x])]
    span = np.ptp(seen) or 1.0
    heights = np.where(np.isfinite(f), f, seen.min() - 0.12 * span)  # infeasible points sit below
    traces = [plots.line(x, f[x], "", plots.EXACT, width=1.3)]
    for points, name, *style in rounds.marks(trace):
        inside = np.array([p for p in points if low <= p <= high], int)
        traces.append(plots.dots(inside, heights[inside], name, *style, showlegend=legend))  # type: ignore[arg-type]
    (first, last), (left, right) = trace.rounds[-1].bracket, _survivors(trace, search)
    shapes = [plots.shade(0, first), plots.shade(last, len(f) - 1)]
    shapes += [plots.shade(a, b, plots.ORANGE, 0.2) for a, b in ((first, left), (right, last))]
    if legend:
        traces += [plots.key("ruled out now", plots.ORANGE), plots.key("ruled out before")]
    margin = 0.03 * (high - low)
    return plots.figure(
        title,
        "choice j",
        "objective",
        traces,
        shapes=shapes,
        x_range=(low - margin, high + margin),
        y_range=(seen.min() - 0.22 * span, seen.max() + 0.15 * span),
    )


def whole(trace: Trace, search: str = "rapid") -> Figure:
    title = "The objective at one state (points below the curve's range are infeasible)"
    if np.isfinite(trace.objective).all():
        title = "The objective at one state"
    return _draw(trace, search, title, 0, len(trace.objective) - 1, True)


def close_up(trace: Trace, search: str = "rapid") -> Figure:
    now = trace.rounds[-1]
    low, high = now.bracket
    if search == "monotone":
        low, high = max(low - 2, 0), min(max(now.evaluated) + 2, high)
    if not np.isfinite(trace.objective[low : high + 1]).any():
        low = 0
    return _draw(trace, search, f"Round {trace.iterations}, close up", low, high, False)


def count(trace: Trace, search: str = "rapid", memory: bool = True) -> Figure:
    return rounds.running_count(trace, search, ("bracketing", "rapid"), memory)


def accuracy(trace: Trace) -> str:
    skipped = sum(len(past.skipped) for past in trace.rounds)
    return f"{trace.evaluations} evaluated, {skipped} skipped"


lab = Lab(
    name="search",
    title="One search, round by round",
    settings=[
        Slider(
            "state", "State", 0.2, 0.0, 1.0, 0.01, help="Today's capital, from lowest to highest."
        ),
        Choice(
            "search",
            "Search",
            "rapid",
            common.SEARCHES,
            help="Step through it with the buttons below.",
        ),
        Slider(
            "points",
            "Grid points",
            129,
            5,
            4097,
            symbol="n",
            help="Any size works; 2ᵏ + 1 halves evenly.",
            stops=[9, 17, 33, 50, 65, 100, 129, 257, 513, 1000, 1025, 2049, 4097],
        ),
        rounds.MEMORY,
        objectives.ON_A_LINE,
    ],
    run=run,
    figures=[whole, close_up, count],
    accuracy=accuracy,
    step="Round",
    first=True,
    presets={
        "Best case: the peak at the left": {"state": 0.0},
        "Worst case: at the right": {"objective": "kinked", "state": 1.0},
        "The paper's 4097 points": {"points": 4097},
        "Kinks do no harm": {"objective": "kinked", "state": 0.4},
        "Break: two peaks": {"objective": "peaks", "state": 0.91},
        "Repair: brute force": {"objective": "peaks", "state": 0.91, "search": "brute"},
    },
)
