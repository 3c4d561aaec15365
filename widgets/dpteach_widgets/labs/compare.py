"""Five methods race on one model."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.comparison.compare import Comparison, Trial
from dpteach_widgets import Choice, Lab, plots
from dpteach_widgets.experiments.compare import EXPERIMENTS
from dpteach_widgets.frame.panels import Sheet
from dpteach_widgets.parts import common
from dpteach_widgets.parts.race import MEASURES, RHO, economy, settings

SHORT = {"grid": "Grid", "decomposition": "Decomp.", "endogenous grid": "EGM"}
FOR_PROGRAMS = r", (above|and) tol [^,]*?\d(?=\.( |$))| (Raise|Try|Use|Widen|Lower|Give|But) .*"


def run(
    beta: float, gamma: float, delta: float, sigma: float, irreversible: bool, effort: int
) -> Iterator[Any]:
    model = economy(beta, gamma, delta, irreversible, dp.AR1(RHO, sigma) if sigma else None)
    return dp.compare.steps(model, effort=effort)


def _look(method: str) -> tuple[str, str]:
    name, colour = common.METHODS[method]
    return SHORT.get(method, name), colour


def _slice(race: Comparison) -> np.ndarray:
    """Policies are drawn at the worst shock, where a constraint on investment binds first."""
    return np.linspace(*race.model.domain(), 200)


def _eaten(trial: Trial, k: np.ndarray) -> np.ndarray:
    """Even where the method would refuse to answer: the figure is there to show why it does."""
    return trial.solution.rule.period(k[:, None], np.zeros(len(k), int)).c


def policies(race: Comparison, delta: float) -> Figure:
    k = _slice(race)
    output = race.model.F(k, race.model.chain.values[0]).value - (1 - delta) * k
    traces = [
        plots.line(k, output - _eaten(trial, k), *_look(name), width=1.8, meta="unpinned")
        for name, trial in race.table.items()
    ]
    accurate = output - race.reference(k, shock=0)
    traces.append(plots.line(k, accurate, "accurate", plots.EXACT, "dash", 1.2))
    room = 0.4 * np.ptp(accurate) + 0.02 * abs(accurate).max()
    return plots.figure(
        "Investment, at the lowest θ",
        "capital k",
        "k′ − (1 − δ)k",
        traces,
        y_range=(accurate.min() - room, accurate.max() + room),
    )


def errors(race: Comparison) -> Figure:
    k = _slice(race)
    accurate = race.reference(k, shock=0)
    traces = [
        plots.line(k, abs(_eaten(trial, k) / accurate - 1).clip(1e-13), *_look(name), width=1.4)
        | {"meta": "unpinned"}
        for name, trial in race.table.items()
    ]
    return plots.figure(
        "Error in c, at the lowest θ", "capital k", "share of consumption", traces, log_y=True
    )


def frontier(race: Comparison, measure: str = "policy_error") -> Figure:
    traces = []
    for name in race.table:
        trials = [trial for trial in race.trials if trial.method == name]
        points = (
            [1e3 * trial.seconds for trial in trials],
            [max(getattr(trial, measure), 1e-24) for trial in trials],
        )
        traces.append(plots.curve(*points, *_look(name)) | {"text": [t.resolution for t in trials]})
    return plots.figure(
        "Accuracy against time",
        "milliseconds",
        MEASURES[measure].lower(),
        traces,
        log_x=True,
        log_y=True,
    )


def _notes(race: Comparison) -> list[str]:
    """Methods with the same remark share a line, and advice for programs is left out."""
    remarks = {**race.refusals, **{name: trial.warning for name, trial in race.table.items()}}
    methods: dict[str, list[str]] = {}
    for name, remark in remarks.items():
        if remark:
            methods.setdefault(re.sub(FOR_PROGRAMS, "", remark), []).append(_look(name)[0])
    notes = [f"{', '.join(names)}: {remark}" for remark, names in methods.items()]
    if race.discretisation_error is not None:
        notes.append(f"Five levels of θ add an error of {race.discretisation_error:.0e} to all.")
    return notes


def table(race: Comparison) -> Sheet:
    rows = [
        [_look(name)[0], *(f"{getattr(trial, measure):.0e}" for measure in MEASURES)]
        for name, trial in race.table.items()
    ]
    header = ["Method", "Policy", "Euler", "Welfare"]
    return Sheet("Errors at the finest resolution", header, rows, _notes(race))


KINK = {"irreversible": True, "gamma": 0.5, "delta": 0.02, "sigma": 0.03, "effort": 4}

lab = Lab(
    name="compare",
    title="Five methods, one model",
    settings=[
        *settings(effort=3),
        Choice(
            "measure", "Measure", "policy_error", MEASURES, help="Which error is set against time."
        ),
    ],
    run=run,
    figures=[policies, errors, frontier, table],
    progress=lambda race, effort: race.iterations / (effort * len(common.METHODS)),
    step="Solve",
    experiments=EXPERIMENTS,
    advice={
        r"collocation on the Euler equation|the endogenous grid method on [\d,]+ points": (
            "an accurate solution"
        ),
        r"\bdpnlp\b": "DPNLP",
        r"(no accurate reference\.).*": r"\1 Lower Size of shocks.",
    },
    presets={
        "No uncertainty": {"sigma": 0.0, "effort": 5},
        "Full effort": {"effort": 6},
        "Break: a kink": KINK,
        "Repair: the same model, smooth": KINK | {"irreversible": False},
    },
)
