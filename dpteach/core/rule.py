"""A policy that can be evaluated at any state, and the Euler equation that it should satisfy."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.model import Allocation, RecursiveModel
from dpteach.numerics import chebyshev
from dpteach.numerics.interpolation import crowded, follow
from dpteach.numerics.shocks import Process

AT_A_TIME = 20_000  # states, which bounds the size of working arrays
TYPICAL_STATES = 5000  # in random order, so the first few are a fair sample too
AT_THE_TOP = " The richest would save beyond the top of the range, so near there it is less exact."
SPACING = 12  # periods of simulation for each of them


def first(states: tuple[np.ndarray, np.ndarray], count: int = 500) -> tuple[np.ndarray, np.ndarray]:
    """Enough of the typical states for a mean."""
    return states[0][:count], states[1][:count]


class DecisionRule(ABC):
    """k′ as a function of the state, on a `domain` of capital. Each method has its own kind."""

    slack = 0.0  # how near to a constraint k′ must be for that to be what stopped it
    chooses_among_nodes = False

    def __init__(self, model: RecursiveModel, domain: tuple[float, float]) -> None:
        self.model, self.domain = model, domain

    @property
    def process(self) -> Process:
        """The shocks that the rule expects."""
        return self.model.chain

    @abstractmethod
    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        """k′[n, stocks], with no check of the state."""

    def answer(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        """k′ for a user: an `InputError` where the method has no answer."""
        self.cover(k)
        return self.choose(k.clip(*self.domain), z)

    def cover(self, k: np.ndarray) -> None:
        """Refuse capital at which the rule is not known."""
        checks.within("k", k, *self.domain)

    def period(self, k: np.ndarray, z: np.ndarray) -> Allocation:
        """What the rule does, and what follows from that."""
        return self.model.allocate(k, self.process.level(z), self.choose(k, z))

    def value(self, k: np.ndarray, z: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        """V[n], differentiated along one axis, if the method has a smooth V."""
        raise NotImplementedError

    def expected_marginal_value(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        """β E V′(k′), as the method itself reckons it. One that allows constraints must say."""
        return self.return_on(k_next, z)

    def multiplier(self, k: np.ndarray, z: np.ndarray, now: Allocation, held: Any = False) -> Any:
        """Of the constraint on k′ where that binds, and of any other bound that has `held` it."""
        least = self.model.least_choice(k)
        held = held | (now.k_next - self.slack <= least * (1 + 1e-9 * np.sign(least)))
        if not np.any(held):
            return 0.0
        return np.where(held, now.cost - self.expected_marginal_value(now.k_next, z), 0.0)

    def return_on(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        """β E benefit′, given what the rule does tomorrow. Where the constraint then binds, more
        capital also means more that is stuck."""
        z_next, chances = self.process.tomorrow(z)
        total, pairs = np.zeros_like(k_next), np.argwhere(chances)
        for start in range(0, len(pairs), AT_A_TIME):
            origin, node = pairs[start : start + AT_A_TIME].T
            state = k_next[origin], z_next[origin, node]
            then = self.period(*state)
            benefit, kept = then.benefit, self.model.undepreciated
            benefit = benefit - kept * self.multiplier(*state, then) if kept else benefit
            for stock, column in enumerate(chances[origin, node] * benefit.T):
                total[:, stock] += np.bincount(origin, column, len(total))
        return self.model.beta * total

    def euler_gap(self, k: np.ndarray, z: np.ndarray, now: Allocation, held: Any = False) -> Any:
        """1 − (β E benefit′ + multiplier) / cost at each state, for the stock where it is worst."""
        gap = 1 - (self.return_on(now.k_next, z) + self.multiplier(k, z, now, held)) / now.cost
        return gap[np.arange(len(gap)), abs(gap).argmax(axis=1)]

    @np.errstate(all="ignore")
    def euler_errors(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        """|1 − ĉ/c|, where ĉ would satisfy the Euler equation given what the rule does tomorrow.
        It is infinite where the rule cannot be followed."""
        now = self.period(k, z)
        curvature = np.where(now.risk_aversion > 1e-9, now.risk_aversion, 1.0)
        errors = abs(1 - (1 - self.euler_gap(k, z, now)) ** (-1 / curvature))
        errors[now.c == 0] = 0  # with nothing to eat, the equation need not hold
        return np.nan_to_num(errors, nan=np.inf, posinf=np.inf)

    def paths(self, k0: float, z: np.ndarray, points: int = 201) -> np.ndarray:
        """k[path, t] under the shocks z[path, t], quickly, from a table of the rule."""
        grid = DecisionRule.nodes(self, points)
        shocks, rows = np.arange(z.max() + 1), z
        if z.dtype.kind == "f":  # θ itself, which the table rounds
            shocks = np.geomspace(z.min(), z.max(), 31)
            rows = np.rint(30 * np.log(z / z.min()) / np.log(z.max() / z.min())).astype(int)
        table = self.choose(np.tile(grid, len(shocks))[:, None], np.repeat(shocks, len(grid)))
        return follow(grid, table.reshape(len(shocks), -1), k0, rows)

    def nodes(self, most: int) -> np.ndarray:
        """About this many levels of capital, between which the rule is nearly linear."""
        return (np.geomspace if self.domain[0] > 0 else crowded)(*self.domain, most)

    @property
    def may_seldom_reach_the_top(self) -> bool:
        """With risky returns, or βR near 1, the richest would pass any top after one more lucky
        draw. Whether that matters is then left to the check of accuracy."""
        model = self.model
        if model.interior or model.policy_may_jump:
            return False
        return model.long_run.settles and bool(np.ptp(model.chain.values))

    @cached_property
    def typical_states(self) -> tuple[np.ndarray, np.ndarray]:
        """A sample from one long simulation, for means such as `compare`'s. Without shocks that is
        a single point, and some economies never settle. The states then span the middle of the
        domain, through which it passes on its way."""
        (low, high), chain, stocks = self.domain, self.model.chain, self.model.stocks
        if (certain := np.ptp(chain.values) == 0) or not self.model.long_run.settles:
            shares = np.linspace(0.2, 0.8, round(400 ** (1 / stocks)))
            k = chebyshev.tensor(low + (high - low) * shares, stocks)
            return k, np.arange(len(k)) % (1 if certain else len(chain.values))
        rng = np.random.default_rng(0)
        z = self.process.states(rng, 1, SPACING * TYPICAL_STATES)
        dates = rng.integers(
            z.size // 50, z.size, TYPICAL_STATES
        )  # even spacing could miss a cycle
        start = (low * high) ** 0.5 if low > 0 else low + (high - low) / 4
        return self.paths(start, z)[0, dates, None], z[0, dates]
