"""This method at each level of `compare`'s effort."""

from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.decomposition.foresight import first_decisions


def solve_at(model: GrowthModel, level: int) -> tuple[str, Solution]:
    T = 10 * 2**level
    scenarios = 4 * 2**level if len(model.chain.values) > 1 else 1
    resolution = f"T = {T}, {scenarios} scenarios" if scenarios > 1 else f"T = {T}"
    return resolution, first_decisions(model, T, scenarios)
