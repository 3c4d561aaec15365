"""Carroll's (2006) endogenous grid method, today's usual yardstick.

Fix tomorrow's capital on a grid. The Euler equation then gives today's consumption, and the budget
the resources that lead there, with no search and no root to find.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.growth import GrowthModel, Output
from dpteach.core.primitives import Utility, consumption_at
from dpteach.core.rule import DecisionRule
from dpteach.core.solution import Solution
from dpteach.numerics.interpolation import between, by_row, locate
from dpteach.numerics.jit import kernel
from dpteach.results import RUNNING, History, count, immutable, rounded_up, solver, unchecked


@kernel
def step(
    utility: Utility,
    p: Any,
    grid: np.ndarray,
    F: Output,
    kept: float,
    future: np.ndarray,
    planned: np.ndarray,
    policy: np.ndarray,
    marginal_value: np.ndarray,
) -> float:
    """From `future` = β E V′ on the grid, update the consumption `planned` for each k′, then the
    `policy` and V′ at each k. `F` is resources there, and k′ ≥ `kept` × k.
    Returns the largest relative change in V′."""
    shocks, n = future.shape
    change, needed = 0.0, np.empty(n)
    for s in range(shocks):
        c, j, below = planned[s], 0, 0
        for i in range(n):
            c[i] = consumption_at(utility, p, future[s, i], c[i])
            needed[i] = c[i] + grid[i]  # the endogenous grid: the resources that lead to each k′
        for i in range(n):
            cash, before = F.value[s, i], marginal_value[s, i]
            j, share = locate(needed, cash, j)
            k_next = max(between(grid, j, share), kept * grid[i], grid[0])
            policy[s, i], marginal = k_next, utility(cash - k_next, p)[1]
            below, share = locate(grid, k_next, below)
            worth = between(future[s], below, share)
            if cash - k_next <= 1e-12 * cash:  # nothing is eaten, and a little more would be saved
                marginal = max(marginal, worth)
            marginal_value[s, i] = marginal * F.slope[s, i]
            if k_next == kept * grid[i]:  # more capital today means more that is stuck tomorrow
                marginal_value[s, i] -= kept * max(marginal - worth, 0.0)
            change = max(change, abs(marginal_value[s, i] / before - 1))
    return change


class EndogenousRule(DecisionRule):
    """`planned[shock, point]` is eaten by whoever saves each point of `grid`, when `future` is
    β E V′ there."""

    model: GrowthModel

    def __init__(
        self, model: GrowthModel, grid: np.ndarray, planned: np.ndarray, future: np.ndarray
    ) -> None:
        super().__init__(model, (float(grid[0]), float(grid[-1])))
        self.grid, self.needed, self.future = grid, planned + grid, future

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        wanted = by_row(self.needed, self.grid, z, self.model.means(k, self.process.level(z)))
        return np.maximum(wanted[:, None], self.model.undepreciated * k)

    def worth(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        return by_row(self.grid, self.future, z, k_next[:, 0])[:, None]


@immutable
class EndogenousGridResult(Solution):
    """A solution by the endogenous grid method.

    Attributes
    ----------
    grid : ndarray
        Levels of capital, in equal ratios.
    policy : ndarray
        Tomorrow's capital, [shock, point].
    """

    rule: EndogenousRule
    grid: np.ndarray
    policy: np.ndarray

    def error_ceiling(self) -> float:
        """What a straight line misses between two points, and what is left to iterate, for ever."""
        needed, c = self.rule.needed, self.rule.needed - self.grid
        bends = abs(np.diff(np.diff(c) / np.diff(needed))) * np.diff(needed)[:, 1:] / c[:, 1:-1]
        left = bends.max() / 4 + 10 * self.history["change"][-1]
        smooth = not (self.caveat or self.model.undepreciated)
        return float(left / (1 - self.model.beta)) if smooth else np.inf

    def on_other_nodes(self) -> Solution:
        points = 4 * len(self.grid) if len(self.grid) <= 2000 else len(self.grid) // 2
        return unchecked(solve_endogenous_grid, self.model, points=points, domain=self.domain)

    def remedy(self, excess: float) -> str:
        if self.history["change"][-1] > 1e-7:
            return "Lower tol, or use more points."
        return (
            "" if self.caveat else f"Use about {rounded_up(len(self.grid) * excess**0.5)} points."
        )


@solver
def solve_endogenous_grid(
    watched: bool,
    model: GrowthModel,
    *,
    points: int = 500,
    domain: tuple[float, float] | None = None,
    tol: float = 1e-10,
    max_iter: int = 100_000,
) -> Iterator[EndogenousGridResult]:
    """Carroll's (2006) endogenous grid method.

    For each k′ on a grid, u′(c) = β E V′(k′, θ′) gives c, and c + k′ the resources that lead there.
    The envelope condition V′ = u′(c) F′ then renews V′.

    Parameters
    ----------
    model : Growth or CustomGrowth
        It must be concave. Investment may be irreversible.
    points : int
        The size of the grid.
    domain : (float, float), optional
        The range of capital; by default the model's.
    tol : float
        Stop when V′ moves by less than this share.
    max_iter : int
        The most iterations.

    Returns
    -------
    EndogenousGridResult
        A solution, with its `grid` and `policy`.

    Examples
    --------
    >>> import dpteach as dp
    >>> result = dp.solve_endogenous_grid(dp.Growth(alpha=0.5, beta=0.8, gamma=1))
    >>> round(float(result.consumption(0.16)), 5)
    0.24
    """
    checks.instance("model", model, GrowthModel)
    model.require("endogenous grid")
    low, high = model.domain() if domain is None else checks.interval("domain", domain)
    grid, chain = np.geomspace(low, high, checks.integer("points", points, 3, 200_000)), model.chain
    checks.size("points × shocks", grid.size * chain.values.size, 2_000_000)
    tol, max_iter = checks.number("tol", tol, 0, 1), checks.integer("max_iter", max_iter, 1, 10**6)

    utility, _, p = model.primitives
    F, discounted = model.F(grid, chain.values[:, None]), model.beta * chain.transition
    states = np.tile(grid, len(chain.values))[:, None], np.repeat(chain.values, len(grid))
    model.feasible_choice(*states, low)
    policy = np.broadcast_to(np.maximum(low, model.undepreciated * grid), F.value.shape).copy()
    planned = F.value - policy
    marginal_value = model.u(planned).slope * (F.slope - model.undepreciated)
    changes = np.empty(max_iter)
    for n in range(1, max_iter + 1):
        future = discounted @ marginal_value
        change = changes[n - 1] = step(
            utility, p, grid, F, model.undepreciated, future, planned, policy, marginal_value
        )
        cycling = n % 1000 == 0 and changes[n - 500 : n].min() >= changes[: n - 500].min()
        finished = not change > tol or cycling or n == max_iter
        if watched or finished:
            converged = change <= tol and bool(np.isfinite(marginal_value).all())
            edge = converged and bool(policy.min() <= low or policy.max() > high)
            message = f"Converged in {count(n, 'iteration')}.{model.chain_note}"
            if not converged:
                remedy = "It is cycling: use more points." if cycling else "Raise max_iter."
                message = f"V′ still moves by {change:.1e} after {n:,} iterations. {remedy}"
            elif edge:
                message += " But the policy leaves the domain at an edge. Widen it."
            yield EndogenousGridResult(
                converged=converged,
                caveat=edge,
                iterations=n,
                message=message if finished else RUNNING,
                history=History(("change",), changes[:n]),
                rule=EndogenousRule(model, grid, planned, future),
                grid=grid.view(),
                policy=policy.copy(),
            )
        if finished:
            return
