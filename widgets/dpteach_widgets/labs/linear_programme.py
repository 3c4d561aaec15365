"""A Bellman equation on a grid as a linear programme, and why that does not scale."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.numerics.clock import timed
from dpteach.results import Result
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.parts import common
from dpteach_widgets.parts.sweep import Row, sweep

SIZES = (5, 8, 12, 20, 30, 45, 70, 100, 150, 220, 300)


def solve_as_programme(model: dp.Growth, grid: np.ndarray) -> tuple[np.ndarray, int]:
    """The lowest V with V_i ≥ u_ij + β V_j for every feasible pair, and the number of pairs."""
    from scipy.optimize import linprog  # slow to import, so not while the page opens
    from scipy.sparse import eye_array

    c = grid[:, None] ** model.alpha - grid
    i, j = np.nonzero(c > 0)
    pick = eye_array(len(grid), format="csr")
    answer = linprog(
        np.ones(len(grid)), model.beta * pick[j] - pick[i], -np.log(c[i, j]), bounds=(None, None)
    )
    return answer.x, len(i)


def run(points: int, beta: float) -> Iterator[Result]:
    model = dp.Growth(beta=beta, gamma=1.0)

    def rows() -> Iterator[Row]:
        for n in sorted({size for size in SIZES if size < points} | {points}):
            grid = np.linspace(*model.domain(), n)
            (value, constraints), seconds = timed(partial(solve_as_programme, model, grid))
            policy = dp.bellman_operator(model, grid, value).policy[0]
            yield (
                (n, constraints, abs(policy / model.exact_policy(grid) - 1).max(), 1e3 * seconds),
                None,
            )

    return sweep(("points", "constraints", "error", "milliseconds"), rows())


def accuracy(result: Result) -> Figure:
    curve = plots.curve(result.history["constraints"], result.history["error"], "", plots.ERROR)
    return plots.figure(
        "A hundred times the constraints buy one digit",
        "constraints",
        "largest error in k′",
        [curve],
        log_x=True,
        log_y=True,
    )


def time(result: Result) -> Figure:
    curve = plots.curve(
        result.history["constraints"], result.history["milliseconds"], "", plots.GREEN
    )
    return plots.figure(
        "Time for HiGHS, measured now",
        "constraints",
        "milliseconds",
        [curve],
        log_x=True,
        log_y=True,
    )


lab = Lab(
    name="linear_programme",
    title="The linear programme with discrete actions",
    settings=[
        Slider(
            "points",
            "Largest grid",
            45,
            5,
            300,
            stops=SIZES,
            symbol="n",
            help="n states, each with n actions.",
        ),
        common.beta(0.9),
    ],
    run=run,
    figures=[accuracy, time],
    progress=lambda result, points: (result.history["points"][-1] / points) ** 2,
    step="Grid",
    presets={"Break: 90,000 constraints": {"points": 300}},
)
