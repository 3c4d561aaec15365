"""This method at each level of `compare`'s effort."""

from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.results import unchecked
from dpteach.simulation.solve import solve_simulation


def solve_at(model: GrowthModel, level: int) -> tuple[str, Solution]:
    degree, T = ((2, 500), (3, 1000), (4, 1000), (5, 1000), (5, 4000), (5, 16_000))[level]
    return f"degree {degree}, T = {T:,}", unchecked(solve_simulation, model, T=T, degree=degree)
