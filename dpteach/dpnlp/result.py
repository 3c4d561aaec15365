"""A value function from DPNLP, with the constraints that hold it in place."""

from dataclasses import dataclass

import numpy as np

from dpteach.dpnlp.actions import Model, States
from dpteach.dpnlp.policy import PolicyResult
from dpteach.dpnlp.residuals import Residuals
from dpteach.numerics.chebyshev import Basis


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DPNLPResult(PolicyResult):
    """V(k, shock) = Σ coefficients[shock, term] × the terms of `basis`.

    `outcome` is "solved", "degree too low", "spurious optimum", "unbounded", "stopped" or
    "running". `bellman_multipliers[shock, node]` belong to `nodes`; `monotone_multipliers` and
    `concave_multipliers[shock, shape node]` belong to `shape_nodes`. For two countries the nodes
    and the shape multipliers have a last axis of length 2. A constraint is binding if its
    multiplier is positive. `history` has a row for each linear programme: degree, objective,
    policy_change and pivots.
    """

    model: Model
    outcome: str
    basis: Basis
    coefficients: np.ndarray
    objective: float
    nodes: np.ndarray
    shape_nodes: np.ndarray
    bellman_multipliers: np.ndarray
    monotone_multipliers: np.ndarray
    concave_multipliers: np.ndarray
    residuals: Residuals

    @property
    def degree(self) -> int:
        return self.basis.degree

    @property
    def bellman_binding(self) -> np.ndarray:
        return self.bellman_multipliers > 0

    @property
    def monotone_binding(self) -> np.ndarray:
        return self.monotone_multipliers > 0

    @property
    def concave_binding(self) -> np.ndarray:
        return self.concave_multipliers > 0

    def summary(self) -> dict[str, str]:
        bellman = self.bellman_binding
        return {
            "degree": str(self.degree),
            "binding Bellman constraints": f"{bellman.sum()} of {bellman.size}",
            "binding shape constraints": f"{self.monotone_binding.sum()} on V′, "
            f"{self.concave_binding.sum()} on V″",
            "largest residual off the nodes": f"{self.residuals.largest:.1e}",
        }

    def _choose(self, k: np.ndarray, shock: np.ndarray) -> np.ndarray:
        states = States(self.model, self.domain, k, shock)
        return states.best_actions(self.basis, self.coefficients)[0]

    def _value(self, k: np.ndarray, shock: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        terms = self.basis.matrix(k, derivative, axis)
        return np.einsum("nt,nt->n", terms, self.coefficients[shock])
