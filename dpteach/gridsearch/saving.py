"""A growth model on a grid: what is not saved is eaten."""

import math
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.growth import GrowthModel
from dpteach.errors import InputError
from dpteach.gridsearch import advice
from dpteach.gridsearch.automatic import quickest_search
from dpteach.gridsearch.bellman import LinearExtension, Maximiser
from dpteach.gridsearch.problem import Problem
from dpteach.messages import (
    Cause,
    Remedy,
    advise,
    caveat_on,
    narrowing,
    phrase,
    setting,
    widening,
)
from dpteach.numerics.interpolation import crowded
from dpteach.results import rounded_outwards

TANGENT_BELOW = 1 / 6  # of a grid step
TRUE_LIMIT = setting(
    "least_capital", words="give CustomGrowth a least_capital if k′ has a true limit there"
)


def even_grid(model: GrowthModel, low: float, high: float, points: int) -> np.ndarray:
    return through_breakpoints(model, np.linspace(low, high, points))


def crowded_grid(model: GrowthModel, low: float, high: float, points: int) -> np.ndarray:
    """Steps that shrink towards `low`, though never so far that rounding could swallow them."""
    return through_breakpoints(model, crowded(low, high, points, evenness=1e-4))


def through_breakpoints(model: GrowthModel, grid: np.ndarray, *others: float) -> np.ndarray:
    """With its nearest point moved to each place where many choices lie: a threshold or a kink in
    resources, the limit, and any `others`."""
    for place in (*model.breakpoints, *others, model.limit):
        if grid[0] < place < grid[-1] and len(grid) > 2:
            grid[1 + abs(grid[1:-1] - place).argmin()] = place
    return grid


def extended(grid: np.ndarray, widths: float, most: int) -> np.ndarray:
    """With up to `most` more points, in equal ratios, until it is `widths` times as wide."""
    more = min(math.ceil(len(grid) * math.log(widths)), most)
    return np.r_[grid, grid[0] + np.ptp(grid) * np.geomspace(1, widths, more + 1)[1:]]


