"""The value function by simulation, in one sector."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.simulation.result import SimulationResult
from dpteach_widgets import Choice, Lab, Switch, plots
from dpteach_widgets.parts import common, simulated


def run(
    basis: str,
    sigma: float,
    rho: float,
    T: int,
    mu: float,
    bound: float,
    seed: int,
    gamma: float,
    method: str,
    thrifty: bool,
) -> Iterator[Any]:
    model = dp.Growth(beta=0.95, gamma=gamma, delta=0.02, shocks=dp.AR1(rho=rho, sigma=sigma))
    how: dict[str, Any] = {"T": T, "seed": seed, "method": method, "mu": mu}
    how |= {"degree": None if basis == "paper" else int(basis), "bounds": (1 / bound, bound)}
    if thrifty and basis == "paper" and method == "value":  # overrate capital by 5%
        how["start"] = next(dp.solve_simulation.steps(model, **how)).coefficients * [1, 1.05, 1, 1]
    return dp.solve_simulation.steps(model, **how)


def states(result: SimulationResult) -> Figure:
    k, theta = result.k, result.theta
    traces = [
        plots.line(
            [k.min(), k.max(), k.max(), k.min(), k.min()],
            [theta.min()] * 2 + [theta.max()] * 2 + [theta.min()],
            "a grid's box",
            plots.EXACT,
            "dash",
            1.2,
        ),
        simulated.cloud(k, theta, "simulated", plots.CAPITAL),
    ]
    if result.at_bound.any():
        traces.append(
            simulated.cloud(k[result.at_bound], theta[result.at_bound], "at a bound", plots.RED)
        )
    return plots.figure("Where the economy goes", "capital k", "θ", traces)


def regression(result: SimulationResult) -> Figure:
    fitted = result.fitted.ravel()
    dots = simulated.cloud(fitted, result.target.ravel() - fitted, "", plots.VALUE)
    return plots.figure("This iteration's regression", "fitted", "residual", [dots])


@lru_cache(maxsize=2)
def _accurate(model: Any) -> tuple[np.ndarray, np.ndarray]:
    """Net investment at θ = 1, well beyond any cloud."""
    low, high = model.domain()
    k = np.linspace(0.5, 1.5, 81) * model.steady_state().k
    reference = dp.solve_reference.quietly(
        model, domain=(min(low, k[0]), max(high, k[-1])), tol=1e-7
    )
    return k, reference.next_capital(k, theta=1.0) - k


def policy(result: SimulationResult) -> Figure:
    k, accurate = _accurate(result.model)
    ours = result.rule.choose(k[:, None], np.ones(len(k)))[:, 0]  # held at the bounds, if need be
    near = result.k[abs(np.log(result.theta)) <= np.quantile(abs(np.log(result.theta)), 0.2)]
    traces = [plots.line(k, ours - k, "ours", plots.CAPITAL, width=3)]
    traces.append(plots.line(k, accurate, "accurate", plots.EXACT, "dash", 1.2))
    view = (accurate.min() - np.ptp(accurate), accurate.max() + np.ptp(accurate))
    return plots.figure(
        "Policy at θ = 1; the cloud shaded",
        "capital k",
        "k′ − k",
        traces,
        y_range=view,
        x_range=k[[0, -1]],
        shapes=[plots.shade(near.min(), near.max(), plots.CAPITAL)],
    )


lab = Lab(
    name="simulation",
    title="Solve the model where it lives",
    settings=[
        *simulated.settings(T=1000, sigma=0.02),
        Switch(
            "thrifty",
            "Start too thrifty",
            True,
            folded=True,
            help="A poor first guess, for the paper's basis.",
        ),
        common.gamma(1.0, 0.5, 5.0, folded=True),
        Choice(
            "method",
            "Method",
            "value",
            {"value": "Value function", "pea": "Marcet's PEA"},
            folded=True,
            help="PEA fits the Euler equation's expectation.",
        ),
    ],
    run=run,
    figures=[simulated.coefficients, states, regression, policy, simulated.euler_errors],
    accuracy=simulated.accuracy,
    presets={
        "The paper: σ = 0.005": {"sigma": 0.005, "T": 10000, "thrifty": False},
        "The paper: σ = 0.05": {"sigma": 0.05, "T": 10000, "thrifty": False},
        "A richer basis": {"basis": "3"},
        "Parameterised expectations": {"method": "pea", "T": 5000},
        "Break: tight bounds": {"bound": 1.05},
        "Repair: wide bounds, degree 2": {"basis": "2"},
    },
)
