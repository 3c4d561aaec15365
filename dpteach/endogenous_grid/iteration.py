"""One step of the method, the policy that it gives, and the iteration of those steps."""

import math
from typing import Any

import numpy as np

from dpteach.core.growth import GrowthModel, Output
from dpteach.core.primitives import Utility, consumption_at, marginal_utility
from dpteach.core.rule import DecisionRule
from dpteach.endogenous_grid.acceleration import newton_step
from dpteach.errors import InputError
from dpteach.numerics.interpolation import between, by_row, crowded, locate
from dpteach.numerics.jit import inner, kernel

INFINITE = 1e250  # stands for an infinite marginal utility, which a probability of 0 must cancel
NEWTON_BELOW = 0.3  # a change in V′ below which Newton steps begin
STEPS_TO_HALVE = 12  # Newton steps, within which the change must halve


@inner
def _consumption(utility: Utility, p: Any, marginal: float, guess: float) -> float:
    """The c at which u′(c) = `marginal`."""
    if not (p.gamma and marginal > 0):
        return consumption_at(utility, p, marginal, guess)
    if p.gamma == 1 or p.gamma == 2:
        return 1 / marginal if p.gamma == 1 else 1 / math.sqrt(marginal)
    return marginal ** (-1 / p.gamma)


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
    c_min = p.least_consumption * (1 + 1e-15) + 1e-40 * (grid[1] - grid[0])
    marginal_at_c_min = marginal_utility(utility, p, c_min)
    for s in range(shocks):
        c, later, j, below = planned[s], future[s], 0, 0
        for i in range(n):
            eats = c[i] > c_min or not later[i] > marginal_at_c_min
            if eats:  # or else nothing is eaten, as before
                c[i] = _consumption(utility, p, later[i], max(c[i], c_min))
            needed[i] = c[i] + grid[i]  # the endogenous grid: the resources that lead to each k′
        for i in range(n):
            cash, before = F.value[s, i], marginal_value[s, i]
            j, share = locate(needed, cash, j)
            k_next = max(between(grid, j, share), kept * grid[i] if kept else grid[0], grid[0])
            policy[s, i], marginal = k_next, marginal_utility(utility, p, max(cash - k_next, c_min))
            below, share = locate(grid, k_next, below)
            continuation = between(later, below, share)
            if cash - k_next <= 1e-12 * abs(cash):  # nothing is eaten, and more would be saved
                marginal = max(marginal, continuation) if k_next > grid[0] else max(marginal, 0.0)
            marginal_value[s, i] = marginal * F.slope[s, i]
            if not marginal_value[s, i] < INFINITE and cash - k_next <= c_min:
                marginal_value[s, i] = INFINITE
            if kept and k_next == kept * grid[i]:  # more capital means more that is stuck
                marginal_value[s, i] -= kept * max(marginal - continuation, 0.0)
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
        cash = self.model.cash_on_hand(k, self.process.level(z))
        wanted = by_row(self.needed, self.grid, z, cash)
        if not self.model.interior:  # with no steady state to return to, the last line goes on
            last, before = self.needed[:, -1], self.needed[:, -2]
            slope = (self.grid[-1] - self.grid[-2]) / (last - before)
            wanted += slope[z] * np.maximum(cash - last[z], 0)
        return np.maximum(wanted[:, None], self.model.least_choice(k))

    def nodes(self, most: int) -> np.ndarray:
        kinks = np.searchsorted(self.grid[:-1], self.model.breakpoints)
        spread = np.linspace(0, len(self.grid) - 1, most).round().astype(int)
        return self.grid[np.union1d(spread, kinks)]

    def expected_marginal_value(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        return by_row(self.grid, self.future, z, k_next[:, 0])[:, None]


def _grid(model: GrowthModel, low: float, high: float, points: int) -> np.ndarray:
    """The policy bends within a few incomes of a limit, however far the range goes. So where there
    is an income, it is the logarithm of wealth plus ten incomes that crowds towards the limit."""
    if model.interior:
        return np.geomspace(low, high, points)
    middling = np.sort(model.chain.values)[len(model.chain.values) // 2]
    scale = 10 * (float(model.most_choice(model.F(low, middling).value)) - low)
    if low != model.limit or not scale > 1e-6 * (high - low):
        return crowded(low, high, points)
    grid = low + scale * np.expm1(crowded(0.0, math.log1p((high - low) / scale), points))
    grid[-1] = high
    return grid


def _around_kinks(model: GrowthModel, grid: np.ndarray) -> np.ndarray:
    """V′ jumps at a kink in resources, and many savers stop there. So it gets a point on each
    side."""
    moved = 0
    for kink in model.breakpoints:
        above = int(np.searchsorted(grid, kink))
        if moved < above - 1 and above < len(grid) - 1:
            gap = 1e-7 * min(kink - grid[above - 2], grid[above + 1] - kink)
            grid[above - 1 : above + 1], moved = (kink - gap, kink + gap), above
    return grid


class Iteration:
    """The iteration, from a `rough` rule or else from saving the least allowed. The
    grid starts at the model's limit if that lies in the domain, or if it is to be extended
    `to_the_limit`."""

    def __init__(
        self,
        model: GrowthModel,
        domain: tuple[float, float],
        points: int,
        to_the_limit: bool,
        rough: EndogenousRule | None = None,
    ) -> None:
        (low, high), chain = domain, model.chain
        if high <= model.limit:
            raise InputError(f"domain ends at {high:g}, but k′ must be at least {model.limit:g}.")
        if model.limit > low or (to_the_limit and not model.interior and model.limit > -np.inf):
            low = model.limit
        self.grid = grid = _around_kinks(model, _grid(model, low, high, points))
        self.model, self.domain = model, (min(low, domain[0]), high)
        self.F = model.F(grid, chain.values[:, None])
        self.discounted = model.beta * chain.transition
        self.policy = np.maximum(low, model.least_choice(grid)) + np.zeros_like(self.F.value)
        first = int(low == model.limit)  # at the limit there may be nothing left
        if (model.most_choice(self.F.value) <= self.policy)[:, first:].any():
            k = np.tile(grid[first:], len(chain.values))[:, None]
            model.feasible_choice(k, np.repeat(chain.values, points - first), low)  # says where
        np.maximum(self.policy, self.F.value - 0.9 * model.satiation, out=self.policy)
        if rough:
            for policy, cash, needed in zip(self.policy, self.F.value, rough.needed, strict=True):
                np.maximum(policy, np.interp(cash, needed, rough.grid), out=policy)

        self.planned = self.F.value - self.policy
        with np.errstate(over="ignore", invalid="ignore"):
            guess = model.u(self.planned).slope * (self.F.slope - model.undepreciated)
        self.marginal_value = np.fmin(guess, INFINITE)
        self.change, self._near = math.inf, 0.0 if model.undepreciated else NEWTON_BELOW
        self._record, self._waited = math.inf, 0

    def advance(self, tol: float) -> float:
        """One iteration. Returns the largest relative change in V′.

        Near the end it first takes a Newton step, no more exactly than `tol` calls for. If the
        Newton steps stop making progress, it goes back to where they began, and on without them.
        """
        state = (self.planned, self.policy, self.marginal_value)
        if self._record == math.inf and not self.change < self._near:
            return self._step()
        if self._record == math.inf:
            self._safe = [array.copy() for array in state]
        if self.change < self._record / 2:
            self._record, self._waited = self.change, 0
        self._waited += 1
        if self._waited > STEPS_TO_HALVE or not self.change < 10:
            self.planned, self.policy, self.marginal_value = self._safe
            self._record, self._near = math.inf, 0.0
        else:
            utility, _, p = self.model.primitives
            enough = max(0.03 * self.change * min(self.change, 0.1) ** 0.5, tol / 10, 1e-15)
            given = (self.grid, self.F, self.discounted.T.copy())
            newton_step(utility, p, *given, self._before, state, enough)
        return self._step()

    def _step(self) -> float:
        utility, _, p = self.model.primitives
        self.future = self.discounted @ self.marginal_value
        self._before = (self.future, self.policy.copy(), self.marginal_value.copy())
        given = (self.grid, self.F, self.model.undepreciated, self.future)
        self.change = step(utility, p, *given, self.planned, self.policy, self.marginal_value)
        return self.change

    def settles(self, tol: float) -> bool:
        """Iterate until V′ moves by less than `tol`, or until it makes no progress."""
        earlier = math.inf
        for n in range(1, 20_001):
            if not self.advance(tol) > tol or (n % 500 == 0 and self.change > 0.99 * earlier):
                break
            earlier = self.change if n % 500 == 0 else earlier
        return self.change <= tol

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
