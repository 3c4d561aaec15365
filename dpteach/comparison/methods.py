"""Each method behind one interface: a model and a level of effort in, a policy out."""

from typing import NamedTuple

from dpteach.comparison.endogenous_grid import solve_endogenous_grid
from dpteach.comparison.foresight import first_decisions
from dpteach.comparison.yardstick import Policy
from dpteach.dpnlp.solve import solve_dpnlp
from dpteach.gridsearch.growth import solve_grid
from dpteach.models.growth import GrowthModel
from dpteach.results import Result
from dpteach.simulation.solve import solve_simulation

LEVELS = 6


class Attempt(NamedTuple):
    resolution: str
    policy: Policy
    warning: str = ""  # the solver's message, if it does not vouch for its result


def _attempt(resolution: str, policy: Policy, result: Result) -> Attempt:
    return Attempt(
        resolution, policy, result.message if result.caveat or not result.converged else ""
    )


def grid(model: GrowthModel, level: int) -> Attempt:
    points = 50 * 4**level if model._concave_utility else 50 * 2**level
    search = "monotone" if model._concave_utility else "brute"
    result = solve_grid.quietly(model, points=points, search=search, howard=30, start="coarse")
    return _attempt(f"{points:,} points", result.consumption, result)


def dpnlp(model: GrowthModel, level: int) -> Attempt:
    degree = (4, 7, 11, 16, 21, 26)[level]
    tol = (0.5, 0.05, 1e-3)[level] if level < 3 else 1e-4  # a low degree is meant to be rough
    result = solve_dpnlp.quietly(model, degree=degree, tol=tol)
    return _attempt(f"degree {degree}", result.consumption, result)


def simulation(model: GrowthModel, level: int) -> Attempt:
    degree, T = ((2, 500), (3, 1000), (4, 1000), (5, 1000), (5, 4000), (5, 16_000))[level]
    result, theta = solve_simulation.quietly(model, T=T, degree=degree), model._chain.values
    return _attempt(
        f"degree {degree}, T = {T:,}", lambda k, s: result.consumption(k, theta[s]), result
    )


def decomposition(model: GrowthModel, level: int) -> Attempt:
    T = 10 * 2**level
    if len(model._chain.values) == 1:
        return Attempt(f"T = {T}", first_decisions(model, T, 1))
    scenarios = 4 * 2**level
    return Attempt(f"T = {T}, {scenarios} scenarios", first_decisions(model, T, scenarios))


def endogenous_grid(model: GrowthModel, level: int) -> Attempt:
    points = 20 * 3**level
    result = solve_endogenous_grid.quietly(model, points=points)
    return _attempt(f"{points:,} points", result.consumption, result)


METHODS = {
    "grid": grid,
    "dpnlp": dpnlp,
    "simulation": simulation,
    "decomposition": decomposition,
    "endogenous grid": endogenous_grid,
}
