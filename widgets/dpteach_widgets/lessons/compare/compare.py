"""Five methods race on one model."""

from collections.abc import Iterator
from typing import Any

import dpteach as dp
from dpteach.accuracy.compare import Comparison
from dpteach.messages import Cause, plainly, without
from dpteach_widgets import Choice, Lab
from dpteach_widgets.charts import curves
from dpteach_widgets.charts.race import errors, frontier, look, policies
from dpteach_widgets.frame.computation import Computation
from dpteach_widgets.frame.panels import Cell, Number, Sheet
from dpteach_widgets.lessons.compare.compare_experiments import EXPERIMENTS
from dpteach_widgets.lessons.compare.race import MEASURES, RHO, settings


def solve(
    beta: float, gamma: float, delta: float, sigma: float, irreversible: bool, effort: int
) -> Iterator[Any]:
    shocks = dp.AR1(rho=RHO, sigma=sigma) if sigma else None
    model = dp.Growth(beta=beta, gamma=gamma, delta=delta, shocks=shocks, irreversible=irreversible)
    return dp.compare.steps(model, effort=effort)


def _notes(race: Comparison) -> list[str]:
    """Methods with the same remark share a line, without its advice, which is for programs, and
    without its estimate of the error, which the table has."""
    remarks = {**race.refusals, **{name: trial.warning for name, trial in race.table.items()}}
    methods: dict[str, list[str]] = {}
    for name, remark in remarks.items():
        if remark:
            finding = plainly(without(Cause.INACCURATE, remark))
            methods.setdefault(finding, []).append(look(name)[0])
    notes = [f"{', '.join(names)}: {remark}" for remark, names in methods.items()]
    if race.discretisation_error is not None:
        notes.append(
            f"Not counted above: using only five levels of θ costs {race.discretisation_error:.0e}."
        )
    return notes


def table(race: Comparison) -> Sheet:
    rows: list[list[Cell]] = []
    for name, trial in race.table.items():
        scores = [getattr(trial, measure) for measure in MEASURES]
        rows.append([look(name)[0], *(Number(f"{score:.0e}", value=score) for score in scores)])
    header = ["Method", "Policy", "Euler", "Welfare"]
    return Sheet("Errors at the finest resolution", header, rows, _notes(race))


KINK = {"irreversible": True, "gamma": 0.5, "delta": 0.02, "sigma": 0.03, "effort": 4}

run = Computation(solve)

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
    progress=lambda race, effort: race.iterations / (effort * len(curves.METHODS)),
    step="Solve",
    experiments=EXPERIMENTS,
    presets={
        "No uncertainty": {"sigma": 0.0, "effort": 5},
        "Full effort": {"effort": 6},
        "Break: a kink": KINK,
        "Repair: the same model, smooth": KINK | {"irreversible": False},
    },
)
