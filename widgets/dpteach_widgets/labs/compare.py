"""Five methods race on one model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.comparison.compare import Comparison, Trial
from dpteach_widgets import Choice, Lab, Slider, Switch, plots
from dpteach_widgets.frame.panels import Sheet
from dpteach_widgets.parts import common

MEASURES = {
    "policy_error": "Policy error",
    "euler_error": "Euler error",
    "welfare_loss": "Welfare loss",
}


def run(
    beta: float, gamma: float, delta: float, sigma: float, irreversible: bool, effort: int
) -> Iterator[Any]:
    shocks = dp.AR1(rho=0.9, sigma=sigma) if sigma else None
    model = dp.Growth(beta=beta, gamma=gamma, delta=delta, shocks=shocks, irreversible=irreversible)
    return dp.compare.steps(model, effort=effort)


def _slice(race: Comparison) -> np.ndarray:
    """Policies are drawn at the worst shock, where a constraint on investment binds first."""
    return np.linspace(*race.model.domain(), 200)


def _eaten(trial: Trial, k: np.ndarray) -> np.ndarray:
    """Even where the method would refuse to answer: the figure is there to show why it does."""
    return trial.solution.rule.period(k[:, None], np.zeros(len(k), int)).c


def policies(race: Comparison) -> Figure:
    k = _slice(race)
    gross = race.model.F(k, race.model.chain.values[0]).value - (1 - race.model.delta) * k  # type: ignore[attr-defined]
    traces = [
        plots.line(k, gross - _eaten(trial, k), "", common.METHODS[name][1], width=1.8)
        for name, trial in race.table.items()
    ]
    accurate = gross - race.reference(k, shock=0)
    traces.append(plots.line(k, accurate, "accurate", plots.EXACT, "dash", 1.2))
    room = 0.4 * np.ptp(accurate) + 0.02 * abs(accurate).max()
    return plots.figure(
        "Investment, at the worst shock",
        "capital k",
        "k′ − (1 − δ)k",
        traces,
        y_range=(accurate.min() - room, accurate.max() + room),
    )


def errors(race: Comparison) -> Figure:
    k = _slice(race)
    traces = [
        plots.line(
            k,
            plots.errors(_eaten(trial, k) / race.reference(k, shock=0) - 1).clip(1e-13),
            "",
            common.METHODS[name][1],
            width=1.4,
        )
        for name, trial in race.table.items()
    ]
    return plots.figure("Errors across the state", "capital k", "error in c", traces, log_y=True)


def frontier(race: Comparison, measure: str = "policy_error") -> Figure:
    traces = []
    for name in race.table:
        trials = [trial for trial in race.trials if trial.method == name]
        points = (
            [1e3 * trial.seconds for trial in trials],
            [max(getattr(trial, measure), 1e-24) for trial in trials],
        )
        traces.append(
            plots.curve(*points, *common.METHODS[name]) | {"text": [t.resolution for t in trials]}
        )
    return plots.figure(
        "Accuracy against time",
        "milliseconds",
        MEASURES[measure].lower(),
        traces,
        log_x=True,
        log_y=True,
    )


def table(race: Comparison) -> Sheet:
    rows = [
        [
            common.METHODS[name][0],
            f"{1e3 * trial.seconds:.1f}",
            *(f"{getattr(trial, m):.0e}" for m in MEASURES),
        ]
        for name, trial in race.table.items()
    ]
    return Sheet(
        "At the highest resolution so far",
        ["Method", "ms", *MEASURES.values()],
        rows,
        race.notes(),
    )


KINK = {"irreversible": True, "gamma": 0.5, "delta": 0.02, "sigma": 0.03, "effort": 4}

lab = Lab(
    name="compare",
    title="Five methods, one model",
    settings=[
        Slider("effort", "Effort", 3, 1, 6, help="How many resolutions each method tries."),
        Slider(
            "sigma",
            "Size of shocks",
            0.02,
            0.0,
            0.1,
            0.005,
            symbol="σ",
            help="ln θ is an AR(1) with ρ = 0.9.",
        ),
        common.gamma(2.0, 0.5, 5.0),
        common.delta(0.1),
        common.beta(0.95, 0.8, 0.99),
        Switch(
            "irreversible",
            "Irreversible investment",
            False,
            help="Capital cannot be eaten: a kink.",
        ),
        Choice(
            "measure", "Frontier", "policy_error", MEASURES, help="Which error is set against time."
        ),
    ],
    run=run,
    figures=[policies, errors, frontier, table],
    progress=lambda race, effort: race.iterations / (effort * len(common.METHODS)),
    step="Solve",
    presets={
        "No uncertainty": {"sigma": 0.0, "effort": 5},
        "Full effort": {"effort": 6},
        "Break: a kink": KINK,
        "Repair: the same model, smooth": KINK | {"irreversible": False},
    },
)
