"""Lesson 10."""

from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets.exercises.kinds import Code, Estimate, Exercise, Predict
from dpteach_widgets.labs import lab


def _grid_trials() -> Any:
    model = dp.Growth(beta=0.95, gamma=2.0, delta=0.1, shocks=dp.AR1(0.9, 0.02))
    return dp.compare(model, methods=["grid"], effort=3).trials


def _welfare_power() -> float:
    first, _, last = _grid_trials()
    return float(
        np.log(first.welfare_loss / last.welfare_loss)
        / np.log(first.policy_error / last.policy_error)
    )


def _foresight_growth() -> float:
    gain = lab("foresight").solve().history["gain"]
    return float(gain[3] / gain[1])


def endogenous_resources(
    k_next: np.ndarray, c_next: np.ndarray, alpha: float, beta: float, gamma: float
) -> np.ndarray:
    marginal = beta * alpha * k_next ** (alpha - 1) * c_next**-gamma
    return marginal ** (-1 / gamma) + k_next


def _endogenous_resources_by_solver(
    k_next: np.ndarray, c_next: np.ndarray, alpha: float, beta: float, gamma: float
) -> Any:
    from dpteach.core.primitives import consumption_at, crra, parameters

    model = dp.Growth(alpha=alpha, beta=beta, gamma=gamma)
    worth = beta * model.F(k_next, 1.0).slope * model.u(c_next).slope
    return k_next + [
        consumption_at(lambda c, _: (*crra(c, gamma), gamma), parameters(), w, 1.0) for w in worth
    ]


K = np.array([0.1, 0.2, 0.3])

EXERCISES: dict[str, Exercise] = {
    "second_order": Estimate(
        prompt="As the grid gets finer, the welfare loss falls like the policy error to some "
        "power. Which?",
        hint="Switch the frontier between the two measures. Near a maximum, how does the "
        "objective change?",
        why="At an optimum small mistakes cost almost nothing, so a tiny welfare loss does not "
        "prove a good policy.",
        experiment=_welfare_power,
        within=0.2,
    ),
    "kink": Predict(
        prompt="With the preset's kink, which method reaches the smallest policy error?",
        options=("Grid search", "DPNLP", "The endogenous grid method"),
        hint="A polynomial spreads a kink over its whole domain. Straight pieces keep it local.",
        why="Without the kink the polynomial methods are far ahead. The best method depends on "
        "the model.",
        experiment=lambda: np.argmin(
            [
                t.policy_error
                for t in lab("compare")
                .solve(**lab("compare").presets["Break: a kink"])
                .table.values()
            ]
        ),
    ),
    "foresight": Estimate(
        prompt="Double the size of the shocks. By what factor does the gain from foresight grow?",
        hint="Both the mistakes avoided and the cost of each unit of mistake grow with σ.",
        why="It is proportional to the variance, so perfect foresight is a fair shortcut only "
        "for small shocks.",
        experiment=_foresight_growth,
        within=0.15,
    ),
    "endogenous_resources": Code(
        prompt="Write one step of the endogenous grid method, without shocks and with F = k^α. "
        "Given k′ and the c′ chosen there, return today's resources c + k′.",
        hint="The Euler equation gives u′(c). Invert u′ = c^−γ.",
        why="No maximisation and no root finding: that is the whole trick.",
        cases=[
            (K, 0.7 * K**alpha, alpha, beta, gamma)
            for alpha, beta, gamma in ((0.33, 0.95, 2.0), (0.5, 0.9, 0.5), (0.4, 0.99, 1.0))
        ],
        expected=_endogenous_resources_by_solver,
        model_answer=endogenous_resources,
        mistakes={
            "That is consumption alone: add k′.": lambda k, *rest: (
                endogenous_resources(k, *rest) - k
            ),
            "Tomorrow must be discounted by β.": lambda k, c, alpha, _, gamma: endogenous_resources(
                k, c, alpha, 1, gamma
            ),
        },
    ),
}
