"""Everything that each search touches, over all states."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.results import History, Result
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.parts import common, objectives, rounds

INFEASIBLE, UNTOUCHED, TOUCHED, CHOSEN, MISSED = range(5)
TONES = (
    plots.faded(plots.GREY, 0.0),
    plots.faded(plots.GREY, 0.15),
    plots.SKY,
    plots.EXACT,
    plots.RED,
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Maps(Result):
    cells: dict[str, np.ndarray]  # [choice, state], by search
    evaluations: dict[str, int]


def run(objective: str, points: int, memory: bool) -> Iterator[Maps]:
    table = np.array([objectives.on_a_line(objective, points, state) for state in range(points)])
    cells, evaluations = {}, {}
    for search in ("bracketing", "rapid", "monotone"):
        cell, evaluations[search], best = np.isfinite(table).astype(int), 0, 0
        for state, row in enumerate(table):
            start = best if search == "monotone" else 0
            trace = dp.trace_search.quietly(row, search=search, memory=memory, start=start)
            touched = [j for past in trace.rounds for j in past.evaluated]
            cell[state, touched] *= TOUCHED
            cell[state, trace.optimum], best = MISSED, trace.best
            cell[state, best if not trace.converged else trace.optimum] = CHOSEN
            evaluations[search] += trace.evaluations
        cells[search] = np.minimum(cell, MISSED).T
    cells["brute"], evaluations["brute"] = (
        TOUCHED * np.isfinite(table).T,
        int(np.isfinite(table).sum()),
    )
    cells["brute"][table.argmax(axis=1), np.arange(points)] = CHOSEN
    misses = {common.SEARCHES[name]: int((cell == MISSED).sum()) for name, cell in cells.items()}
    message = "Blue: evaluated. Solid line: the choice. Grey: feasible, but never looked at."
    if any(misses.values()):
        message = "Red marks optima that were missed: " + ", ".join(
            f"{s} {n}" for s, n in misses.items() if n
        )
    yield Maps(
        converged=not any(misses.values()),
        iterations=1,
        message=message,
        history=History(),
        cells=cells,
        evaluations=evaluations,
    )


def touched_by(search: str) -> Callable[[Maps], Figure]:
    def figure(maps: Maps) -> Figure:
        cell = maps.cells[search]
        scale = [[(n + side) / 5, tone] for n, tone in enumerate(TONES) for side in (0, 1)]
        heat: plots.Trace = {
            "type": "heatmap",
            "z": cell,
            "x": np.arange(len(cell)),
            "y": np.arange(len(cell)),
        }
        heat |= {
            "colorscale": scale,
            "zmin": -0.5,
            "zmax": 4.5,
            "showscale": False,
            "hoverinfo": "x+y",
        }
        title = (
            f"{common.SEARCHES[search]}: {maps.evaluations[search] / len(cell):.1f} evaluations a "
            "state"
        )
        plain = {"showgrid": False}
        return plots.figure(title, "state i", "choice j", [heat], xaxis=plain, yaxis=plain)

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
    presets={"A finer grid": {"points": 129}, "Break: two peaks": {"objective": "peaks"}},
)
