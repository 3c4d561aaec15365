"""Lesson 9."""

from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets.exercises.kinds import Code, Estimate, Exercise, Predict
from dpteach_widgets.labs import lab


def _run(**settings: Any) -> Any:
    return lab("simulation").solve(**settings)


def next_capital(resources: float, theta: float, b: np.ndarray, beta: float, rho: float) -> float:
    slope = beta * (b[1] + b[3] * rho * np.log(theta))  # the first-order condition: k′ = slope × c
    return float(resources * slope / (1 + slope))


def _next_capital_by_solver(
    resources: float, theta: float, b: np.ndarray, beta: float, rho: float
) -> Any:
    model = dp.Growth(beta=beta, gamma=1, shocks=dp.AR1(rho, 0.01))
    first = next(dp.solve_simulation.steps(model, T=200, start=b, bounds=(0.01, 100)))
    return first.next_capital((resources / theta) ** (1 / model.alpha), theta)


EXERCISES: dict[str, Exercise] = {
    "longer_or_richer": Predict(
        prompt="Starting from the lab's defaults, which lowers the mean Euler error more?",
        options=("Ten times as many periods", "A basis of degree 2"),
        hint="The expectation is exact. So is the error noise, or bias?",
        why="More data cannot teach a basis a shape that it does not have.",
        experiment=lambda: np.argmin(
            [_run(T=10000).euler_errors.mean(), _run(basis="2").euler_errors.mean()]
        ),
    ),
    "damping": Estimate(
        prompt="Lower the damping μ from 0.5 to 0.25. By what factor do the iterations grow?",
        hint="The constant term closes the share μ(1 − β) of its gap in each iteration.",
        why="Damping is insurance against explosive simulations, and this is its price.",
        experiment=lambda: _run(mu=0.25).iterations / _run().iterations,
        within=0.15,
    ),
    "rank": Estimate(
        prompt="From the printed start, k = h in every period. How many of the 15 two-sector "
        "regressors can the data then tell apart?",
        hint="Which terms become copies of others when ln h = ln k?",
        why="ln h and its four products with the shocks repeat those of ln k.",
        experiment=lambda: lab("two_sectors").solve(start="printed").rank,
        within=0.01,
    ),
    "next_capital": Code(
        prompt="With u = ln c and W = b₀ + b₁ ln k + b₂ ln θ + b₃ ln θ ln k, return k′ from the "
        "first-order condition, given today's resources c + k′ and θ.",
        hint="1/c = β E ∂W/∂k′, and E ln θ′ = ρ ln θ.",
        why="With this basis a period needs no root finding, which is why the paper chose it.",
        cases=[
            (y, theta, np.array([-18, slope, 15, cross]), 0.95, 0.9)
            for y, theta, slope, cross in (
                (0.6, 1.1, 0.5, 0.3),
                (0.5, 0.9, 0.4, -0.2),
                (0.7, 1.0, 0.6, 0.1),
            )
        ],
        expected=_next_capital_by_solver,
        model_answer=next_capital,
        mistakes={
            "Tomorrow, ln θ is expected to be ρ ln θ.": lambda y, theta, b, beta, _: next_capital(
                y, theta, b, beta, 1.0
            ),
            "Tomorrow's value must be discounted by β.": lambda y, theta, b, _, rho: next_capital(
                y, theta, b, 1.0, rho
            ),
        },
    ),
}
