"""Finds what `Growth` knows in closed form: subsistence, steady states and a range of capital.

Each search scans `SCALES` and then narrows down, so a feature less than 1% wide can be missed.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dpteach.formulas.curves import SCALES, Curve

NOISE = 1e-9  # relative differences below this may be rounding
MOST_RESTS = 40


class Rest(NamedTuple):
    """A point where β F′(k) = 1. It is stable if F′ is falling there."""

    k: float
    c: float
    theta: float
    stable: bool


def _first_true(test: Callable[..., np.ndarray], low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """For each bracket, the point at which `test` turns from false, at `low`, to true."""
    rows = np.arange(len(low))
    for _ in range(14):  # enough to narrow 30% down to rounding
        points = np.linspace(low, high, 17, axis=1)
        passed = test(points)
        passed[:, 0], passed[:, -1] = False, True
        first = passed.argmax(axis=1)
        low, high = points[rows, first - 1], points[rows, first]
    return high


def least_consumption(utility: Curve) -> float:
    """The level at or below which utility is undefined: 0, or subsistence.

    (c − c̄)^(1−γ) has values below c̄ too when γ is a whole number, so a pole counts as well.
    """
    u, slope = utility.values(SCALES), utility.slopes(SCALES)
    rising = np.isfinite(u) & (slope * SCALES > NOISE * abs(u))
    if not rising.any():
        return 0.0
    undefined = ~np.isfinite(u) | ((u <= -1e9) & (slope == 0))  # or a penalty in its place
    drops = (slope[:-2] > 0) & (u[1:-1] < u[:-2] - NOISE * abs(u[:-2]))
    turns = (slope[:-2] < 0) & (slope[1:-1] > slope[2:])
    edges = np.flatnonzero(undefined[:-2] | ((drops | turns) & rising[1:-1]))
    edges = edges[edges < np.flatnonzero(rising)[-1]]
    if not edges.size:
        return 0.0
    i = edges[-1]

    def is_above(c: np.ndarray) -> np.ndarray:
        values = utility.values(c)
        if undefined[i]:
            return np.isfinite(values) & (values != u[i])
        return (values <= u[i + 1]) & (utility.values(c * (1 + 1e-14)) >= values)

    edge = float(_first_true(is_above, SCALES[[i]], SCALES[[i + 1]])[0])
    return float(f"{edge:.13g}")


@np.errstate(all="ignore")
def power_of(utility: Curve) -> float:
    """γ, if utility is c^(1−γ)/(1−γ) or ln c at every scale; and otherwise 0."""
    u, (one, two) = utility.values(SCALES), utility.values(np.array([1.0, 2.0]))
    gamma = float(f"{1 - np.log2(two / one):.14g}") if one else 1.0
    power = np.log(SCALES) if gamma == 1 else SCALES ** (1 - gamma) / (1 - gamma)
    return gamma if gamma > 0 and ((u == power) | (abs(u / power - 1) < 1e-12)).all() else 0.0


def rests(resources: Curve, beta: float, thetas: np.ndarray) -> list[Rest]:
    """The solutions of β F′(k, θ) = 1 for each θ, in order of capital."""
    k, theta = SCALES, thetas[:, None]
    gap = beta * resources.slopes(k, theta) - 1
    clear = np.isfinite(resources.values(k, theta)) & (abs(gap) > NOISE)
    brackets = []
    for row, shock in enumerate(thetas):
        levels, above = k[clear[row]], gap[row, clear[row]] > 0
        crossings = np.flatnonzero(above[:-1] != above[1:])[-MOST_RESTS:]
        brackets += [(levels[i], levels[i + 1], shock, above[i]) for i in crossings]
    if not brackets:
        return []
    low, high, theta, stable = map(np.array, zip(*brackets, strict=True))

    def has_crossed(k: np.ndarray) -> np.ndarray:
        return (beta * resources.slopes(k, theta[:, None]) <= 1) == stable[:, None]

    k = _first_true(has_crossed, low, high)
    columns = (k, resources.values(k, theta) - k, theta, stable)
    return sorted(Rest(*row) for row in zip(*(x.tolist() for x in columns), strict=True))


def breakpoints(curve: Curve, thetas: np.ndarray) -> list[float]:
    """Where it may jump or have a kink. Of a jump, the point is on the higher side."""
    x, found = np.r_[-SCALES[::-1], 0.0, SCALES], set()
    for switch, theta in product(curve.switches(), thetas.tolist()):
        gap = switch.values(x, theta)
        signed = np.flatnonzero(np.isfinite(gap) & (gap != 0))
        positive = gap[signed] > 0
        for i in np.flatnonzero(positive[:-1] != positive[1:])[-MOST_RESTS:]:

            def has_crossed(points: np.ndarray, given: Any = (switch, theta, positive[i])) -> Any:
                return (given[0].values(points, given[1]) > 0) != given[2]

            ends = x[signed[[i]]], x[signed[[i + 1]]]
            point = 0.0 if ends[0] < 0 < ends[1] else float(_first_true(has_crossed, *ends)[0])
            found.add(_higher_side(curve, float(f"{point:.13g}"), theta))
    return sorted(found)


def _higher_side(curve: Curve, point: float, theta: float) -> float:
    sides = point + np.array([0, -1e-11, 1e-11]) * (abs(point) or 1)
    values = np.fmax(curve.values(sides, theta), -np.inf)
    jumps = values.max() > values[0] + 1e-7 * abs(values.max())
    return float(sides[values.argmax()] if jumps else point)


def jumps_at(curve: Curve, point: float, theta: float) -> bool:
    left, right = curve.values(point + np.array([-1e-10, 1e-10]) * (abs(point) or 1), theta)
    return not abs(right - left) <= 1e-6 * max(abs(left), abs(right))


def satiation(utility: Curve, least: float) -> float:
    """The first c at which utility stops rising, or infinity."""
    c = least + SCALES
    slope = utility.slopes(c, least=least)
    falls = np.flatnonzero((slope[:-1] > 1e-200) & (slope[1:] <= 0))
    if not falls.size:
        return np.inf
    ends = c[falls[:1]], c[falls[:1] + 1]
    return float(_first_true(lambda x: utility.slopes(x, least=least) <= 0, *ends)[0])


def sustainable_floor(
    resources: Curve, thetas: np.ndarray, least: float, low: float, high: float
) -> float | None:
    """`low`, or the nearest level that every state up to `high` can keep and still eat, whatever
    the shock. None if there is no such level."""
    for start in (low, low / 10, low / 100):
        k = np.geomspace(start, high, 400)
        worst = np.nan_to_num(resources.values(k, thetas[:, None]), nan=-np.inf).min(axis=0)
        surplus = np.minimum.accumulate(worst[::-1])[::-1] - k - least
        if (surplus[:-1] > 0).any():
            # Keep clear of the brink of starvation, where the value function plunges.
            nearby = k <= 2 * k[(surplus > 0).argmax()]
            return float(k[(surplus >= 0.1 * surplus[nearby].max()).argmax()])
    return None
