"""How fast each method's error falls with the points that it is given."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.accuracy.compare import CHAIN
from dpteach.accuracy.yardstick import Yardstick
from dpteach.methods import METHODS
from dpteach.results import Result
from dpteach_widgets import Choice, Lab, plots
from dpteach_widgets.charts import curves
from dpteach_widgets.frame import marks
from dpteach_widgets.lessons.compare.race import IMPATIENT, MEASURES, RHO, economy, settings
from dpteach_widgets.lessons.compare.slopes_experiments import EXPERIMENTS
from dpteach_widgets.parts.sweep import Row, sweep

RIVALS = {"grid": "Grid", "endogenous grid": "EGM", "dpnlp": "DPNLP"}
LEAST = 1e-24  # the smallest error that is drawn


@lru_cache(maxsize=2)
def _yardstick(
    beta: float, gamma: float, delta: float, sigma: float, irreversible: bool
) -> Yardstick:
    shocks = dp.MarkovChain.rouwenhorst(CHAIN, RHO, sigma) if sigma else None
    return Yardstick(economy(beta, gamma, delta, irreversible, shocks))


def run(
    beta: float, gamma: float, delta: float, sigma: float, irreversible: bool, effort: int
) -> Iterator[Result]:
    def rows() -> Iterator[Row]:
        """A low resolution is meant to be rough, so its error is drawn and not warned of."""
        yardstick = _yardstick(beta, gamma, delta, sigma, irreversible)
        for level in range(effort):
            for position, name in enumerate(RIVALS):
                solution: Any = METHODS[name].solve_at(yardstick.model, level)[1]
                points = solution.degree + 1 if name == "dpnlp" else len(solution.grid)
                yield (position, points, *yardstick.scores(solution.rule)), None

    return sweep(
        ("method", "points", *MEASURES),
        rows(),
        partial(against_points, measure="policy_error"),
        understatement,
    )


def _curves(result: Result, x: str, y: str) -> list[plots.Trace]:
    history, traces = result.history, []
    for position, (method, name) in enumerate(RIVALS.items()):
        if (own := history["method"] == position).any():
            points = history[x][own], history[y][own]
            traces.append(plots.curve(*points, name, curves.METHODS[method][1]))
    return traces


def against_points(result: Result, measure: str) -> Figure:
    history = result.history
    traces = [marks.floored(trace, LEAST) for trace in _curves(result, "points", measure)]
    for position, dash in enumerate(("dash", "dot")):
        if (own := history["method"] == position).any():
            n, power = history["points"][own][[0, -1]] * [1, 1.5], position + 1
            guide = 3 * history[measure][own][0] * (n[0] / n) ** power
            name = f"slope −{power}"
            traces.append(plots.line(n, guide, name, plots.EXACT, dash, 1.2, meta="unpinned"))
    return plots.figure(
        "Accuracy against size",
        "grid points, or coefficients",
        MEASURES[measure].lower(),
        traces,
        log_x=True,
        log_y=True,
    )


def understatement(result: Result) -> Figure:
    traces = _curves(result, "points", "policy_error")
    for trace, euler in zip(traces, _curves(result, "points", "euler_error"), strict=True):
        trace["y"] = trace["y"].clip(LEAST) / euler["y"].clip(LEAST)
    traces.append(curves.level(result.history["points"], 1, "equal") | {"meta": "unpinned"})
    return plots.figure(
        "What the Euler error hides",
        "grid points, or coefficients",
        "policy error ÷ Euler error",
        traces,
        log_x=True,
    )


lab = Lab(
    name="slopes",
    title="The price of a digit",
    settings=[
        *settings(effort=4),
        Choice(
            "measure", "Measure", "policy_error", MEASURES, help="Which error is set against size."
        ),
    ],
    run=run,
    figures=[against_points, understatement],
    progress=lambda result, effort: result.iterations / (effort * len(RIVALS)),
    step="Solve",
    experiments=EXPERIMENTS,
    advice={r"(no accurate reference\.).*": r"\1 Lower Size of shocks."},
    presets={"A kink": IMPATIENT | {"irreversible": True}, "Full effort": {"effort": 6}},
)
