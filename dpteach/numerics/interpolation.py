"""Linear interpolation on an increasing grid."""

import numpy as np

from dpteach.numerics.jit import inner, kernel


def crowded(low: float, high: float, points: int, evenness: float = 0.0) -> np.ndarray:
    """A grid that is finest at its lower end, where a policy that meets a limit bends most."""
    even = np.linspace(0, 1, points)[:-1]
    return np.r_[low + (high - low) * (evenness * even + (1 - evenness) * even**3), high]


@inner
def locate(grid: np.ndarray, x: float, below: int) -> tuple[int, float]:
    """The interval that holds x, or the nearest, and the share of it that lies below x. The search
    walks from the interval `below`, so it is quick when each x is near the last."""
    while below < len(grid) - 2 and grid[below + 1] < x:
        below += 1
    while below > 0 and grid[below] > x:
        below -= 1
    return below, (x - grid[below]) / (grid[below + 1] - grid[below])


@inner
def between(values: np.ndarray, below: int, share: float) -> float:
    """The value at a place that `locate` gave."""
    return values[below] + share * (values[below + 1] - values[below])


@kernel
def follow(grid: np.ndarray, table: np.ndarray, x0: float, rows: np.ndarray) -> np.ndarray:
    """x[path, t], where each step goes from x to table[rows[path, t]] at x."""
    x, below = np.full(rows.shape, x0), 0
    for path in range(len(rows)):
        for t in range(rows.shape[1] - 1):
            below, share = locate(grid, x[path, t], below)
            x[path, t + 1] = min(
                max(between(table[rows[path, t]], below, share), grid[0]), grid[-1]
            )
    return x


@kernel
def _by_row(grids: np.ndarray, table: np.ndarray, rows: np.ndarray, x: np.ndarray) -> np.ndarray:
    values = np.empty(len(x))
    for i in range(len(x)):
        grid, row = min(rows[i], len(grids) - 1), min(rows[i], len(table) - 1)
        below, width = 0, grids.shape[1] - 1
        while width > 1:  # bisection
            half = width // 2
            below, width = below + half * (grids[grid, below + half] <= x[i]), width - half
        share = (x[i] - grids[grid, below]) / (grids[grid, below + 1] - grids[grid, below])
        low, high = table[row, below], table[row, below + 1]  # either may be NaN, and not needed
        values[i] = low if share <= 0 else high if share >= 1 else low + share * (high - low)
    return values


def _fixed(array: np.ndarray, kind: type) -> np.ndarray:
    """A kernel is compiled anew for each layout of its arrays, so they all get the same one."""
    view: np.ndarray = np.ascontiguousarray(array, kind).view()
    view.flags.writeable = False
    return view


def by_row(grids: np.ndarray, table: np.ndarray, rows: np.ndarray, x: np.ndarray) -> np.ndarray:
    """table[rows[n]] at x[n], flat beyond the ends. Either array may be one row that all share."""
    grids, table = (_fixed(np.atleast_2d(array), float) for array in (grids, table))
    return _by_row(grids, table, _fixed(rows, np.int64), _fixed(x, float))