class Saving(Problem):
    """k′ cannot go below `floor`, which is the model's limit unless another is given."""

    model: GrowthModel

    def __init__(
        self, model: GrowthModel, grid: Any, search: str, memory: Any, floor: float | None = None
    ) -> None:
        grid = checks.array("grid", grid, 1)
        if len(grid) < 2 or (np.diff(grid) <= 0).any():
            disorder = phrase(
                "grid must hold at least two points, in increasing order.",
                "The grid's highest point must be above its lowest.",
            )
            raise InputError(disorder)
        checks.size("points × shocks", grid.size * model.chain.values.size, 5_000_000)
        super().__init__(model, grid)
        self.floor = model.limit if floor is None else floor
        if grid[-1] <= self.floor:
            raise InputError(f"grid ends at {grid[-1]:g}, but k′ may not be below {self.floor:g}.")
        self.cash = model.F(grid, model.chain.values[:, None]).value
        self.search = quickest_search(model, self.cash) if search == "auto" else search
        if self.search != "brute" and not model.concave_utility:
            refusal = phrase(f"search = {search!r}, but utility", "Utility") + " is not concave."
            raise InputError(refusal + advise(setting("search", "brute", "use 'brute'")))

        least = np.maximum(model.least_choice(grid), self.floor)
        self.lowest = np.searchsorted(grid, least * (1 - 1e-14 * np.sign(least)))
        self.spare = np.fmax(model.spare(grid, self.cash, grid[self.lowest]), -np.inf)
        self.extension = self._extension()
        if self.extension.slope:
            self.ruin_states = (self.spare == 0) & (grid[self.lowest] <= self.floor)
        self.tally = Maximiser(model.primitives, grid, self.search, memory, self.extension)
        self.tally.lowest = self.lowest[None]

    def _extension(self) -> LinearExtension:
        """Where k′ has a floor, one may come to eat nothing. That is allowed if it has a utility.

        If that is −∞, a cake on a grid has no plan at all: its last piece must go some day. So
        below `TANGENT_BELOW` utility follows its tangent. With that share, the discrete plan eats
        about as much in the end as the true one, and the error shrinks in step with the grid.
        """
        least = float(self.model.primitives.p.least_consumption)
        step = float(np.diff(self.grid).min())
        if self.floor == -np.inf:
            return LinearExtension(least)
        rounding = 1e-12 * max(abs(float(self.grid[0])), least, step)
        top = least + TANGENT_BELOW * step
        u, nothing = self.model.u(top), self.model.utility_of_nothing
        # A penalty such as −1e10 stands for −∞.
        if np.isfinite(nothing) and nothing > u.value - 1e4 * abs(u.slope) * step:
            return LinearExtension(least, least - rounding, nothing)
        if not ((self.spare == 0).any() and np.isfinite([u.value, u.slope]).all()):
            return LinearExtension(least)
        return LinearExtension(top, least - rounding, float(u.value), float(u.slope))

    def _can_eat(self, spare: np.ndarray) -> np.ndarray:
        least = self.model.primitives.p.least_consumption
        return (spare > 0) | (spare >= self.extension.bottom - least)

    def maximise(self, future: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.tally(self.cash, future)

    def verify(self, future: np.ndarray, value: np.ndarray, choices: np.ndarray) -> int:
        return self.tally.verify(self.cash, future, value, choices)

    def step(self, value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A search would try every choice of a state that has no hope, so it is given only one."""
        future = self.future(value)
        alive = future > -np.inf
        lowest = np.maximum(self.lowest, alive.argmax(axis=1)[:, None])
        hope = self._can_eat(self.spare - (self.grid[lowest] - self.grid[self.lowest]))
        hope &= np.any(alive, axis=1, keepdims=True)
        self.tally.lowest = np.where(hope, lowest, len(self.grid) - 1)
        return self.exact(future)

    def require_a_choice(self) -> None:
        grid, theta = self.grid, self.model.chain.values
        if grid[0] <= 0 and self.floor == -np.inf and not self.spare[:, 0].min() > 0:
            raise InputError(
                phrase("grid", "The grid")
                + f" starts at {grid[0]:g}, where nothing can be eaten."
                + advise(narrowing("grid", words="start it above zero"), TRUE_LIMIT)
            )
        if not self._can_eat(self.spare).all():
            s, i = np.unravel_index(self.spare.argmin(), self.shape)
            raise InputError(
                f"At k = {grid[i]:.4g} and θ = {theta[s]:.4g} no choice on the grid leaves enough "
                f"to eat: the least allowed is {grid[self.lowest[i]]:.4g}, and resources are "
                f"{self.cash[s, i]:.4g}."
                + advise(
                    widening("grid", words="move the grid", up=False),
                    self._denser(4 * len(grid)),
                )
            )

    def tolerance(self) -> float:
        cash, least = self.cash[len(self.cash) // 2], self.model.primitives.p.least_consumption
        c = (cash - self.grid).max()
        if not c > least + 1e-9 * abs(self.grid[-1]):
            c = (cash - self.grid[self.lowest]).max()
        return 1e-7 * (float(abs(self.model.u(c).slope) * c) or 1.0) / (1 - self.model.beta)

    def staying(self) -> np.ndarray:
        least, extension = self.model.primitives.p.least_consumption, self.extension
        c = np.maximum(self.cash - self.grid, least + 0.01 * self.spare)
        line = extension.value + extension.slope * (c - extension.top)
        return np.where(c > extension.top, self.model.u(c).value, line)

    def edge(self, choices: np.ndarray, for_ever: bool = True) -> str:
        first = self.lowest.min() if self.floor > self.grid[0] else 0
        short = self.grid[first] > self.floor + 1e-12 * np.ptp(self.grid)
        lower = short and choices.min() == first
        upper = choices.max() == len(self.grid) - 1
        if (for_ever and self.model.long_run.rests_anywhere) or not (lower or upper):
            return ""
        sides = " and ".join(["lower"] * bool(lower) + ["upper"] * bool(upper))
        finding = (
            f" But the policy touches the {sides} edge of the grid, so this solves a different "
            "problem from the model's."
        )
        return caveat_on(
            Cause.EDGE, finding + self._edge_advice(bool(lower), bool(upper), for_ever)
        )

    def _edge_advice(self, lower: bool, upper: bool, for_ever: bool) -> str:
        if lower and self.floor > -np.inf:
            words = f"give the grid a point at the true limit, {self.floor:g}"
            return advise(widening("grid", (self.floor, self.grid[-1]), words, up=False))
        model, ends = self.model, (float(self.grid[0]), float(self.grid[-1]))
        if for_ever and (own := model.edge_advice(lower, upper, ends)):
            return own
        denser = advise(self._denser(4 * len(self.grid)))
        if for_ever and model.interior and not model.policy_may_jump:
            low, high = model.domain()
            if (ends[0] <= low or not lower) and (ends[1] >= high or not upper):
                return denser  # the true policy turns back here, by less than a step
            if self.is_given:
                needed = min(ends[0], 0.99 * low), max(ends[1], 1.01 * high)
                return advise(advice.wider_grid(self.grid, needed, lower, upper))
        if self.is_given:
            return advise(widening("grid", words="widen the grid", down=lower, up=upper))
        if for_ever and hasattr(model, "capital_range"):
            top = rounded_outwards(ends[1] + 2 * (ends[1] - ends[0]) * upper, ends[0])
            wider = float(f"{ends[0] / 2 if lower else ends[0]:.3g}"), top
            return advise(widening("capital_range", wider, down=lower, up=upper))
        return denser

    def _denser(self, points: int) -> Remedy:
        return advice.more_points(points, "given" if self.is_given else "even")
