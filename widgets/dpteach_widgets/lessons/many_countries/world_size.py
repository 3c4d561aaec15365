"""Time against the number of countries, beside the grid that the same model would need."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.results import Result
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.frame.computation import Computation
from dpteach_widgets.lessons.many_countries.countries import HORIZON
from dpteach_widgets.parts.sweep import Row, sweep

SIZES = (1, 2, 4, 10, 20, 35, 50, 75, 100, 150, 200)


def solve(countries: int, T: int) -> Iterator[Row]:
    for N in [size for size in SIZES if size < countries] + [countries]:
        model, seconds = dp.International(countries=N), []
        for _ in range(3):  # the best of three
            started = perf_counter()
            result = dp.solve_scenarios(model, T=T, scenarios=1)
            seconds.append(perf_counter() - started)
        yield {"countries": N, "milliseconds": 1000 * min(seconds), "result": result}


def time(result: Result) -> Figure:
    curve = plots.curve(
        result.history["countries"], result.history["milliseconds"], "", plots.GREEN
    )
    return plots.figure("One scenario by Newton, timed now", "countries N", "milliseconds", [curve])


def grid(result: Result, T: int, points: int = 10) -> Figure:
    N = result.history["countries"]
    digits = 2 * N * np.log10(points)
    size = 10.0 ** np.minimum(digits, 300)
    size[digits > 300] = np.nan  # more than a float can hold
    traces = [
        plots.curve(N, size, "a grid", plots.RED),
        plots.curve(N, N * T, "a path", plots.GREEN),
        plots.line(N[[0, -1]], [1e9, 1e9], "8 GB of memory", plots.EXACT, "dot", 1.2),
    ]
    return plots.figure(
        "The number of unknowns", "countries N", "unknowns", traces, log_y=True, y_range=(1, 1e20)
    )


run = Computation(solve, lambda rows: sweep(rows, time))

lab = Lab(
    name="world_size",
    title="The curse of dimensionality, avoided",
    settings=[
        Slider(
            "countries",
            "Most countries",
            50,
            2,
            200,
            stops=SIZES,
            symbol="N",
            help="The last point measured.",
        ),
        HORIZON,
        Slider("points", "Grid points", 10, 2, 100, help="For each state variable."),
    ],
    run=run,
    figures=[time, grid],
    step="Point",
    presets={"Two hundred countries": {"countries": 200}},
)
