"""Lessons 10 and 11."""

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


def _example(name: str, **changes: Any) -> Any:
    your_model = lab("your_model")
    return your_model.solve(**{**your_model.presets[name], "method": "grid", **changes})


def _threshold() -> float:
    solved = _example("Repair: grid search")
    growth = solved.saved[0] - solved.k
    return float(solved.k[np.diff(growth).argmax()])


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


def steady_capital(alpha: float, beta: float, delta: float, tau: float) -> float:
    return float(((1 - tau) * alpha / (1 / beta - 1 + delta)) ** (1 / (1 - alpha)))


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
    "tax": Estimate(
        prompt="In the preset with a tax on output, by how many percent is steady-state capital "
        "lower at τ = 0.25 than at τ = 0?",
        hint="Hover over the circle where βF′ = 1, or solve that equation.",
        why="It falls by more than the tax, since less capital means less output to save from.",
        experiment=lambda: (
            100
            * (
                1
                - _example("Tax on output").model.steady_state().k
                / _example("Tax on output", p_tau=0.0).model.steady_state().k
            )
        ),
    ),
    "subsistence": Predict(
        prompt="Raise subsistence consumption from 0 to 0.6. What happens to steady-state capital?",
        options=("It falls", "It stays the same", "It rises"),
        hint="Does utility appear in βF′(k) = 1?",
        why="Preferences set how fast the economy gets there, and not where it ends.",
        experiment=lambda: (
            1
            + np.sign(
                round(
                    _example("Subsistence consumption").model.steady_state().k
                    - _example("Subsistence consumption", p_c_min=0.0).model.steady_state().k,
                    6,
                )
            )
        ),
    ),
    "threshold": Estimate(
        prompt="In the poverty trap, above what capital does the economy escape to the high "
        "steady state?",
        hint="Look for the jump in k′ − k. It need not be at a circle.",
        why="There two plans are equally good. First-order conditions hold on both, so only "
        "comparing values can find it.",
        experiment=_threshold,
    ),
    "steady_capital": Code(
        prompt="Return steady-state capital when resources are (1 − τ) k^α + (1 − δ) k.",
        hint="Solve βF′(k) = 1 for k.",
        why="CustomGrowth finds this numerically, for any formula.",
        cases=[(0.33, 0.95, 0.1, 0.25), (0.5, 0.9, 1.0, 0.0), (0.25, 0.99, 0.025, 0.5)],
        expected=lambda alpha, beta, delta, tau: (
            dp.CustomGrowth(
                utility="ln(c)",
                resources="(1 - τ) k^α + (1 - δ) k",
                parameters={"alpha": alpha, "delta": delta, "tau": tau},
                beta=beta,
            )
            .steady_state()
            .k
        ),
        model_answer=steady_capital,
        mistakes={
            "That is the golden rule, which leaves β out.": lambda alpha, _, delta, tau: (
                steady_capital(alpha, 1, delta, tau)
            ),
            "The tax lowers the return on capital too.": lambda alpha, beta, delta, _: (
                steady_capital(alpha, beta, delta, 0)
            ),
        },
    ),
}
