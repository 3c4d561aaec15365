"""Looks beyond a grid for a better place to go.

If a model is concave, a policy that keeps clear of the grid's edges is the true one. If it is not,
it may pay to travel far, to a threshold or another steady state, though the first steps do not.
"""

from collections.abc import Sequence

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.gridsearch.saving import through_breakpoints
from dpteach.messages import Cause, Remedy, advise, caveat_on
from dpteach.results import rounded_outwards

WIDTHS, FARTHEST = 10, 1e4  # how far to look in any case, and at most
POINTS = 300, 120  # inside the range, and as many again beyond it; and so for brute force
SLACK = 2  # points by which rounding alone may carry a choice over an edge


def wider_grid(model: GrowthModel, low: float, high: float, floor: float) -> np.ndarray:
    """Over the range, and beyond it past all of the model's landmarks. None is below `floor`."""
    points, width = POINTS[not model.concave_utility], high - low
    landmarks = [k for k in model.landmarks if floor < k < low + FARTHEST * width]
    top = max([low + WIDTHS * width, *(low + 2 * (k - low) for k in landmarks)])
    above = low + np.geomspace(width, top - low, points + 1)[1:]
    lower = [k for k in landmarks if k < low]
    bottom = floor + (lower[0] - floor) / 2 if lower else low
    below = np.linspace(bottom, low, points // 4 + 1)[:-1] if lower else np.empty(0)
    return through_breakpoints(model, np.r_[below, np.linspace(low, high, points), above])


def reach(
    grid: np.ndarray, plan: Sequence[np.ndarray], low: float, high: float
) -> tuple[float, float] | None:
    """The range that is needed by plans that start between `low` and `high`, if they leave those.
    `plan` has the choices[shock, point] of each date, with −1 where there is none."""
    inside = (grid >= low) & (grid <= high)
    first, last = np.flatnonzero(inside)[[0, -1]]
    ever, now = inside.copy(), inside
    for choices in plan:
        chosen = choices[:, now]
        now = inside | np.isin(np.arange(len(grid)), chosen)
        ever |= now
    lowest, highest = np.flatnonzero(ever)[[0, -1]]
    if lowest >= first - SLACK and highest <= last + SLACK:
        return None
    bottom, top = float(f"{low:.3g}"), high
    if lowest < first - SLACK:
        bottom = float(f"{(grid[0] + grid[lowest]) / 2:.3g}")
    if highest > last + SLACK:
        top = rounded_outwards(float(grid[highest] + (grid[highest] - low) / 2), low)
    return bottom, top


def caveat(needed: tuple[float, float], domain: tuple[float, float], wider: Remedy) -> str:
    side = "above" if needed[1] > domain[1] else "below"
    finding = (
        f" But a better place to go lies {side} the range: on a wider grid, the economy leaves "
        f"{domain[0]:.4g} to {domain[1]:.4g}. So this policy is not the model's."
    )
    return caveat_on(Cause.EDGE, finding + advise(wider))
