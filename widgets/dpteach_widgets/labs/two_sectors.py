"""Two sectors: where a fixed point can be the wrong answer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.simulation.result import SimulationResult
from dpteach_widgets import Choice, Lab, plots
from dpteach_widgets.experiments.two_sectors import EXPERIMENTS
from dpteach_widgets.parts import simulated

SHOCKS = ["θ₁: k's output", "θ₂: h's output", "θ₃: taste", "θ₄: wear"]


def run(
    basis: str,
    fit: str,
    sigma: float,
    rho: float,
    T: int,
    mu: float,
    bound: float,
    seed: int,
    start: str,
) -> Iterator[Any]:
    how = simulated.arguments(basis, fit, T, mu, bound, seed)
    return dp.solve_simulation.steps(dp.TwoSector(rho=rho, sigma=sigma), start=start, **how)


def _division(result: SimulationResult) -> np.ndarray:
    return np.log(result.k[1:, 0] / result.k[1:, 1])


def _advantage(result: SimulationResult) -> np.ndarray:
    return np.log(result.theta[:-1, 0] / result.theta[:-1, 1])


def allocation(result: SimulationResult) -> Figure:
    advantage = _advantage(result)
    ends = np.array([advantage.min(), advantage.max()])
    equal = result.model.elasticities()[0] * ends
    traces = [
        simulated.cloud(advantage, _division(result), "simulated", plots.CAPITAL),
        plots.line(ends, equal, "equal returns", plots.EXACT, "dash", 1.2),
    ]
    return plots.figure("Capital should follow productivity", "ln(θ₁/θ₂)", "ln(k′/h′)", traces)


def taste(result: SimulationResult) -> Figure:
    appetite = np.log(result.theta[:-1, 2])
    excess = _division(result) - result.model.elasticities()[0] * _advantage(result)
    ends = np.array([appetite.min(), appetite.max()])
    trend = np.polyval(np.polyfit(appetite, excess, 1), ends)
    traces = [
        simulated.cloud(appetite, excess, "simulated", plots.CAPITAL),
        plots.line(ends, trend, "trend", plots.CAPITAL),
        plots.line(ends, 0 * ends, "equal returns", plots.EXACT, "dash", 1.2),
    ]
    room = 1.1 * max(abs(excess).max(), abs(appetite).max())
    return plots.figure(
        "And it should ignore taste", "ln θ₃", "error in ln(k′/h′)", traces, y_range=(-room, room)
    )


def elasticities(result: SimulationResult) -> Figure:
    traces = [plots.bars(SHOCKS, result.elasticities, "ours", plots.CAPITAL)]
    traces.append(plots.bars(SHOCKS, result.model.elasticities(), "theory", plots.GREY))
    return plots.figure(
        "How k′/h′ answers each shock", "shock", "elasticity", traces, y_range=(-3, 3)
    )


STARTS = {
    "repaired": "Sectors differ",
    "printed": "Sectors alike",
    "favour k": "Favour k",
    "favour h": "Favour h",
}

lab = Lab(
    name="two_sectors",
    title="Six states, and no grid",
    settings=[
        *simulated.settings(basis="3", sigma=0.005),
        Choice(
            "start",
            "First guess",
            "repaired",
            STARTS,
            help="The paper starts with the sectors alike.",
        ),
    ],
    run=run,
    figures=[allocation, taste, elasticities, simulated.euler_errors],
    accuracy=simulated.accuracy,
    unused=lambda basis: ["start"] * (basis != "paper"),
    experiments=EXPERIMENTS,
    advice=simulated.ADVICE,
    presets={
        "Break: the printed start": {"basis": "paper", "start": "printed"},
        "Break: one fixed point…": {"basis": "paper", "start": "favour k"},
        "Break: …and its mirror image": {"basis": "paper", "start": "favour h"},
        "Repair: fit the slope, degree 3": {"basis": "3"},
        "Repair, with large shocks": {"basis": "3", "sigma": 0.05, "T": 2000},
    },
    labels={"Break: the printed start": "Break: sectors alike"},
)
