"""The linear programme in b that is left when the actions are fixed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dpteach.dpnlp import highs
from dpteach.dpnlp.actions import States
from dpteach.dpnlp.settings import Settings
from dpteach.errors import InputError

HIGHEST_UNWEIGHTED = 22  # degree, in logarithms


class Optimum(NamedTuple):
    b: np.ndarray  # [shock, term]
    multipliers: np.ndarray  # one for each row
    bounded: bool


class Programme:
    """The rows are the Bellman constraints, then the shape constraints.

    The unknown is x[term, shock] = (b − level) / unit, so that the origin and units of utility do
    not matter, and so that a higher degree only appends columns.
    """

    def __init__(self, settings: Settings) -> None:
        model, (low, high) = settings.model, settings.domain
        self.settings, self.shocks = settings, len(model.chain.values)
        self.nodes = settings.points(settings.nodes)
        self.shape_nodes = settings.points(settings.shape_nodes)
        shock = np.repeat(np.arange(self.shocks), len(self.nodes))
        self.states = States(model, settings.domain, np.tile(self.nodes, (self.shocks, 1)), shock)
        with np.errstate(all="ignore"):
            start = model.allocate(self.states.k, self.states.theta, self.states.start)
            self.flow, self.unit = start.utility, float(abs(start.cost).mean()) * (high - low)
            self.risk_aversion = float(np.min(start.risk_aversion))
            stakes = abs(start.cost * self.states.k).sum(axis=1)
            self.level = float(self.flow.mean()) / (1 - model.beta)
            box = 10 * (1 + np.ptp(self.flow) / (1 - model.beta) / self.unit)
        if not np.isfinite([self.unit, self.level, box]).all():
            raise InputError(
                f"Utility or its slope is not a usable number on domain = ({low:.4g}, {high:.4g}). "
                "Narrow the domain, or lower the curvature of utility."
            )
        # On the widest domains the rich have a millionth of the poor's utility at stake, and their
        # rows drown in HiGHS's tolerances. Weights cure that, but slow it, so they come last.
        weighted = settings.log and settings.degree > HIGHEST_UNWEIGHTED
        self._weights = np.ones(len(stakes))
        if weighted:
            self._weights = np.sqrt((stakes.mean() / stakes).clip(None, 1e9))

        # The rows are laid out once, for the top degree. A lower one takes their first columns.
        self._top = top = settings.basis(settings.degree)
        self._imposed = np.array([settings.monotone, settings.concave])
        shape_rows = np.array(  # −V′ ≤ 0 and V″ ≤ 0
            [
                [sign * top.matrix(self.shape_nodes, order, axis) for axis in range(top.dimensions)]
                for order, sign in ((1, -1), (2, 1))
            ]
        )[self._imposed].reshape(-1, len(top.orders))
        today = self._for_each_shock(top.matrix(self.nodes))
        self._rows = np.vstack([today, self._for_each_shock(shape_rows)])
        lengths = np.sqrt((shape_rows**2).cumsum(axis=1)).clip(1e-300)
        weights = np.tile(self._weights, (len(top.orders), 1))
        self._scales = np.hstack([weights, *[1 / lengths.T] * self.shocks])  # [last term, row]
        self._sums = today.sum(axis=0)

        chances = model.beta * model.chain.transition[shock]
        self._discounts = (self._weights[:, None] * chances)[:, None, :]
        self._level_flow = (1 - chances.sum(axis=1)) * self.level
        stride = max(1, len(self.nodes) // (2 * len(top.orders)))
        first_rows = np.arange(len(self.flow)).reshape(self.shocks, -1)[:, ::stride].ravel()
        self.series = highs.Series(first_rows, box)

    def _for_each_shock(self, block: np.ndarray) -> np.ndarray:
        rows, terms = block.shape
        matrix = np.zeros((self.shocks, rows, terms, self.shocks))
        for shock in range(self.shocks):
            matrix[shock, :, :, shock] = block
        return matrix.reshape(self.shocks * rows, terms * self.shocks)

    def set_degree(self, degree: int) -> None:
        """Lay out the rows that do not depend on the actions. Those for shape get length one."""
        self.basis = replace(self._top, degree=degree)
        terms = len(self.basis.orders)
        self._scale, self.c = self._scales[terms - 1], self._sums[: terms * self.shocks]
        self.G = self._rows[:, : len(self.c)] * self._scale[:, None]
        self.h, self._today = np.zeros(len(self.G)), self.G[: len(self.flow)].copy()

    def set_actions(self, k_next: np.ndarray, flow: np.ndarray) -> None:
        """Write the rows V(k_i) − β E V(k′_i) ≤ u_i."""
        nodes = len(flow)
        tomorrow = self.basis.matrix(k_next)[:, :, None] * self._discounts
        np.subtract(self._today, tomorrow.reshape(nodes, -1), out=self.G[:nodes])
        self.h[:nodes] = (flow - self._level_flow) / self.unit * self._weights

    def solve(self) -> Optimum | None:
        """None if rounding errors defeat it."""
        vertex = self.series.maximise(self.G, self.h, self.c)
        if vertex is None:
            return None
        b = (self.unit * vertex.x).reshape(-1, self.shocks).T.copy()
        b[:, 0] += self.level
        return Optimum(b, vertex.multipliers * self._scale, vertex.bounded)

    def constant(self) -> Optimum:
        """A feasible point to start from: V is the value of the worst node's utility for ever."""
        b = np.zeros((self.shocks, 1)) + self.flow.min() / (1 - self.settings.model.beta)
        return Optimum(b, np.zeros(len(self._rows)), True)

    def multipliers(self, optimum: Optimum) -> tuple[np.ndarray, np.ndarray]:
        """Of the Bellman rows, [shock, node]; and of shape, [shock, V′ or V″, stock, node]."""
        bellman, imposed = np.split(optimum.multipliers, [len(self.flow)])
        shape = np.zeros((self.shocks, 2, self.nodes.shape[1], len(self.shape_nodes)))
        shape[:, self._imposed] = imposed.reshape(shape[:, self._imposed].shape)
        return bellman.reshape(self.shocks, -1), shape

    def objective(self, b: np.ndarray) -> float:
        """Σ V over all nodes and shocks."""
        return float(self.c @ b.T.ravel())
