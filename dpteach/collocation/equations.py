"""The collocation equations, and their solution on more and more nodes.

ln k′ is a tensor Chebyshev polynomial in ln k, and Newton's method makes cost = β E benefit′ hold
at the nodes. Nodes are added until it also holds between them. Nothing is maximised, and of the
model only `allocate` is used, so the method shares little with those that are measured against it.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dpteach.core.model import RecursiveModel
from dpteach.core.rule import DecisionRule
from dpteach.numerics.chebyshev import Mesh
from dpteach.numerics.shocks import AR1, Process

NODES = {1: (6, 20, 30, 45, 70, 100), 2: (5, 9, 14, 18, 22, 28)}  # per axis, by stocks
SHOCK_NODES, SHOCK_REACH = 11, 4.5  # for an AR(1), and their reach in standard deviations
MOST_UNKNOWNS = 2500
MOST_WIDENINGS = 8
NUDGE = 1e-8  # in ln k, for derivatives


class Collocation:
    """The equations, in the unknowns ln k′[shock, node, stock].

    The shocks are a chain's, or nodes in an AR(1)'s ln θ between which ln k′ is interpolated too.
    """

    def __init__(
        self, model: RecursiveModel, process: Process, domain: tuple[float, float], m: int
    ) -> None:
        self.model, self.process, self.domain = model, process, domain
        self.mesh = Mesh(np.log(domain[0]), np.log(domain[1]), m, model.stocks)
        self.z, self._shock_mesh = np.arange(len(model.chain.values)), None
        if isinstance(process, AR1):
            reach = SHOCK_REACH * process.spread
            self._shock_mesh = Mesh(-reach, reach, SHOCK_NODES)
            self.z = np.exp(self._shock_mesh.nodes[:, 0])
        z_next, self._chances = process.tomorrow(self.z)
        self._theta_next = process.level(z_next)
        self._mix = self.shock_weights(z_next.ravel()).reshape(*z_next.shape, -1)

    def shock_weights(self, z: np.ndarray) -> np.ndarray:
        """[point, shock]: these turn values at our shocks into values at z."""
        if self._shock_mesh is None:
            return np.eye(len(self.z))[z]
        return self._shock_mesh.weights(np.log(z)[:, None])

    def every_shock(self, log_k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """k[shock × point, stock] and θ[shock × point]."""
        theta = self.process.level(self.z)
        return np.tile(np.exp(log_k), (len(theta), 1)), np.repeat(theta, len(log_k))

    def _tomorrow(self, policy: np.ndarray, today: np.ndarray) -> np.ndarray:
        """ln k″[shock, tomorrow's shock, point, stock], after ln k′[shock × point, stock]."""
        at_our_shocks = (
            self.mesh.weights(today).reshape(len(policy), 1, -1, policy.shape[1]) @ policy
        )
        mixed = self._mix @ at_our_shocks.reshape(len(policy), len(policy), -1)
        return mixed.reshape(*self._chances.shape, -1, self.model.stocks)

    def _benefits(self, today: np.ndarray, tomorrow: np.ndarray) -> np.ndarray:
        """β × probability × benefit′, in the shape of `tomorrow`."""
        stocks, shape = self.model.stocks, tomorrow.shape
        k = np.broadcast_to(np.exp(today).reshape(shape[0], 1, *shape[2:]), shape)
        theta = np.repeat(self._theta_next, shape[2])
        k_after = np.exp(tomorrow).reshape(-1, stocks)
        benefit = self.model.allocate(k.reshape(-1, stocks), theta, k_after).benefit
        return self.model.beta * self._chances[:, :, None, None] * benefit.reshape(shape)

    def gap(self, policy: np.ndarray, log_k: np.ndarray, today: np.ndarray) -> np.ndarray:
        """ln(cost / β E benefit′)[shock × point, stock], if ln k′ is `today`."""
        today = today.reshape(-1, self.model.stocks)
        cost = self.model.allocate(*self.every_shock(log_k), np.exp(today)).cost
        expected = self._benefits(today, self._tomorrow(policy, today)).sum(axis=1)
        return np.log(cost / expected.reshape(cost.shape))

    def jacobian(self, policy: np.ndarray, gap: np.ndarray) -> np.ndarray:
        """The policy at a node matters at that node today, and everywhere tomorrow."""
        today, rows = policy.reshape(gap.shape), np.arange(len(gap))
        weights, tomorrow = self.mesh.weights(today), self._tomorrow(policy, today)
        benefits = self._benefits(today, tomorrow)
        jacobian = np.empty((*gap.shape, *policy.shape))
        for stock, nudge in enumerate(NUDGE * np.eye(self.model.stocks)):
            fall = benefits - self._benefits(today, tomorrow + nudge)
            later = np.einsum("sqnj,sqt->snjt", fall / benefits.sum(axis=1)[:, None], self._mix)
            jacobian[..., stock] = later.reshape(*gap.shape, -1, 1) / NUDGE * weights[:, None, None]
            moved = self.gap(policy, self.mesh.nodes, today + nudge)
            jacobian.reshape(*gap.shape, *gap.shape)[rows, :, rows, stock] += (moved - gap) / NUDGE
        return jacobian.reshape(gap.size, gap.size)

    def solve(self, policy: np.ndarray, tol: float) -> tuple[np.ndarray, float]:
        """Newton's method, halving each step until the residuals fall; and the largest left."""
        gap = self.gap(policy, self.mesh.nodes, policy)
        for _ in range(40):
            if not tol < abs(gap).max() < np.inf:
                break
            try:
                step = np.linalg.solve(self.jacobian(policy, gap), gap.ravel())
            except np.linalg.LinAlgError:
                break
            for length in 0.5 ** np.arange(20 if abs(gap).max() > 1e-9 else 1):
                trial = policy - length * step.reshape(policy.shape)
                trial_gap = self.gap(trial, self.mesh.nodes, trial)
                if (trial_gap**2).sum() < (gap**2).sum():
                    policy, gap = trial, trial_gap
                    break
            else:
                break
        return policy, float(abs(gap).max())

    def guesses(self) -> Iterator[np.ndarray]:
        """Save the steady state's share of resources; or else keep capital where it is."""
        model, (k, theta) = self.model, self.every_shock(self.mesh.nodes)
        steady = model.steady_state()
        stay = model.feasible_choice(k, theta, self.domain[0])
        c = model.allocate(k, theta, stay).c[:, None] / model.price
        saved = (
            stay
            * (1 + c / stay.mean(axis=1, keepdims=True))
            / (1 + steady.c / model.price / steady.k)
        )
        for k_next in (saved, stay):
            yield np.log(k_next).reshape(-1, *self.mesh.nodes.shape)


class Collocated(DecisionRule):
    """The polynomial through ln k′[shock, node, stock]."""

    def __init__(self, method: Collocation, policy: np.ndarray) -> None:
        super().__init__(method.model, method.domain)
        self.method, self.policy = method, policy

    @property
    def process(self) -> Process:
        return self.method.process

    def _at(self, values: np.ndarray, k: np.ndarray, z: np.ndarray, *derivative: int) -> np.ndarray:
        by_shock = self.method.mesh.weights(np.log(k), *derivative) @ values
        return np.einsum("ns,snj->nj", self.method.shock_weights(z), by_shock)

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        return np.exp(self._at(self.policy, k, z))

    @cached_property
    def _values(self) -> np.ndarray:
        """V[shock, node, 1], from the linear equations V = u + β E V′ along the policy."""
        model, mesh = self.model, self.method.mesh
        today = self.policy.reshape(-1, model.stocks)
        utility = model.allocate(*self.method.every_shock(mesh.nodes), np.exp(today)).utility
        chances = np.repeat(model.chain.transition, len(mesh.nodes), axis=0)
        moves = (chances[:, :, None] * mesh.weights(today)[:, None, :]).reshape(len(today), -1)
        values = np.linalg.solve(np.eye(len(today)) - model.beta * moves, utility)
        return values.reshape(len(self.policy), -1, 1)

    def value(self, k: np.ndarray, z: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        in_logs = self._at(self._values, k, z, derivative, axis)
        if derivative == 2:
            in_logs -= self._at(self._values, k, z, 1, axis)
        return in_logs[:, 0] / k[:, axis] ** derivative


class Refinement(NamedTuple):
    """One set of nodes: the largest residual between them, and whether k′ stays in the domain."""

    rule: Collocated
    residual: float
    closed: bool
    last: bool


def refinements(
    model: RecursiveModel, process: Process, domain: tuple[float, float], tol: float
) -> Iterator[Refinement]:
    """More nodes, or a wider domain if the policy leaves it, until the residual is below `tol`."""
    shocks = SHOCK_NODES if isinstance(process, AR1) else len(model.chain.values)
    stocks, (low, high) = model.stocks, domain
    sizes = [m for m in NODES[stocks] if shocks * stocks * m**stocks <= MOST_UNKNOWNS]
    method, widenings = Collocation(model, process, domain, sizes.pop(0)), 0
    guesses: list[np.ndarray] = []
    while True:
        residual, (least, most) = np.inf, (low, high)
        with np.errstate(all="ignore"):
            for start in [*guesses, *method.guesses()]:
                policy, at_nodes = method.solve(start, tol / 10)
                if at_nodes < max(tol, 1e-9):
                    peaks = method.mesh.peaks
                    today = method.mesh.weights(peaks) @ policy
                    residual = np.fmin(abs(method.gap(policy, peaks, today)).max(), np.inf)
                    least, most = np.exp([today.min(), today.max()]).tolist()
                    break
        closed = low <= least and most <= high
        widen = not closed and residual < 1e-2 and widenings < MOST_WIDENINGS
        last = (residual <= tol and closed) or not (sizes or widen)
        rule = Collocated(method, policy if residual < np.inf else start)
        yield Refinement(rule, float(residual), closed, last)
        if last:
            return
        if widen:
            low = min(least, low / 1.4) if least < low else low
            high = max(most, high * 1.4) if most > high else high
            widenings += 1
        mesh = method.mesh
        method = Collocation(model, process, (low, high), mesh.m if widen else sizes.pop(0))
        guesses = [mesh.weights(method.mesh.nodes) @ policy] if residual < np.inf else []
