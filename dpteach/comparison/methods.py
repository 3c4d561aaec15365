"""Each method at a level of effort: a description of its resolution, and its solution.

The solutions are not yet `checked`: estimating an error is no part of a method's time.
"""

from dpteach.comparison.endogenous_grid import solve_endogenous_grid
from dpteach.comparison.foresight import first_decisions
from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.dpnlp.solve import solve_dpnlp
from dpteach.gridsearch.growth import solve_grid
from dpteach.results import unchecked
from dpteach.simulation.solve import solve_simulation

LEVELS = 6


def grid(model: GrowthModel, level: int) -> tuple[str, Solution]:
    points = 50 * 4**level if model.concave_utility else 50 * 2**level
    search = "monotone" if model.concave_utility else "brute"
    solution = unchecked(solve_grid, model, points=points, search=search, howard=30, start="coarse")
    return f"{points:,} points", solution


def dpnlp(model: GrowthModel, level: int) -> tuple[str, Solution]:
    degree = (4, 7, 11, 16, 21, 26)[level]
    tol = (0.5, 0.05, 1e-3)[level] if level < 3 else 1e-4  # a low degree is meant to be rough
    return f"degree {degree}", unchecked(solve_dpnlp, model, degree=degree, tol=tol)


def simulation(model: GrowthModel, level: int) -> tuple[str, Solution]:
    degree, T = ((2, 500), (3, 1000), (4, 1000), (5, 1000), (5, 4000), (5, 16_000))[level]
    return f"degree {degree}, T = {T:,}", unchecked(solve_simulation, model, T=T, degree=degree)


def decomposition(model: GrowthModel, level: int) -> tuple[str, Solution]:
    T, scenarios = 10 * 2**level, 4 * 2**level if len(model.chain.values) > 1 else 1
    resolution = f"T = {T}" + f", {scenarios} scenarios" * (scenarios > 1)
    return resolution, first_decisions(model, T, scenarios)


def endogenous_grid(model: GrowthModel, level: int) -> tuple[str, Solution]:
    points = 20 * 3**level
    return f"{points:,} points", unchecked(solve_endogenous_grid, model, points=points)


METHODS = {
    "grid": grid,
    "dpnlp": dpnlp,
    "simulation": simulation,
    "decomposition": decomposition,
    "endogenous grid": endogenous_grid,
}
