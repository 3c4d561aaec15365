"""True policies for saving, for finite lives and for models that are not concave.

This imports nothing from dpteach. Each oracle simulates its own states.
"""

from dataclasses import dataclass
from functools import cached_property

import numba
import numpy as np

AGENTS = 4000


def next_shocks(rng, P, z):
    return (rng.random((len(z), 1)) > P.cumsum(axis=1)[z, :-1]).sum(axis=1)


def line(x, y, at):
    """Linear interpolation, which goes on beyond the last point."""
    beyond = np.maximum(at - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
    return np.interp(at, x, y) + beyond


@dataclass(frozen=True, eq=False)
class Saver:
    """u′ = c^−γ, c + k′ = R k + income, and k′ ≥ limit. Time iteration on 6,000 points."""

    R: float
    beta: float
    gamma: float
    income: np.ndarray
    P: np.ndarray
    limit: float = 0.0
    top: float = 2000.0

    @cached_property
    def grid(self):
        return self.limit + np.expm1(np.linspace(0, 1, 6000) ** 2 * np.log1p(self.top))

    def earlier(self, c):
        """Today's c[shock, point], given tomorrow's."""
        wanted = (self.beta * self.R * self.P @ c**-self.gamma) ** (-1 / self.gamma)
        cash = self.R * self.grid + self.income[:, None]
        free = [line(w + self.grid, w, m) for w, m in zip(wanted, cash, strict=True)]
        return np.minimum(free, cash - self.limit)

    @property
    def everything(self):
        return self.R * self.grid + self.income[:, None] - self.limit

    @cached_property
    def policy(self):
        c = self.everything
        for _ in range(50_000):
            c, before = self.earlier(c), c
            if abs(c / before - 1).max() < 1e-10:
                return c
        raise AssertionError("The oracle did not converge.")

    def at(self, c, k, z):
        eaten = np.empty(len(k))
        for shock, row in enumerate(c):
            eaten[z == shock] = line(self.grid, row, k[z == shock])
        return eaten

    @cached_property
    def states(self):
        """After 1,500 periods, from every shock alike."""
        rng = np.random.default_rng(7)
        k, z = np.full(AGENTS, self.limit + 1.0), np.arange(AGENTS) % len(self.P)
        for _ in range(1500):
            k = np.maximum(self.R * k + self.income[z] - self.at(self.policy, k, z), self.limit)
            z = next_shocks(rng, self.P, z)
        return k, z

    def error(self, solution):
        """Exceeded at one state in 1,000. A state beyond the solution's range has no answer."""
        k, z = self.states
        inside = k <= solution.domain[1]
        errors = np.full(len(k), np.inf)
        k, z = k[inside], z[inside]
        errors[inside] = abs(solution.consumption(k, z) / self.at(self.policy, k, z) - 1)
        return np.sort(errors)[-1 - len(errors) // 1000]

    def error_over_a_life(self, plan):
        """Along lives that start at the limit, or in the middle 60% of the plan's range."""
        policies = [self.everything]
        for _ in range(plan.T):
            policies.insert(0, self.earlier(policies[0]))
        rng, (low, high) = np.random.default_rng(7), plan.domain
        k = low + (high - low) * rng.uniform(0.2, 0.8, 400) * (np.arange(400) % 4 > 0)
        z, errors = rng.integers(len(self.P), size=400), []
        for t, policy in enumerate(policies):
            c, inside = self.at(policy, k, z), k <= high
            errors.append(abs(plan.at(t).consumption(k[inside], z[inside]) / c[inside] - 1))
            k = np.maximum(self.R * k + self.income[z] - c, self.limit)
            z = next_shocks(rng, self.P, z)
        return np.quantile(np.concatenate(errors), 0.999)


@numba.njit
def _maximise(cash, grid, future, gamma, value, choice):
    """By divide and conquer: with concave utility, more cash never means less saving."""
    pending = [(0, len(grid) - 1, 0, len(grid) - 1)]
    while pending:
        first, last, low, high = pending.pop()
        i = (first + last) // 2
        value[i], choice[i] = -np.inf, low
        for j in range(low, high + 1):
            c = cash[i] - grid[j]
            if c <= 0:
                break
            total = (np.log(c) if gamma == 1 else c ** (1 - gamma) / (1 - gamma)) + future[j]
            if total > value[i]:
                value[i], choice[i] = total, j
        if first < i:
            pending.append((first, i - 1, low, choice[i]))
        if i < last:
            pending.append((i + 1, last, choice[i], high))


@dataclass(frozen=True, eq=False)
class Climber:
    """CRRA utility, and any rising `resources(k, θ)`. Value iteration on 60,000 points."""

    resources: object
    beta: float
    gamma: float
    theta: np.ndarray
    P: np.ndarray
    ends: tuple = (0.05, 60.0)

    @cached_property
    def grid(self):
        return np.geomspace(*self.ends, 60_000)

    @cached_property
    def choices(self):
        cash = self.resources(self.grid, self.theta[:, None])
        value, choices = np.zeros(cash.shape), np.zeros(cash.shape, np.int64)
        for _ in range(2000):
            future, new = self.beta * self.P @ value, np.empty(cash.shape)
            for s in range(len(cash)):
                _maximise(cash[s], self.grid, future[s], self.gamma, new[s], choices[s])
            if abs(new - value).max() < 1e-10:
                return choices
            flow, value = new - np.take_along_axis(future, choices, 1), new
            for _ in range(30):
                value = flow + np.take_along_axis(self.beta * self.P @ value, choices, 1)
        raise AssertionError("The oracle did not converge.")

    def consumption(self, k, z=0):
        point = np.searchsorted(self.grid, k)
        return self.resources(self.grid[point], self.theta[z]) - self.grid[self.choices[z, point]]

    def error(self, solution):
        """In the long run from a poor start or from a rich one, whichever is worse; and leaving out
        the worst 1% of states. Without shocks, over the middle 60% of the range as well."""
        rng, (low, high), samples = np.random.default_rng(7), solution.domain, []
        for start in (1.02 * low, 0.98 * high):
            point, z = np.full(AGENTS, np.searchsorted(self.grid, start)), np.zeros(AGENTS, int)
            for _ in range(400):
                point, z = self.choices[z, point], next_shocks(rng, self.P, z)
            samples.append((self.grid[point], z))
        if len(self.P) == 1:
            k = low + (high - low) * np.linspace(0.2, 0.8, AGENTS)
            samples.append((self.grid[np.searchsorted(self.grid, k)], np.zeros(AGENTS, int)))
        worst = 0.0
        for k, z in samples:
            if not low <= k.min() <= k.max() <= high:
                return np.inf
            errors = abs(solution.consumption(k, z) / self.consumption(k, z) - 1)
            worst = max(worst, np.quantile(errors, 0.989))
        return worst
