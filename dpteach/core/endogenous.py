"""Carroll's (2006) endogenous grid method. It judges the others where a limit puts a kink in the
policy, which collocation cannot follow.

Fix tomorrow's capital on a grid. The Euler equation then gives today's consumption, and the budget
the resources that lead there, with no search and no root to find.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from dpteach.core.growth import GrowthModel, Output
from dpteach.core.primitives import Utility, consumption_at
from dpteach.core.rule import DecisionRule
from dpteach.errors import InputError
from dpteach.numerics.interpolation import between, by_row, crowded, locate
from dpteach.numerics.jit import kernel

JUDGE_POINTS = 2500
STARVING = 1e250  # stands for an infinite marginal utility, which a probability of 0 must cancel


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
    `policy` and V′ at each k. `F` is resources there, and k′ ≥ `kept` × k if that is not 0.
    Returns the largest relative change in V′."""
    shocks, n = future.shape
    change, needed = 0.0, np.empty(n)
    crumb = p.least_consumption * (1 + 1e-15) + 1e-40 * (grid[1] - grid[0])
    for s in range(shocks):
        c, j, below = planned[s], 0, 0
        for i in range(n):
            c[i] = consumption_at(utility, p, future[s, i], max(c[i], crumb))
            needed[i] = c[i] + grid[i]  # the endogenous grid: the resources that lead to each k′
        for i in range(n):
            cash, before = F.value[s, i], marginal_value[s, i]
            j, share = locate(needed, cash, j)
            k_next = max(between(grid, j, share), kept * grid[i] if kept else grid[0], grid[0])
            policy[s, i], marginal = k_next, utility(max(cash - k_next, crumb), p)[1]
            below, share = locate(grid, k_next, below)
            worth = between(future[s], below, share)
            if cash - k_next <= 1e-12 * abs(cash):  # nothing is eaten, and more would be saved
                marginal = max(marginal, worth) if k_next > grid[0] else max(marginal, 0.0)
            marginal_value[s, i] = marginal * F.slope[s, i]
            if not marginal_value[s, i] < STARVING and cash - k_next <= crumb:
                marginal_value[s, i] = STARVING
            if kept and k_next == kept * grid[i]:  # more capital means more that is stuck
                marginal_value[s, i] -= kept * max(marginal - worth, 0.0)
            change = max(change, abs(marginal_value[s, i] / before - 1))
    return change


class EndogenousRule(DecisionRule):
    """`planned[shock, point]` is eaten by whoever saves each point of `grid`, when `future` is
    β E V′ there."""

    model: GrowthModel

    def __init__(
        self,
        model: GrowthModel,
        domain: tuple[float, float],
        grid: np.ndarray,
        planned: np.ndarray,
        future: np.ndarray,
    ) -> None:
        super().__init__(model, domain)
        self.grid, self.needed, self.future = grid, planned + grid, future

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        cash = self.model.means(k, self.process.level(z))
        wanted = by_row(self.needed, self.grid, z, cash)
        if not self.model.interior:  # with no steady state to return to, the last line goes on
            slope = np.diff(self.grid[-2:]) / np.diff(self.needed[z, -2:])[:, 0]
            wanted += slope * np.maximum(cash - self.needed[z, -1], 0)
        return np.maximum(wanted[:, None], self.model.least_choice(k))

    def worth(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        return by_row(self.grid, self.future, z, k_next[:, 0])[:, None]


class Method:
    """The iteration, from the guess that the least allowed is saved. The grid starts at the
    model's limit if that lies in the domain, or if it is to be extended `to_the_limit`."""

    def __init__(
        self, model: GrowthModel, domain: tuple[float, float], points: int, to_the_limit: bool
    ) -> None:
        (low, high), chain = domain, model.chain
        if high <= model.limit:
            raise InputError(f"domain ends at {high:g}, but k′ must be at least {model.limit:g}.")
        if model.limit > low or (to_the_limit and not model.interior and model.limit > -np.inf):
            low = model.limit
        self.grid = grid = (np.geomspace if model.interior else crowded)(low, high, points)
        self.model, self.domain = model, (min(low, domain[0]), high)
        self.F = model.F(grid, chain.values[:, None])
        eating = grid[1:] if low == model.limit else grid  # at the limit there may be nothing left
        states = np.tile(eating, len(chain.values))[:, None], np.repeat(chain.values, len(eating))
        model.feasible_choice(*states, low)

        self.discounted = model.beta * chain.transition
        self.policy = np.maximum(low, model.least_choice(grid)) + np.zeros_like(self.F.value)
        self.planned = self.F.value - self.policy
        with np.errstate(over="ignore", invalid="ignore"):
            guess = model.u(self.planned).slope * (self.F.slope - model.undepreciated)
        self.marginal_value = np.fmin(guess, STARVING)

    def advance(self) -> float:
        """One iteration. Returns the largest relative change in V′."""
        utility, _, p = self.model.primitives
        self.future = self.discounted @ self.marginal_value
        given = (self.grid, self.F, self.model.undepreciated, self.future)
        return step(utility, p, *given, self.planned, self.policy, self.marginal_value)

    def rule(self) -> EndogenousRule:
        return EndogenousRule(self.model, self.domain, self.grid, self.planned, self.future)

    def leaves(self) -> tuple[bool, bool]:
        """Whether the policy is held at the grid's lower edge, and whether it passes the upper."""
        lower = self.model.limit < self.grid[0] and self.policy.min() <= self.grid[0]
        return bool(lower), bool(self.policy.max() > self.grid[-1] + 1e-9 * np.ptp(self.grid))

    def is_straight(self) -> bool:
        """Whether consumption is linear in saving, so that carrying it beyond the grid is exact."""
        slopes = np.diff(self.planned) / np.diff(self.grid)
        upper = slopes[:, len(self.grid) // 2 :]
        return bool((np.ptp(upper, axis=1) < 1e-7 * upper.mean(axis=1)).all())


def judge(model: GrowthModel, domain: tuple[float, float]) -> EndogenousRule | None:
    """The policy on a fine grid, which is made longer if the policy leaves it. It is kept with the
    model."""
    if domain not in model.memo:
        model.memo[domain], (low, high) = None, domain
        for width in (high - low) * np.array([1.0, 4.0, 16.0]):
            with suppress(InputError):
                method = Method(model, (low, low + width), JUDGE_POINTS, to_the_limit=True)
                change = next((c for _ in range(20_000) if not (c := method.advance()) > 1e-9), 1)
                if change <= 1e-9:
                    model.memo[domain] = method.rule()
                    if method.leaves()[1] and not method.is_straight():
                        continue
            break
    rule: EndogenousRule | None = model.memo[domain]
    return rule
