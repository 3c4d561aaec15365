"""What it costs to solve each future as if it were known."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.results import Result
from dpteach_widgets import Lab, Slider, plots
from dpteach_widgets.parts import common
from dpteach_widgets.parts.foresight import cost_of_foresight
from dpteach_widgets.parts.sweep import Row, sweep

POINTS = 5


def run(sigma: float, gamma: float, rho: float, scenarios: int) -> Iterator[Result]:
    def rows() -> Iterator[Row]:
        for size in np.linspace(0, sigma, POINTS + 1)[1:]:
            shocks = dp.MarkovChain.rouwenhorst(5, rho, size)
            model = dp.Growth(beta=0.9, gamma=gamma, delta=0.1, shocks=shocks)
            yield (size, *100 * np.array(cost_of_foresight(model, scenarios))), None

    return sweep(("sigma", "gain", "error", "saving", "saving_with_foresight"), rows())


def bias(result: Result) -> Figure:
    sigma, gain, error = (result.history[name] for name in ("sigma", "gain", "error"))
    traces = [plots.band(sigma, gain - 1.96 * error, gain + 1.96 * error, "95% band", plots.VALUE)]
    traces.append(plots.curve(sigma, gain, "foresight's gain", plots.VALUE))
    return plots.figure(
        "E[V] is too high", "size of shocks σ", "% of consumption, for ever", traces
    )


def saving(result: Result) -> Figure:
    history = result.history
    traces = [
        plots.curve(history["sigma"], history["saving"], "not knowing the future", plots.CAPITAL)
    ]
    traces.append(
        plots.curve(
            history["sigma"],
            history["saving_with_foresight"],
            "knowing it, on average",
            plots.GREY,
            "dash",
        )
    )
    return plots.figure("Saving on account of risk", "size of shocks σ", "% of consumption", traces)


lab = Lab(
    name="foresight",
    title="The price of perfect foresight",
    settings=[
        Slider(
            "sigma",
            "Largest shocks",
            0.05,
            0.01,
            0.1,
            0.01,
            symbol="σ",
            help="The last point on the curves.",
        ),
        common.gamma(3.0, 0.5, 8.0),
        Slider(
            "rho",
            "Persistence",
            0.8,
            0.0,
            0.95,
            0.05,
            symbol="ρ",
            help="The autocorrelation of productivity.",
        ),
        Slider(
            "scenarios",
            "Scenarios",
            600,
            100,
            4000,
            100,
            symbol="|S|",
            help="More of them smooth the dashed curve.",
        ),
    ],
    run=run,
    figures=[bias, saving],
    progress=lambda result: result.iterations / POINTS,
    step="Point",
    presets={"Nearly risk-neutral": {"gamma": 0.5}, "Very prudent": {"gamma": 8.0}},
)
