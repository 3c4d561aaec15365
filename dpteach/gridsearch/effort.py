"""This method at each level of `compare`'s effort."""

from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.gridsearch.growth import solve_grid
from dpteach.results import unchecked


def solve_at(model: GrowthModel, level: int) -> tuple[str, Solution]:
    points = 50 * 4**level if model.concave_utility else 50 * 2**level
    search = "monotone" if model.concave_utility else "brute"
    solution = unchecked(solve_grid, model, points=points, search=search, howard=30, start="coarse")
    return f"{points:,} points", solution
