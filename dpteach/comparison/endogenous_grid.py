"""Carroll's (2006) endogenous grid method, today's usual yardstick.

Fix tomorrow's capital on a grid. The Euler equation then gives today's consumption, and the budget
the resources that lead there, with no search and no root to find.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.models.growth import GrowthModel
from dpteach.models.primitives import Utility, consumption_at
from dpteach.numerics.jit import kernel
from dpteach.results import RUNNING, History, Result, count, solver


@kernel
def step(
    utility: Utility,
    p: Any,
    grid: np.ndarray,
    F: np.ndarray,
    kept: float,
    future: np.ndarray,
    planned: np.ndarray,
    policy: np.ndarray,
    marginal_value: np.ndarray,
) -> float:
    """From `future` = β E V′ on the grid, update the consumption `planned` for each k′, then the
    `policy` and V′ at each k. `F` stacks resources and their slope, and k′ ≥ `kept` × k.
    Returns the largest relative change in V′."""
    shocks, n = future.shape
    change = 0.0
    for s in range(shocks):
        c, j, below = planned[s], 0, 0
        for i in range(n):
            c[i] = consumption_at(utility, p, future[s, i], c[i])
        for i in range(n):
            cash = F[0, s, i]
            while j < n - 2 and c[j + 1] + grid[j + 1] < cash:
                j += 1
            width = grid[j + 1] - grid[j]
            wanted = grid[j] + width * (cash - c[j] - grid[j]) / (c[j + 1] - c[j] + width)
            k_next = max(wanted, kept * grid[i], grid[0])
            before = marginal_value[s, i]
            policy[s, i], marginal = k_next, utility(cash - k_next, p)[1]
            while below < n - 2 and grid[below + 1] < k_next:
                below += 1
            share = (k_next - grid[below]) / (grid[below + 1] - grid[below])
            worth = (1 - share) * future[s, below] + share * future[s, below + 1]
            if cash - k_next <= 1e-12 * cash:  # nothing is eaten, and a little more would be saved
                marginal = max(marginal, worth)
            marginal_value[s, i] = marginal * F[1, s, i]
            if k_next == kept * grid[i]:  # more capital today means more that is stuck tomorrow
                marginal_value[s, i] -= kept * max(marginal - worth, 0.0)
            change = max(change, abs(marginal_value[s, i] / before - 1))
    return change


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EndogenousGridResult(Result):
    """`policy[shock, point]` is tomorrow's capital on `grid`."""

    model: GrowthModel
    grid: np.ndarray
    policy: np.ndarray
    _planned: np.ndarray
    _future: np.ndarray

    def consumption(self, k: Any, shock: int = 0) -> np.ndarray:
        theta, k = self.model._chain.values, checks.positive("k", k)
        shock = checks.integer("shock", shock, 0, len(theta) - 1)
        checks.within("k", k, self.grid[0], self.grid[-1])
        cash = self.model._F(k, theta[shock])[0]
        wanted = np.interp(cash, self._planned[shock] + self.grid, self.grid)
        return cash - np.maximum(wanted, self.model._undepreciated * k)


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
    """Iterate on the Euler equation until V′ moves by less than the share `tol`.

    >>> from dpteach import Growth
    >>> result = solve_endogenous_grid(Growth(alpha=0.5, beta=0.8, gamma=1))
    >>> round(float(result.consumption(0.16)), 5)
    0.24
    """
    checks.instance("model", model, GrowthModel)
    model._require("endogenous grid")
    low, high = model.domain() if domain is None else checks.interval("domain", domain)
    grid, chain = (
        np.geomspace(low, high, checks.integer("points", points, 3, 200_000)),
        model._chain,
    )
    checks.size("points × shocks", grid.size * chain.values.size, 2_000_000)
    tol, max_iter = checks.number("tol", tol, 0, 1), checks.integer("max_iter", max_iter, 1, 10**6)

    utility, _, p = model._primitives
    F, discounted = model._F(grid, chain.values[:, None]), model.beta * chain.transition
    states = np.tile(grid, len(chain.values))[:, None], np.repeat(chain.values, len(grid))
    model._feasible_choice(*states, low)
    policy = np.broadcast_to(np.maximum(low, model._undepreciated * grid), F[0].shape).copy()
    planned = F[0] - policy
    marginal_value = model._u(planned)[1] * (F[1] - model._undepreciated)
    changes = np.empty(max_iter)
    for n in range(1, max_iter + 1):
        future = discounted @ marginal_value
        change = changes[n - 1] = step(
            utility, p, grid, F, model._undepreciated, future, planned, policy, marginal_value
        )
        cycling = n % 1000 == 0 and changes[n - 500 : n].min() >= changes[: n - 500].min()
        finished = not change > tol or cycling or n == max_iter
        if watched or finished:
            converged = change <= tol and bool(np.isfinite(marginal_value).all())
            edge = converged and bool(policy.min() <= low or policy.max() > high)
            message = f"Converged in {count(n, 'iteration')}.{model._chain_note}"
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
                model=model,
                grid=grid.view(),
                policy=policy.copy(),
                _planned=planned.copy(),
                _future=future.view(),
            )
        if finished:
            return
