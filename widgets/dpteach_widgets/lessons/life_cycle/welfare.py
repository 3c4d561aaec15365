"""Welfare against the replacement rate: a whole equilibrium at every point."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.results import Result
from dpteach_widgets import Lab, plots
from dpteach_widgets.lessons.life_cycle.life_cycle import ADVICE, ECONOMY, OLDER
from dpteach_widgets.lessons.life_cycle.welfare_experiments import EXPERIMENTS
from dpteach_widgets.parts import common
from dpteach_widgets.parts.sweep import Row, sweep
from dpteach_widgets.parts.uploads import own_life_table

RATES = np.arange(9) / 10


def run(
    calibration: str, longevity: float, beta: float, gamma: float, table: str = ""
) -> Iterator[Result]:
    def rows() -> Iterator[Row]:
        for rate in RATES:
            model = dp.LifeCycle(
                calibration=calibration,
                replacement=rate,
                longevity=longevity,
                beta=beta,
                gamma=gamma,
                **common.demography(table),
            )
            result = dp.solve_life_cycle.quietly(model, points=2049, search="monotone", tol=2e-3)
            growth = (1 + model.growth) * (1 + model.population_growth) - 1
            yield (rate, result.welfare, 100 * result.interest_rate, 100 * growth), result

    return sweep(("replacement", "welfare", "interest", "growth"), rows(), welfare, returns)


def welfare(result: Result) -> Figure:
    rate, level = result.history["replacement"], result.history["welfare"]
    gain = 100 * (level / level[0] - 1)
    traces = [plots.curve(rate, gain, "a newborn's welfare", plots.VALUE)]
    traces.append(
        plots.dots([rate[gain.argmax()]], [gain.max()], "best", plots.EXACT, 14, "circle-open")
    )
    return plots.figure(
        "Welfare against no pension",
        "replacement rate θ",
        "% of consumption",
        traces,
        x_range=(-0.02, 0.82),
    )


def returns(result: Result) -> Figure:
    history = result.history
    traces = [
        plots.curve(history["replacement"], history["interest"], "on saving: r", plots.CAPITAL)
    ]
    traces.append(
        plots.line(
            RATES,
            np.full(len(RATES), history["growth"][0]),
            "on the pension: growth",
            plots.EXACT,
            "dash",
            1.3,
            meta="unpinned",
        )
    )
    return plots.figure(
        "Two rates of return", "replacement rate θ", "% a year", traces, x_range=(-0.02, 0.82)
    )


lab = Lab(
    name="welfare",
    title="Is a pension good for you?",
    settings=[*ECONOMY, own_life_table()],
    run=run,
    figures=[welfare, returns],
    progress=lambda result: result.iterations / len(RATES),
    step="Equilibrium",
    experiments=EXPERIMENTS,
    advice=ADVICE | {r" Use more points(, or raise tol)?\.": ""},
    presets={"1999: never": {}, "1995: up to a point": OLDER},
)
