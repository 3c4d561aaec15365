"""Two sectors: where a fixed point can be the wrong answer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.simulation.result import SimulationResult
from dpteach_widgets import Choice, Lab, plots
from dpteach_widgets.parts import simulated

SHOCKS = ["θ₁: k's output", "θ₂: h's output", "θ₃: taste", "θ₄: wear"]


def run(
    basis: str, sigma: float, rho: float, T: int, mu: float, bound: float, seed: int, start: str
) -> Iterator[Any]:
    degree = None if basis == "paper" else int(basis)
    return dp.solve_simulation.steps(
        dp.TwoSector(rho=rho, sigma=sigma),
        T=T,
        seed=seed,
        degree=degree,
        mu=mu,
        bounds=(1 / bound, bound),
        start=start,
    )


def allocation(result: SimulationResult) -> Figure:
    model: Any = result.model
    advantage = np.log(result.theta[:-1, 0] / result.theta[:-1, 1])
    ends = np.array([advantage.min(), advantage.max()])
    traces = [
        simulated.cloud(
            advantage, np.log(result.k[1:, 0] / result.k[1:, 1]), "simulated", plots.CAPITAL
        )
    ]
    traces.append(
        plots.line(ends, model.elasticities()[0] * ends, "equal returns", plots.EXACT, "dash", 1.2)
    )
    return plots.figure("Capital should follow productivity", "ln(θ₁/θ₂)", "ln(k′/h′)", traces)


def elasticities(result: SimulationResult) -> Figure:
    model: Any = result.model
    traces = [plots.bars(SHOCKS, result.elasticities, "ours", plots.CAPITAL)]
    traces.append(plots.bars(SHOCKS, np.asarray(model.elasticities()), "theory", plots.GREY))
    return plots.figure(
        "How k′/h′ answers each shock", "shock", "elasticity", traces, y_range=(-3, 3)
    )


STARTS = {
    "repaired": "Repaired",
    "printed": "As printed",
    "favour k": "Favour k",
    "favour h": "Favour h",
}

lab = Lab(
    name="two_sectors",
    title="Converged is not correct",
    settings=[
        Choice(
            "start", "First guess", "repaired", STARTS, help="Matters only with the paper's basis."
        ),
        *simulated.settings(T=1000, sigma=0.005),
    ],
    run=run,
    figures=[allocation, elasticities, simulated.coefficients, simulated.euler_errors],
    accuracy=simulated.accuracy,
    presets={
        "Break: the printed start": {"start": "printed"},
        "Break: one fixed point…": {"start": "favour k"},
        "Break: …and its mirror image": {"start": "favour h"},
        "Repair: fit the slope, degree 3": {"basis": "3"},
        "Repair, with large shocks": {"basis": "3", "sigma": 0.05, "T": 2000},
    },
)
