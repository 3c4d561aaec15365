"""A solution on a grid."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

from dpteach import checks, frames
from dpteach.core.distribution import Gridded
from dpteach.core.rule import DecisionRule
from dpteach.core.solution import Solution
from dpteach.errors import InputError
from dpteach.gridsearch import advice, beyond
from dpteach.gridsearch.saving import through_breakpoints
from dpteach.messages import advise, lowering
from dpteach.numerics.interpolation import by_row
from dpteach.results import immutable, unchecked


class GridRule(DecisionRule):
    """k′ is grid[choices[shock, point]], of at least grid[lowest[point]], and linear between.
    It answers for the first `shown` points."""

    model: Any
    chooses_among_nodes = True

    def __init__(
        self,
        model: Any,
        grid: np.ndarray,
        lowest: np.ndarray,
        choices: np.ndarray,
        V: np.ndarray,
        shown: int | None = None,
    ) -> None:
        super().__init__(model, (float(grid[0]), float(grid[:shown][-1])))
        self.grid, self.lowest, self.choices, self.V = grid, lowest, choices, V
        if model.undepreciated:
            self.slack = float((grid[lowest] - model.undepreciated * grid).max())

    @property
    def eaten(self) -> list[float]:
        """The least and the most that is consumed, which is at the ends of the grid."""
        c = self.model.F(self.grid[[0, -1]], self.model.chain.values[:, None]).value
        c -= self.grid[self.choices[:, [0, -1]]]
        return [c.min(), c.max()]

    @property
    def table(self) -> np.ndarray:
        """k′[shock, point], which is NaN where no plan is possible."""
        return np.where(-np.inf < self.V, self.grid[self.choices], np.nan)

    def nodes(self, most: int) -> np.ndarray:
        """All of them, since a thinner grid would lead over a threshold or fall short of it."""
        return self.grid

    def choose(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        if self.model.discrete:
            return self.table[z, self.model.place(k[:, 0])][:, None]
        return by_row(self.grid, self.table, z, k[:, 0])[:, None]

    def answer(self, k: np.ndarray, z: np.ndarray) -> np.ndarray:
        k_next = super().answer(k, z)
        hopeless = np.isnan(k_next)
        if hopeless.any():
            raise InputError(f"From the state {k[hopeless][0]:.6g}, every plan is worth −∞.")
        return k_next

    def cover(self, k: np.ndarray) -> None:
        super().cover(k)
        if self.model.discrete:
            self.model.place(k)

    def expected_marginal_value(self, k_next: np.ndarray, z: np.ndarray) -> np.ndarray:
        future = self.model.beta * self.model.chain.transition @ self.V
        return by_row(self.grid, np.gradient(future, self.grid, axis=1), z, k_next[:, 0])[:, None]


@immutable
class GridResult(Gridded):
    """A solution by value iteration. Between grid points, tomorrow's capital is interpolated.

    Attributes
    ----------
    grid : ndarray
        The levels of capital, or a `CustomModel`'s states.
    value : ndarray
        V[shock, point], within `error_bound` of the exact solution on this grid. It is −∞ where
        there is nothing to eat, and that has no finite utility.
    evaluations, infeasible : int
        The search's evaluations of feasible choices, and its visits to the others.
    misses : int
        At how many states the last search missed the best choice, before it was corrected.
    """

    rule: GridRule
    value: np.ndarray
    evaluations: int
    infeasible: int
    misses: int
    error_bound: float
    _solve: Callable[..., Any]
    _spacing: str = "even"  # or "crowded" towards a limit, or "given" as the argument `grid`
    promise: ClassVar[float] = 1e-2

    @property
    def policy(self) -> np.ndarray:
        """Tomorrow's capital, [shock, point]."""
        policy = self.rule.grid[self.rule.choices[:, : len(self.grid)]]
        policy.flags.writeable = False
        return policy

    def next_on_grid(self) -> np.ndarray:
        return self.policy

    @property
    def theta(self) -> np.ndarray:
        """The value of each shock."""
        return self.model.chain.values

    def objective(self, point: int, shock: int | None = None) -> np.ndarray:
        """u + β E V at one state, for every choice: what `trace_search` takes.

        Parameters
        ----------
        point : int
            The position of today's capital in `grid`.
        shock : int, optional
            The position of today's shock.

        Returns
        -------
        ndarray
            A number for each k′ in `grid`, and −∞ where that is not feasible.
        """
        point = checks.integer("point", point, 0, len(self.grid) - 1)
        k, shocks, _ = self.states(self.grid[point], shock, None)
        model, chances = self.model, self.model.chain.transition[shocks.low[0]]
        if model.discrete:
            row = model.rewards(model.states[[point]], model.states, float(shocks.theta[0]))
        else:
            row = model.u(model.cash_on_hand(k, shocks.theta) - self.grid).value
            row += model.primitives.p.constant
        row[: self.rule.lowest[point]] = -np.inf
        return row + model.beta * chances[chances > 0] @ self.value[chances > 0]

    def summary(self) -> dict[str, str]:
        return {
            "grid": f"{len(self.grid):,} points on [{self.grid[0]:.4g}, {self.grid[-1]:.4g}]",
            "evaluations": f"{self.evaluations:,}",
            "error bound": f"{self.error_bound:.1e}",
        } | self.estimate()

    def frame_columns(self) -> frames.Columns:
        policy = self.rule.table[:, : len(self.grid)]
        return self.columns_on_grid(self.grid, policy) | {"value": self.value}

    def measures(self) -> dict[str, float]:
        return super().measures() | frames.named(self, "error_bound", "evaluations")

    def error_ceiling(self) -> float:
        """Rounding k′ to the grid loses at most u″ h² / 4 in each period. With the error of the
        iteration, that bounds the error in V, and so how far it can move a concave maximum."""
        if self.caveat or self.model.violations() or not self.model.interior:
            return np.inf
        c = np.array(self.rule.eaten)
        u = self.model.u(c)
        curvature, step = u.slope * u.risk_aversion / c, np.diff(self.grid).max()
        error = curvature.max() * step**2 / 4 / (1 - self.model.beta) + 2 * self.error_bound
        return float((np.sqrt(2 * error / curvature) / c).max()) if curvature.min() > 0 else np.inf

    def on_other_nodes(self) -> Solution:
        """A finer grid; or, if that would take too long, a coarser one."""
        n, concave = len(self.grid), self.model.concave_utility
        factors, most = ((8, 3), 30_000) if concave else ((4,), 2000)
        sizes = [factor * (n - 1) + 1 for factor in factors]
        places = np.linspace(0, n - 1, next((size for size in sizes if size <= most), n // 2))
        grid = through_breakpoints(self.model, np.interp(places, np.arange(n), self.grid))
        search = "monotone" if concave else "brute"
        return unchecked(self._solve, self.model, grid=grid, search=search, howard=30, start="stay")

    def remedy(self, excess: float) -> str:
        c = max(self.rule.eaten)
        if (
            self.model.interior
            and self.error_bound * (1 - self.model.beta) > 1e-6 * c * self.model.u(c).slope
        ):
            if self.error_bound > self.history["error_bound"][-1]:
                return " Rounding error in V hides the gains from better choices: rescale utility."
            return " V itself is not known well enough." + advise(lowering("tol"))
        if self.caveat:
            return ""
        # Where k′ ≥ (1 − δ) k binds, rounding goes only upwards, and its errors add up.
        needed = len(self.grid) * excess * (1.5 if self.model.undepreciated else 1)
        if (
            self._spacing == "crowded"
        ):  # but `points` are even, and must be as close where it counts
            k = self._measured.k
            little = np.quantile(self.rule.period(k, self._measured.z).c, 0.001) / self.model.price
            needed = max(needed, np.ptp(self.grid) / max(self.promise * little, 1e-300))
        return advice.for_value_iteration(self.model, len(self.grid), needed, self._spacing)

    @property
    def range_argument(self) -> str:
        return advice.range_argument(self.model, self._spacing)

    def further_doubt(self) -> str:
        if not self.model.policy_may_jump or self.caveat or self.rule.grid[-1] > self.domain[1]:
            return ""
        floor = self.model.limit if self.model.limit > -np.inf else 0.0
        grid = beyond.wider_grid(self.model, *self.domain, floor)
        with suppress(InputError):  # resources may be undefined out there
            choices = unchecked(self._solve, self.model, grid=grid, search="auto").rule.choices
            if needed := beyond.reach(grid, [choices] * len(grid), *self.domain):
                return beyond.caveat(needed, self.domain, self.wider(*needed))
        return ""
