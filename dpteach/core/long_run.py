"""Every place where an economy can end up: the stationary distribution of each closed class."""

from typing import NamedTuple

import numpy as np

from dpteach.core.rule import DecisionRule
from dpteach.numerics.young import LawOfMotion

NODES = 240
MOST_CLASSES = 24  # a coarse grid has many that lie side by side, and differ in nothing else
TOLERANCE = 1e-7


class Distribution(NamedTuple):
    """The probabilities `shares[shock, point]` of the levels of capital `grid`."""

    grid: np.ndarray
    shares: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.shares.sum(axis=0) @ self.grid)

    def mass_above(self, k: float) -> float:
        return float(self.shares[:, self.grid > k].sum())

    def wealth_above(self, k: float) -> float:
        """The share of mean wealth that lies beyond k. Wealth counts from the grid's lower end."""
        beyond = self.shares.sum(axis=0) @ np.maximum(self.grid - k, 0)
        return float(beyond / (self.mean - self.grid[0])) if beyond else 0.0

    def sample(self, size: int, between_points: bool) -> tuple[np.ndarray, np.ndarray]:
        """k[n, 1] and z[n] at even steps of probability, so that no rare state is missed by luck.
        `between_points` spreads each point's share over the cell around it, but at a limit."""
        total = self.shares.cumsum()
        quantiles = (np.arange(size) + 0.5) / size * total[-1]
        state = np.searchsorted(total, quantiles)
        z, point = np.unravel_index(state, self.shares.shape)
        offset = 0.5 - (total[state] - quantiles) / self.shares.flat[state]
        place = point + np.where(between_points & (point > 0), offset, 0)
        return np.interp(place, np.arange(len(self.grid)), self.grid)[:, None], z


def of(rule: DecisionRule, top: float = np.inf) -> list[Distribution]:
    """For a rule with one stock, on a chain; with k′ held at `top` if it would pass that."""
    chain, grid = rule.model.chain, rule.nodes(NODES)
    grid = np.union1d(grid, [top]) if top < grid[-1] else grid
    shocks = np.arange(len(chain.values))
    policy = rule.choose(np.tile(grid, len(shocks))[:, None], np.repeat(shocks, len(grid)))
    motion = LawOfMotion(grid, policy.reshape(len(shocks), -1).clip(max=top), chain.transition)
    classes = motion.closed_classes()

    # Classes share no state, so one solve finds the distributions of all.
    lasting = classes >= 0
    pairs = np.where(lasting, classes, 0) * len(shocks) + shocks[:, None]
    points = np.bincount(pairs[lasting], minlength=pairs.max() + 1)[pairs]
    start = np.where(lasting, chain.stationary()[:, None] / points.clip(1), 0.0)
    mass = motion.limit(start, TOLERANCE).clip(0)

    by_capital = list(dict.fromkeys(classes.T[lasting.T].tolist()))
    chosen = np.unique(np.linspace(0, len(by_capital) - 1, MOST_CLASSES).round().astype(int))
    parts = [np.where(classes == by_capital[i], mass, 0.0) for i in chosen]
    return [Distribution(grid, part / part.sum()) for part in parts]
