"""The policy that a value function implies, and how well the two solve the model."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from dpteach.core.rule import DecisionRule
from dpteach.dpnlp.actions import Model, States
from dpteach.numerics import chebyshev


class Residuals(NamedTuple):
    """At the points `k[n]` (or `k[n, 2]`), with the actions maximised afresh.

    `bellman[shock, n]` is (u + β E V′ − V) / (c u_c), in shares of a period's consumption.
    `euler[shock, n]` is 1 − β E(tomorrow's benefit of capital) / (its cost today), for the stock
    where that is largest. `at_edge[shock, n]` is true where the domain holds k′ back.
    """

    k: np.ndarray
    bellman: np.ndarray
    euler: np.ndarray
    at_edge: np.ndarray

    @property
    def largest(self) -> float:
        """Infinite if any residual is not a number."""
        largest = np.maximum(abs(self.bellman).max(), abs(self.euler).max())
        return float(largest) if np.isfinite(largest) else np.inf


class Greedy(DecisionRule):
    """Maximise u + β E V, where V(k, shock) = Σ b[shock, term] × the terms of `basis`."""

    model: Model

    def __init__(
        self, model: Model, domain: tuple[float, float], basis: chebyshev.Basis, b: np.ndarray
    ) -> None:
        super().__init__(model, domain)
        self.basis, self.b = basis, b

    @cached_property
    def expected(self) -> np.ndarray:
        """The coefficients of β E V."""
        return self.model.beta * self.model.chain.transition @ self.b

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        return States(self.model, self.domain, k, z).best_actions(self.basis, self.b)[0]

    def _sum(self, b: np.ndarray, k: np.ndarray, z: np.ndarray, *derivative: int) -> np.ndarray:
        return np.einsum("nt,nt->n", self.basis.matrix(k, *derivative), b[z])

    def value(self, k: np.ndarray, z: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        return self._sum(self.b, k, z, derivative, axis)

    def expected_marginal_value(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        axes = range(self.model.stocks)
        return np.column_stack([self._sum(self.expected, k_next, z, 1, axis) for axis in axes])

    @np.errstate(all="ignore")
    def residuals(self) -> Residuals:
        """Between the nodes, where nothing was imposed."""
        stocks, shocks, (low, high) = self.model.stocks, len(self.b), self.domain
        count = (
            max(4 * self.basis.degree, 60) if stocks == 1 else max(3 * self.basis.degree // 2, 12)
        )
        points = chebyshev.peaks(low, high, count, stocks)
        if self.basis.log:
            points = np.exp(chebyshev.peaks(np.log(low), np.log(high), count, stocks)).clip(
                low, high
            )
        k, z = np.tile(points, (shocks, 1)), np.repeat(np.arange(shocks), len(points))
        now = self.period(k, z)
        gap = now.utility + self._sum(self.expected, now.k_next, z) - self._sum(self.b, k, z)
        held = (now.k_next <= low) | (now.k_next >= high)
        at_edge = ((now.k_next <= low) & (low > self.model.limit)) | (now.k_next >= high)
        columns = (
            gap / abs(now.c / self.model.price * now.cost.sum(axis=1)),
            self.euler_gap(k, z, now, held),
        )
        residuals = Residuals(
            points.squeeze(), *(c.reshape(shocks, -1) for c in (*columns, at_edge.any(axis=1)))
        )
        for column in residuals:
            column.flags.writeable = False
        return residuals
