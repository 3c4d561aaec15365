"""The steps of backward induction, and the limits on its size."""

from collections.abc import Iterator

import numpy as np

from dpteach import checks
from dpteach.core.growth import GrowthModel
from dpteach.gridsearch.problem import Problem
from dpteach.gridsearch.saving import Saving

MOST_STATES = 10_000_000  # dates × shocks × points
MOST_BRUTE_FORCE = 10**10  # evaluations


def induction(problem: Problem, value: np.ndarray, dates: int) -> Iterator[tuple[np.ndarray, ...]]:
    """V and the best choices of each date, from the last."""
    for _ in range(dates):
        value, choices = problem.step(value)
        yield value, choices


def floor_of(model: GrowthModel) -> float:
    return model.limit if model.limit > -np.inf else 0.0


def saving_problem(model: GrowthModel, grid: np.ndarray) -> Saving:
    return Saving(model, grid, "auto", None, floor_of(model))


def check_size(T: int, shocks: int, points: int, brute: bool) -> None:
    checks.size("(T + 1) × shocks × points", (T + 1) * shocks * points, MOST_STATES)
    if brute:
        work = (T + 1) * shocks * points**2
        checks.size("(T + 1) × shocks × points², for brute force,", work, MOST_BRUTE_FORCE)
