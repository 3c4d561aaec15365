"""Lessons 7 and 8."""

from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets.exercises.kinds import Code, Estimate, Exercise, Predict, Tune
from dpteach_widgets.labs import lab


def _errors(**settings: Any) -> list[float]:
    pair = lab("shape").solve(**settings)
    truth = dp.solve_reference(pair.shaped.model)
    return [result.errors(truth).consumption for result in (pair.shaped, pair.free)]


def _binding(degree: int) -> int:
    result = lab("shape").solve(degree=degree).shaped
    return int(result.monotone_binding.sum() + result.concave_binding.sum())


def _works_more(gamma: float) -> bool:
    result = lab("shape_shocks").solve(gamma=gamma)
    return bool(result.labor(1.0, 2) > result.labor(1.0, 0))


def _two() -> Any:
    return lab("two_countries").solve()


def expanded_nodes(low: float, high: float, m: int) -> np.ndarray:
    z = -np.cos((2 * np.arange(1, m + 1) - 1) * np.pi / (2 * m))
    return (low + high) / 2 + (high - low) / 2 * z / z[-1]


def expected_value(b: np.ndarray, P: np.ndarray, shock: int, z: float) -> float:
    return float(P[shock] @ np.polynomial.chebyshev.chebval(z, b.T))


def _expected_value_by_solver(b: np.ndarray, P: np.ndarray, shock: int, z: float) -> float:
    from dpteach.numerics import chebyshev

    return float(
        P[shock] @ b @ chebyshev.polynomials(np.array([z]), -1.0, 1.0, b.shape[1] - 1, False)[0, 0]
    )


RANDOM = np.random.default_rng(1)

EXERCISES: dict[str, Exercise] = {
    "lowest_degree": Tune(
        prompt="In the first lab's default economy, find the lowest degree at which the error in "
        "consumption, with shape constraints, is under 1e-4.",
        hint="The status line shows the error. It falls by a steady factor with each degree.",
        why="A grid would need tens of thousands of points for this accuracy.",
        candidates=range(2, 19),
        measure=lambda degree: _errors(degree=degree)[0],
        goal=1e-4,
    ),
    "shape_or_accuracy": Predict(
        prompt="At degree 3, which consumption policy has the smaller largest error?",
        options=("With shape constraints", "Without them"),
        hint="A constraint removes candidates. Must the best fit be among those left?",
        why="Shape constraints keep V sensible. They do not promise to make it closer.",
        experiment=lambda: np.argmin(_errors(degree=3)),
    ),
    "binding": Predict(
        prompt="At degree 18, how many of the 200 shape constraints bind?",
        options=("None", "Some"),
        hint="The true V is strictly increasing and strictly concave.",
        why="At the right answer they are idle. One that binds at a high degree is a warning.",
        experiment=lambda: _binding(18) > 0,
    ),
    "expanded_nodes": Code(
        prompt="Return m expanded Chebyshev nodes on [low, high], in increasing order.",
        hint="Start from z_i = −cos((2i − 1)π / 2m), and stretch them until the last is 1.",
        why="With nodes on both ends, the polynomial never has to extrapolate.",
        cases=[(0.3, 2.0, 5), (0.5, 1.5, 8), (1.0, 4.0, 19)],
        expected=lambda low, high, m: (
            dp.solve_dpnlp.quietly(dp.LaborGrowth(), degree=2, nodes=m, domain=(low, high)).nodes
        ),
        model_answer=expanded_nodes,
        mistakes={
            "Those are the standard nodes: stretch them to reach the ends.": lambda low, high, m: (
                (low + high) / 2 + (high - low) / 2 * np.polynomial.chebyshev.chebpts1(m)
            ),
            "They are in decreasing order.": lambda *case: expanded_nodes(*case)[::-1],
        },
    ),
    "luck_and_work": Predict(
        prompt="At k = 1, people work more when productivity is high if γ = 0.5. And if γ = 8?",
        options=("They work less", "They still work more"),
        hint="A higher wage makes work pay, but it also makes people richer.",
        why="With a high γ, extra consumption is soon worth little, so the wealth effect wins.",
        experiment=lambda: _works_more(8.0),
    ),
    "terms": Estimate(
        prompt="How many coefficients does a complete polynomial of degree 10 in two variables "
        "have?",
        hint="Count the pairs (i, j) with i + j ≤ 10.",
        why="A tensor product would have 121. The saving grows quickly with the dimension.",
        experiment=lambda: lab("two_countries").solve(degree=10).coefficients.size,
        within=0.001,
    ),
    "who_works": Predict(
        prompt="Country 1 has k = 0.6 and country 2 has k = 1.3. Which works more?",
        options=("The poor one", "The rich one"),
        hint="They consume the same. Where is an hour more productive?",
        why="With pooled output there is no wealth effect between them, so only the wage counts.",
        experiment=lambda: _two().labor([0.6, 1.3]).argmax(),
    ),
    "expected_value": Code(
        prompt="V at shock j is the Chebyshev series with coefficients b[j]. Return E V(z) given "
        "today's shock, for z in [−1, 1] and the transition matrix P.",
        hint="numpy.polynomial.chebyshev.chebval evaluates a series. Today's shock picks a row "
        "of P.",
        why="It is linear in b. That is why the programme is linear once the actions are fixed.",
        cases=[
            (RANDOM.normal(size=(3, n)), RANDOM.dirichlet(np.ones(3), 3), shock, z)
            for n, shock, z in ((4, 0, 0.3), (6, 2, -0.8), (3, 1, 1.0))
        ],
        expected=_expected_value_by_solver,
        model_answer=expected_value,
        mistakes={
            "Today's shock picks a row of P, not a column.": lambda b, P, *rest: expected_value(
                b, P.T, *rest
            ),
            "That is today's value: average over tomorrow's shocks.": lambda b, P, *rest: (
                expected_value(b, np.eye(3), *rest)
            ),
        },
    ),
}
