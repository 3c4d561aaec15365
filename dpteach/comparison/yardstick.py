"""An accurate solution, and three errors that are measured against it alike for every method."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dpteach.comparison.endogenous_grid import solve_endogenous_grid
from dpteach.errors import InputError
from dpteach.gridsearch.growth import solve_grid
from dpteach.models.growth import GrowthModel
from dpteach.reference import solve_reference

Policy = Callable[[np.ndarray, int], np.ndarray]  # consumption, given capital and a shock's index

STATES, SPACING = 300, 20


class Errors(NamedTuple):
    """Each is a mean over the test states, as a share of consumption. `euler` is NaN if a
    constraint matters at every state."""

    policy: float
    euler: float
    welfare: float


def _references(model: GrowthModel) -> Iterator[tuple[str, Callable[[], Any]]]:
    """The accurate methods that suit the model, best first."""
    if "endogenous grid" not in model.objections():
        if not model._undepreciated:
            yield "collocation on the Euler equation", partial(solve_reference.quietly, model)
        fine = partial(solve_endogenous_grid.quietly, model, points=8000)
        yield "the endogenous grid method on 8,000 points", fine
    points, search = (40_000, "monotone") if model._concave_utility else (3200, "brute")
    verified = partial(solve_grid.quietly, model, points=points, search=search, howard=50)
    yield f"a verified search on {points:,} points", verified


class Yardstick:
    """The test states (`k`, `shock`) are where the economy spends its time. Without shocks that is
    a single point, so they then span the middle of the domain."""

    def __init__(self, model: GrowthModel) -> None:
        self.model, self.domain = model, model.domain()
        self.theta, self.discounted = model._chain.values, model.beta * model._chain.transition
        self.solution: Any = None
        for method, solve in _references(model):
            self.method, self.solution = method, solve()
            if self.solution.converged:
                break
        else:
            raise InputError(f"This model has no accurate reference. {self.solution.message}")
        self.k, self.shock = self._test_states()
        self.c = self._consume(self.solution.consumption, self.k, self.shock)
        self._cash = model._F(self.k, self.theta[self.shock])[0]

    def _test_states(self) -> tuple[np.ndarray, np.ndarray]:
        low, high = self.domain
        if np.ptp(self.theta) == 0:
            k = np.linspace(0.8 * low + 0.2 * high, 0.2 * low + 0.8 * high, STATES)
            return k, np.zeros(STATES, int)
        chain = self.model._chain
        shocks = chain._state_nearest(
            chain._draw(np.random.default_rng(0), 10, STATES * SPACING // 10)
        )
        k = self.simulate(np.full(10, self.model.steady_state().k), shocks)[:, :-1]
        return k[:, SPACING::SPACING].ravel(), shocks[:, SPACING::SPACING].ravel()

    def simulate(self, k0: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """k[path, T + 2] under the accurate policy, given the shocks' indices [path, T + 1]."""
        grid = np.linspace(*self.domain, 2001)
        cash = self.model._F(grid, self.theta[:, None])[0]
        saved = cash - [self.solution.consumption(grid, s) for s in range(len(self.theta))]
        k = [k0]
        for shock in shocks.T:
            place = (k[-1].clip(*self.domain) - grid[0]) / (grid[1] - grid[0])
            below = np.minimum(place.astype(int), len(grid) - 2)
            share = place - below
            k.append((1 - share) * saved[shock, below] + share * saved[shock, below + 1])
        return np.transpose(k)

    def _consume(self, policy: Policy, k: np.ndarray, shock: np.ndarray) -> np.ndarray:
        c = np.empty(len(k))
        for s in np.unique(shock):
            c[shock == s] = policy(k[shock == s].clip(*self.domain), int(s))
        return c

    def _tomorrow(self, policy: Policy, k_next: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """β E u′(c′) F′(k′) under `policy`, and whether some shock leaves capital stuck."""
        k_next = k_next.clip(*self.domain)
        c = np.array([policy(k_next, s) for s in range(len(self.theta))])
        cash, slope, _ = self.model._F(k_next, self.theta[:, None])
        weights = self.discounted[self.shock].T
        stuck = (cash - c <= self.model._undepreciated * k_next * (1 + 1e-9)) & (weights > 1e-6)
        return (weights * self.model._u(c)[1] * slope).sum(axis=0), stuck.any(axis=0)

    def _worth(self, k_next: np.ndarray) -> np.ndarray:
        """β E V′(k′) at each test state, by the accurate solution."""
        grid = getattr(self.solution, "grid", None)
        if grid is None:
            return self._tomorrow(self.solution.consumption, k_next)[0]
        slopes = getattr(self.solution, "_future", None)
        if slopes is None:
            slopes = np.gradient(self.discounted @ self.solution.value, grid, axis=1)
        return self._consume(lambda k, s: np.interp(k, grid, slopes[s]), k_next, self.shock)

    def errors(self, policy: Policy) -> Errors:
        c = self._consume(policy, self.k, self.shock)
        _, marginal, risk = self.model._u(c)

        # The Euler equation is an equality only where no constraint binds, today or tomorrow.
        saved = self._cash - self.c
        free = saved > self.model._undepreciated * self.k * (1 + 1e-9)
        free &= ~self._tomorrow(self.solution.consumption, saved)[1]
        euler = abs(self._tomorrow(policy, self._cash - c)[0] / marginal - 1)
        euler /= np.where(risk > 1e-9, risk, 1.0)  # without curvature there are no such units

        # A mistake costs the integral, from the right c to the chosen one, of the gap in the
        # first-order condition. Subtracting two values instead would drown it in rounding error.
        loss = np.zeros(len(c))
        for node in 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3):
            between = self.c + node * (c - self.c)
            loss += (
                (self._worth(self._cash - between) - self.model._u(between)[1]) * (c - self.c) / 2
            )
        return Errors(
            float(abs(c / self.c - 1).mean()),
            float(euler[free].mean() if free.any() else np.nan),
            float(abs(loss.mean()) / (self.model._u(self.c)[1] * self.c).mean()),
        )
