"""This method at each level of `compare`'s effort."""

from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.dpnlp.solve import solve_dpnlp
from dpteach.results import unchecked


def solve_at(model: GrowthModel, level: int) -> tuple[str, Solution]:
    degree = (4, 7, 11, 16, 21, 26)[level]
    tol = (0.5, 0.05, 1e-3)[level] if level < 3 else 1e-4  # a low degree is meant to be rough
    return f"degree {degree}", unchecked(solve_dpnlp, model, degree=degree, tol=tol)
