"""An accurate solution, and three errors that are measured against it alike for every method."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dpteach.collocation.solve import solve_reference
from dpteach.core.growth import GrowthModel
from dpteach.core.rule import DecisionRule, first
from dpteach.core.solution import Solution
from dpteach.endogenous_grid.solve import solve_endogenous_grid
from dpteach.errors import InputError
from dpteach.gridsearch.growth import solve_grid
from dpteach.messages import Message, advise, lowering, phrase


class Scores(NamedTuple):
    """Each is a mean over the test states, as a share of consumption."""

    policy_error: float
    euler_error: float
    welfare_loss: float


def _references(model: GrowthModel) -> Iterator[tuple[str, Solution]]:
    """The accurate methods that take the model, best first."""
    with suppress(InputError):
        yield "collocation on the Euler equation", solve_reference.quietly(model)
    with suppress(InputError):
        fine = solve_endogenous_grid.quietly(model, points=8000)
        yield "the endogenous grid method on 8,000 points", fine
    points, search = (40_000, "monotone") if model.concave_utility else (3200, "brute")
    verified = solve_grid.quietly(model, points=points, search=search, howard=50)
    yield f"a verified search on {points:,} points", verified


class Reference:
    """The first reference that converges without a caveat, or else the first that converges. The
    test states (`k`, `z`) are where its economy spends its time."""

    def __init__(self, model: GrowthModel) -> None:
        tried = []
        for reference in _references(model):
            tried.append(reference)
            if reference[1].converged and not reference[1].caveat:
                break
        self.method, self.solution = max(tried, key=lambda r: (r[1].converged, not r[1].caveat))
        if not self.solution.converged:
            raise InputError(
                Message(
                    "This model has no accurate reference.",
                    phrase(f" {self.solution.message}", ""),
                    advise(lowering("sigma", words="try smaller shocks")) if model.shocks else "",
                )
            )
        self.model = model
        k, self.z = first(self.solution.rule.typical_states)
        self.k = k.clip(*model.domain())
        self.right = self.solution.rule.period(self.k, self.z)

    def scores(self, rule: DecisionRule) -> Scores:
        """The three errors of a method's policy."""
        right, u, price = self.right, self.model.u, self.model.price
        c = right.c / price
        excess = rule.period(self.k, self.z).c / price - c
        # A mistake costs the integral, from the right c to the chosen one, of the gap in the
        # first-order condition. Subtracting two values instead would drown it in rounding error.
        loss = np.zeros(len(excess))
        for node in 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3):
            saved = (right.k_next - node * excess[:, None]).clip(*self.solution.domain)
            expected = self.solution.rule.expected_marginal_value(saved, self.z)[:, 0]
            loss += (expected - u(c + node * excess).slope) * excess / 2
        return Scores(
            float(abs(excess / c).mean()),
            float(rule.euler_errors(self.k, self.z).mean()),
            float(abs(loss.mean()) / (u(c).slope * c).mean()),
        )
