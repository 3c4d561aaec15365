"""A value function from DPNLP, with the constraints that hold it in place."""

import numpy as np

from dpteach.core.smooth import SmoothSolution
from dpteach.dpnlp.diagnosis import IN_LOGARITHMS, richer
from dpteach.dpnlp.rule import Residuals
from dpteach.messages import advise
from dpteach.numerics.chebyshev import Basis
from dpteach.results import immutable


@immutable
class DPNLPResult(SmoothSolution):
    """V(k, shock) = Σ coefficients[shock, term] × the terms of `basis`.

    Attributes
    ----------
    outcome : str
        "solved", "kink", "degree too low", "spurious optimum", "unbounded", "stopped" or
        "running".
    objective : float
        The sum of V over all nodes and shocks.
    nodes, shape_nodes : ndarray
        Where the Bellman and the shape constraints are imposed. Two countries add a last axis.
    bellman_multipliers, monotone_multipliers, concave_multipliers : ndarray
        [shock, node]. A constraint is binding if its multiplier is positive.
    residuals : Residuals
        Of the Bellman and the Euler equation, between the nodes.
    history : History
        A row for each linear programme: degree, objective, policy_change and pivots.
    """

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
    _risk_aversion: float

    @property
    def degree(self) -> int:
        """Of the polynomial."""
        return self.basis.degree

    @property
    def bellman_binding(self) -> np.ndarray:
        """[shock, node]."""
        return self.bellman_multipliers > 0

    @property
    def monotone_binding(self) -> np.ndarray:
        """[shock, shape node]."""
        return self.monotone_multipliers > 0

    @property
    def concave_binding(self) -> np.ndarray:
        """[shock, shape node]."""
        return self.concave_multipliers > 0

    def summary(self) -> dict[str, str]:
        bellman = self.bellman_binding
        return {
            "degree": str(self.degree),
            "binding Bellman constraints": f"{bellman.sum()} of {bellman.size}",
            "binding shape constraints": f"{self.monotone_binding.sum()} on V′, "
            f"{self.concave_binding.sum()} on V″",
            "largest residual off the nodes": f"{self.residuals.largest:.1e}",
        } | self.estimate()

    def error_ceiling(self) -> float:
        """The largest residual, if it kept its sign for ever."""
        lasting = self.residuals.largest / (1 - self.model.beta)
        return np.inf if self.caveat else lasting / min(max(self._risk_aversion, 1e-9), 1)

    def remedy(self, excess: float) -> str:
        if self.caveat:
            return ""
        nodes = round(len(self.nodes) ** (1 / self.model.stocks))
        higher = richer(self.model, self.degree, nodes)
        if self.basis.log or self.domain[0] <= 0:
            return advise(higher)
        return advise(higher, IN_LOGARITHMS)
