"""This method at each level of `compare`'s effort."""

from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.endogenous_grid.solve import solve_endogenous_grid
from dpteach.results import unchecked


def solve_at(model: GrowthModel, level: int) -> tuple[str, Solution]:
    points = 20 * 3**level
    return f"{points:,} points", unchecked(solve_endogenous_grid, model, points=points)
