"""How many points a grid needs, or what to use where it cannot have them."""

from dataclasses import replace
from typing import Any

import numpy as np

from dpteach.core.accuracy import finer_grid
from dpteach.core.assumptions import Assumption
from dpteach.messages import Direction, Remedy, lowering, raising, setting, using, widening, written
from dpteach.results import rounded_up

MOST_POINTS, MOST_STATES = 1_000_000, 5_000_000
MOST_FOR_BRUTE_FORCE = 20_000
SLOW_ABOVE = 20_000  # points, for the paper's search without Howard steps


def range_argument(model: Any, spacing: str) -> str:
    return "capital_range" if spacing != "given" and hasattr(model, "capital_range") else "grid"


def more_points(points: int, spacing: str, quickly: bool = False) -> Remedy:
    argument, where = ("grid", " in the grid") if spacing == "given" else ("points", "")
    words = f"use about {points:,} points{where}"
    if not quickly:
        return raising(argument, points, words)
    quickest = (setting("search", "auto"),)
    return Remedy(argument, Direction.RAISE, points, f"{words}, with search='auto'", quickest)


def wider_grid(grid: np.ndarray, ends: tuple[float, float], down: bool, up: bool) -> Remedy:
    """With steps no longer than it has."""
    low, high = (float(f"{end:.3g}") for end in ends)
    points = rounded_up(len(grid) * (high - low) / np.ptp(grid))
    words = f"widen the grid to {written((low, high))}, with about {points:,} points"
    wider = widening("grid", (low, high), words, down=down, up=up)
    return replace(wider, also=(raising("grid", points),))


def _is_concave(model: Any) -> bool:
    return not model.first_violation(Assumption.CONCAVITY, Assumption.DOMAIN)


def for_value_iteration(model: Any, points: int, needed: float, spacing: str) -> str:
    most = min(MOST_POINTS, MOST_STATES // len(model.chain.values))
    slow = SLOW_ABOVE
    if not model.concave_utility:
        most, slow = MOST_FOR_BRUTE_FORCE, 2000
    others = [using("solve_endogenous_grid")] if _is_concave(model) else []
    return finer_grid(
        points, needed, most, lambda n: more_points(n, spacing, quickly=n > slow), *others
    )


def for_backward_induction(
    model: Any, T: int, points: int, needed: float, most: int, spacing: str
) -> str:
    """If the end is so far off that it hardly counts, an infinite horizon can stand in."""
    others = [lowering("T", T // 2)] if T > 1 else []
    is_far = model.beta**T < 1e-3 and not model.long_run.no_optimum
    if is_far and _is_concave(model):
        words = "use solve_endogenous_grid, since so distant an end hardly matters at first"
        others.append(setting("solver", "solve_endogenous_grid", words))
    return finer_grid(points, needed, most, lambda n: more_points(n, spacing), *others)
