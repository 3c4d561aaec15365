"""A solution on a grid, and the long-run distribution that follows from it."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.solution import Solution
from dpteach.errors import InputError, collecting_warnings, warn
from dpteach.frames import Columns
from dpteach.results import immutable

MOST_MOVES = 20_000_000
MOST_TO_FACTORISE = 20_000  # states
MOST_WORK = 2e10  # multiplications, when stepping the distribution forward instead
LEAK = 1e-6


@immutable
class Gridded(Solution):
    """A solution whose policy is a table on a `grid`."""

    grid: np.ndarray

    def next_on_grid(self) -> np.ndarray:
        """k′[shock, point]."""
        raise NotImplementedError

    def frame_columns(self) -> Columns:
        return self.columns_on_grid(self.grid, self.next_on_grid())

    def measures(self) -> dict[str, float]:
        """With the long-run mean of capital, if there is one that does not depend on the start."""
        mean = math.nan
        with collecting_warnings() as doubts, suppress(InputError):
            shares = self.stationary().sum(axis=0)
            mean = math.nan if doubts else float(shares @ self.grid)
        return {"mean_k": mean} | super().measures()

    def stationary(self, k0: float | None = None) -> np.ndarray:
        """The long-run share of time in each state, or of households, without simulation.

        A k′ between two grid points goes to each with the probability that keeps its mean (Young,
        2010). The shock is today's: it is drawn after k was chosen.

        Parameters
        ----------
        k0 : float, optional
            The first capital, for when the long run depends on it, as in a poverty trap. Without
            it, such a model starts evenly spread over the grid, with a warning.

        Returns
        -------
        ndarray
            Probabilities [shock, point], which sum to 1.

        Examples
        --------
        >>> import dpteach as dp
        >>> income = dp.MarkovChain([0.5, 1.5], [[0.9, 0.1], [0.1, 0.9]])
        >>> model = dp.CustomGrowth(
        ...     utility="-1/c", resources="1.02 k + θ", beta=0.95, shocks=income,
        ...     least_capital=0, capital_range=(0, 20),
        ... )
        >>> solution = dp.solve_endogenous_grid(model)
        >>> solution.stationary().sum(axis=1).round(6)
        array([0.5, 0.5])
        """
        if runaway := self.model.long_run.runaway:
            raise InputError(f"There is no stationary distribution. {runaway}")
        if not self.converged:
            raise InputError(f"The solution has not converged. {self.message}")
        chain, grid = self.model.chain, self.grid
        moves = 2 * int(np.count_nonzero(chain.transition)) * len(grid)
        checks.size("points × possible moves of the shock × 2", moves, MOST_MOVES)
        start = np.full(len(grid), 1 / len(grid))
        if k0 is not None:
            k = np.array([[checks.number("k0", k0, -np.inf)]])
            self.rule.cover(k)
            start = _lottery(grid, k[0]).toarray()[0]
        transition = _transition(grid, self.next_on_grid(), chain.transition)
        lasting, ends = _lasting_states(transition)
        if ends > 1 and k0 is None:
            warn(
                f"The long run depends on the start: there are {ends} sets of states that are "
                "never left. This is for a start spread evenly over the grid; give k0 for another.",
                stacklevel=2,
            )
        shares = lasting * _limit(transition, np.outer(chain.stationary(), start).ravel()).clip(0)
        return (shares / shares.sum()).reshape(-1, len(grid))


def _lottery(grid: np.ndarray, k: np.ndarray) -> Any:
    """A sparse row for each k, with the chances of its two neighbours."""
    from scipy import sparse

    below = (np.searchsorted(grid, k, side="right") - 1).clip(0, len(grid) - 2)
    share = ((k - grid[below]) / np.diff(grid)[below]).clip(0, 1)
    places = np.tile(np.arange(len(k)), 2), np.r_[below, below + 1]
    return sparse.csr_matrix((np.r_[1 - share, share], places), (len(k), len(grid)))


def _transition(grid: np.ndarray, policy: np.ndarray, chances: np.ndarray) -> Any:
    from scipy import sparse

    rows = zip(chances / chances.sum(axis=1, keepdims=True), policy, strict=True)
    matrix = sparse.vstack([sparse.kron([p], _lottery(grid, k), "csr") for p, k in rows], "csr")
    matrix.eliminate_zeros()
    return matrix


def _lasting_states(transition: Any) -> tuple[np.ndarray, int]:
    """Which states lie in a set that is never left, and how many such sets there are."""
    from scipy.sparse.csgraph import connected_components

    count, group = connected_components(transition, connection="strong")
    origin, target = (group[states] for states in transition.nonzero())
    left = np.unique(origin[origin != target])
    return ~np.isin(group, left), count - len(left)


def _limit(transition: Any, shares: np.ndarray) -> np.ndarray:
    """Step forward until nothing changes. A step lasts a random number of periods, which averages
    over any cycle: about 1/LEAK of them if the matrix can be factorised, and else none or one."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    forward, identity = transition.T.tocsr(), sparse.identity(len(shares))
    if len(shares) <= MOST_TO_FACTORISE:
        advance, steps = splu((identity - (1 - LEAK) * forward).tocsc()).solve, 2000
    else:
        advance, steps = (identity + 9 * forward).dot, int(MOST_WORK / forward.nnz)
    for _ in range(steps):
        before, shares = shares, advance(shares)
        shares /= shares.sum()
        if abs(shares - before).sum() < (1e-9 if len(shares) <= MOST_TO_FACTORISE else 1e-13):
            return shares
    raise InputError("The distribution settles too slowly to be computed. Use fewer grid points.")
