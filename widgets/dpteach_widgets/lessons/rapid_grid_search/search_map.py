"""Everything that each search touches, over all states."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.gridsearch.trace import Trace
from dpteach.results import RUNNING, History, Result
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.frame import marks
from dpteach_widgets.lessons.rapid_grid_search import objectives
from dpteach_widgets.lessons.rapid_grid_search.search_map_experiments import EXPERIMENTS
from dpteach_widgets.parts import common, rounds

INFEASIBLE, UNTOUCHED, SKIPPED, TOUCHED, CHOSEN, MISSED = range(6)
TONES = (
    plots.faded(plots.GREY, 0.0),
    plots.faded(plots.GREY, 0.15),
    plots.RED,
    plots.SKY,
    plots.EXACT,
    plots.GREEN,
)
FATES = ("infeasible", "untouched", "skipped", "evaluated", "chosen", "missed optimum")
# A word for each cell would make every frame ten times as large, so a hover label has the key.
HOVER = "state %{x}, choice %{y}: fate %{z}<extra>"
HOVER += "<br>".join(f"{n}: {fate}" for n, fate in enumerate(FATES)) + "</extra>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Maps(Result):
    cells: dict[str, np.ndarray]  # [choice, state], by search
    evaluations: dict[str, int]

    def panels(self) -> list[Figure]:
        """What `plot` draws."""
        return [touched_by(search)(self) for search in self.cells]


def _traces(table: np.ndarray, search: str, memory: bool) -> list[Trace]:
    traces: list[Trace] = []
    for row in table:
        start = traces[-1].best if search == "monotone" and traces else 0
        traces.append(dp.trace_search.quietly(row, search=search, memory=memory, start=start))
    return traces


def _cells(traces: list[Trace], done: int) -> np.ndarray:
    """What has become of each choice at each state, after `done` rounds."""
    feasible = np.isfinite([trace.objective for trace in traces])
    cells = feasible.astype(int)
    for row, trace in zip(cells, traces, strict=True):
        row[[j for past in trace.rounds[:done] for j in past.skipped]] = SKIPPED
        row[[j for past in trace.rounds[:done] for j in past.evaluated]] = TOUCHED
        if done >= trace.iterations:
            row[trace.optimum] = TOUCHED if trace.converged else MISSED
            row[trace.best] = CHOSEN
    return (cells * feasible).T


def run(objective: str, points: int, memory: bool) -> Iterator[Maps]:
    table = np.array([objectives.on_a_line(objective, points, state) for state in range(points)])
    searches = {search: _traces(table, search, memory) for search in common.SEARCHES}
    last = max(trace.iterations for traces in searches.values() for trace in traces)
    misses = [
        f"{common.SEARCHES[search]} at {missed} states"
        for search, traces in searches.items()
        if (missed := sum(not trace.converged for trace in traces))
    ]
    message = "All four searches find every optimum."
    if misses:
        message = f"The optimum was missed by {', '.join(misses)}."
    for done in range(1, last + 1):
        yield Maps(
            converged=done == last and not misses,
            iterations=done,
            message=message if done == last else RUNNING,
            history=History(),
            cells={search: _cells(traces, done) for search, traces in searches.items()},
            evaluations={
                search: int(sum(trace.history["evaluations"][:done][-1] for trace in traces))
                for search, traces in searches.items()
            },
        )


def touched_by(search: str) -> Callable[[Maps], Figure]:
    def figure(maps: Maps) -> Figure:
        cell = maps.cells[search]
        scale = [[(n + side) / len(TONES), tone] for n, tone in enumerate(TONES) for side in (0, 1)]
        heat: plots.Trace = {
            "type": "heatmap",
            "z": cell,
            "x": np.arange(len(cell)),
            "y": np.arange(len(cell)),
        }
        heat |= {
            "colorscale": scale,
            "zmin": -0.5,
            "zmax": len(TONES) - 0.5,
            "showscale": False,
            "hovertemplate": HOVER,
            "colorbar": {
                "title": {"text": "fate"},
                "tickvals": list(range(len(FATES))),
                "ticktext": FATES,
            },
        }
        title = (
            f"{common.SEARCHES[search]}: {maps.evaluations[search] / len(cell):.1f} evaluations a "
            "state"
        )
        plain = {"showgrid": False}
        keys = [
            marks.decoration(plots.dots([np.nan], [np.nan], FATES[n], TONES[n], 13, "square"))
            for n in (SKIPPED, TOUCHED, CHOSEN, MISSED)
            if (cell == n).any()
        ]
        ends = (-0.5, len(cell) - 0.5)
        return plots.figure(
            title,
            "state i",
            "choice j",
            [heat, *keys],
            x_range=ends,
            y_range=ends,
            xaxis=plain,
            yaxis=plain,
            showlegend=True,
        )

    return figure


lab = Lab(
    name="search_map",
    title="What each search touches",
    settings=[
        Slider(
            "points",
            "Grid points",
            65,
            9,
            129,
            symbol="n",
            stops=[9, 17, 33, 50, 100, 129],
            help="States across, choices up.",
        ),
        rounds.MEMORY,
        objectives.ON_A_LINE,
    ],
    run=run,
    figures=[touched_by(search) for search in ("brute", "bracketing", "rapid", "monotone")],
    step="Round",
    experiments=EXPERIMENTS,
    presets={"A finer grid": {"points": 129}, "Break: two peaks": {"objective": "peaks"}},
)
