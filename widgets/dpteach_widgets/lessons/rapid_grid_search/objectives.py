"""The objectives on which the search labs show their rounds."""

from functools import lru_cache
from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets import Choice

LINES = {"growth": "The growth model", "kinked": "Kinks", "peaks": "Two peaks"}
ON_A_LINE = Choice(
    "objective", "Objective", "growth", LINES, help="The searches assume a single peak."
)
PLANES = {
    "hill": "A hill",
    "ridge": "A ridge",
    "interior": "Epstein–Zin, interior",
    "corner": "Epstein–Zin, corner",
}


@lru_cache(maxsize=4)
def _growth(points: int) -> Any:
    model, grid = dp.Growth(beta=0.9, delta=0.2), np.linspace(0.6, 1.6, points)
    return dp.solve_grid.quietly(model, grid=grid, search="monotone", howard=30)


def on_a_line(kind: str, points: int, state: int) -> np.ndarray:
    """The objective at each choice, for the state with this index."""
    if kind == "growth":
        return np.asarray(_growth(points).objective(state))
    x, peak = np.linspace(0, 1, points), 0.05 + 0.9 * state / (points - 1)
    if kind == "kinked":
        away = x - peak
        return np.min([0.5 * away, 2 * away + 0.2, -0.3 * away, 0.15 - 1.2 * away], axis=0)
    return 0.7 * np.exp(-(((x - 0.25) / 0.2) ** 2)) + np.exp(-(((x - peak) / 0.04) ** 2))


def traced(kind: str, points: int, state: int, search: str, memory: bool) -> dict[str, Any]:
    """The arguments of `dp.trace_search`. The monotone search starts at the last state's choice."""
    start = (
        int(on_a_line(kind, points, state - 1).argmax()) if search == "monotone" and state else 0
    )
    objective = on_a_line(kind, points, state)
    return {"objective": objective, "search": search, "memory": memory, "start": start}


@lru_cache(maxsize=4)
def in_a_plane(kind: str, points: int, across: float, up: float) -> np.ndarray:
    """The objective at each pair of choices. The first two kinds peak at (`across`, `up`)."""
    x, y = np.linspace(0, 1, points)[:, None] - across, np.linspace(0, 1, points) - up
    if kind == "hill":
        return -(x**2) - 1.5 * y**2 + 0.4 * x * y
    if kind == "ridge":
        return -100 * (y - x / 4) ** 2 - x**2
    model = dp.EpsteinZin(returns=(1.03, 1.06) if kind == "corner" else None)
    return dp.solve_epstein_zin.quietly(model, points=points, states=2).objective(0)
