"""The linear programme in b that is left when the actions are fixed."""

from typing import NamedTuple

import numpy as np

from dpteach.dpnlp import simplex
from dpteach.dpnlp.actions import States
from dpteach.dpnlp.settings import Settings
from dpteach.errors import InputError

RUNAWAY = 1e5  # coefficients this many times larger than any policy could earn count as unbounded


class Optimum(NamedTuple):
    b: np.ndarray  # [shock, term]
    bellman: np.ndarray  # multipliers[shock, node]
    shape: np.ndarray  # multipliers[shock, V′ or V″, stock, shape node]
    bounded: bool
    pivots: int


class Programme:
    """The rows are the Bellman constraints, then the shape constraints, then the simplex's box.

    The unknown is x = (b − level) / unit, so that the origin and units of utility do not matter.
    """

    def __init__(self, settings: Settings) -> None:
        model, (low, high) = settings.model, settings.domain
        self.settings, self.shocks = settings, len(model._chain.values)
        self.nodes = settings.points(settings.nodes)
        self.shape_nodes = settings.points(settings.shape_nodes)
        self.states = States.at_every_shock(model, settings.domain, self.nodes)
        with np.errstate(all="ignore"):
            start = model._allocate(self.states.k, self.states.theta, self.states.start)
            self.flow, self.unit = start.utility, float(abs(start.cost).mean()) * (high - low)
            self.level = float(self.flow.mean()) / (1 - model.beta)
            self.limit = RUNAWAY * (1 + np.ptp(self.flow) / (1 - model.beta) / self.unit)
        if not np.isfinite([self.unit, self.level, self.limit]).all():
            raise InputError(
                f"Utility or its slope is not a usable number on domain = ({low:.4g}, {high:.4g}). "
                "Narrow the domain, or lower the curvature of utility."
            )
        top = settings.basis(settings.degree)
        self._at_nodes = top.matrix(self.nodes)
        self._imposed = np.array([settings.monotone, settings.concave])
        self._shape_rows = np.array(  # −V′ ≤ 0 and V″ ≤ 0
            [
                [sign * top.matrix(self.shape_nodes, order, axis) for axis in range(top.dimensions)]
                for order, sign in ((1, -1), (2, 1))
            ]
        )[self._imposed].reshape(-1, len(top.orders))
        self._active = np.zeros(0, np.int64)

    def set_degree(self, degree: int) -> None:
        """Lay out the rows that do not depend on the actions."""
        self.basis = self.settings.basis(degree)
        terms, nodes = len(self.basis.orders), len(self.states.k)
        n, shape_rows = self.shocks * terms, self._shape_rows[:, :terms]
        self._norms = np.sqrt((shape_rows**2).sum(axis=1)).clip(1e-300)
        self._today = self._for_each_shock(self._at_nodes[:, :terms])
        shape_rows = self._for_each_shock(shape_rows / self._norms[:, None])
        self.G = np.vstack([self._today, shape_rows, np.eye(n), -np.eye(n)])
        self.h = np.zeros(len(self.G))
        self.h[-2 * n :] = self.limit
        self.c = self._today.sum(axis=0)
        self._shape = slice(nodes, len(self.G) - 2 * n)

    def _for_each_shock(self, block: np.ndarray) -> np.ndarray:
        rows, terms = block.shape
        matrix = np.zeros((self.shocks, rows, self.shocks, terms))
        for shock in range(self.shocks):
            matrix[shock, :, shock] = block
        return matrix.reshape(self.shocks * rows, self.shocks * terms)

    def set_actions(self, k_next: np.ndarray, flow: np.ndarray) -> None:
        """Write the rows V(k_i) − β E V(k′_i) ≤ u_i."""
        model, nodes = self.settings.model, len(flow)
        weights = model.beta * model._chain.transition[self.states.shock]
        tomorrow = weights[:, :, None] * self.basis.matrix(k_next)[:, None, :]
        self.G[:nodes] = self._today - tomorrow.reshape(nodes, -1)
        self.h[:nodes] = (flow - (1 - weights.sum(axis=1)) * self.level) / self.unit

    def solve(self) -> Optimum | None:
        """Start from the rows that were active last time. None if the solvers fail."""
        vertex = simplex.maximise(self.G, self.h, self.c, self._active)
        if vertex is None:
            return None
        self._active = vertex.active[vertex.active < self._shape.stop]
        b = self.unit * vertex.x.reshape(self.shocks, -1)
        b[:, 0] += self.level
        shape = np.zeros((self.shocks, 2, self.basis.dimensions, len(self.shape_nodes)))
        imposed = vertex.multipliers[self._shape].reshape(self.shocks, -1) / self._norms
        shape[:, self._imposed] = imposed.reshape(shape[:, self._imposed].shape)
        bellman = vertex.multipliers[: self._shape.start].reshape(self.shocks, -1)
        return Optimum(b, bellman, shape, abs(vertex.x).max() < 0.99 * self.limit, vertex.pivots)

    def constant(self) -> Optimum:
        """A feasible point to start from: V is the value of the worst node's utility for ever."""
        b = np.zeros((self.shocks, 1)) + self.flow.min() / (1 - self.settings.model.beta)
        shape = np.zeros((self.shocks, 2, self.nodes.shape[1], len(self.shape_nodes)))
        return Optimum(b, np.zeros((self.shocks, len(self.nodes))), shape, True, 0)

    def objective(self, b: np.ndarray) -> float:
        """Σ V over all nodes and shocks."""
        return float(self.c @ b.ravel())
