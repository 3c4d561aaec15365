"""A dense simplex method that restarts from the last vertex: max c·x subject to G x ≤ h.

A vertex is n `active` rows that hold with equality. Row j of `edges` is the direction in which
active row j grows by one and the others stay put, so `edges` is the transposed inverse of those
rows, and edges[j]·c is the multiplier of row j.

The last 2n rows must be a box: x_j ≤ limit for each j, then −x_j ≤ limit. They supply a vertex
when there is none, and they make every programme bounded.
"""

import math
from typing import NamedTuple

import numpy as np

from dpteach.numerics.jit import inner, kernel
from dpteach.numerics.linear import add_multiple, dot

FEASIBLE = 1e-13  # the violation let pass, per unit of the largest |x_j|
OPTIMAL = 1e-10  # the negative multiplier let pass, per unit of the largest |c_j|
PIVOT = 1e-9  # the smallest pivot, per unit of the largest on offer


class Vertex(NamedTuple):
    x: np.ndarray
    multipliers: np.ndarray  # one for each row
    active: np.ndarray
    pivots: int  # −1 if HiGHS found it


@inner
def _largest(x: np.ndarray) -> float:
    largest = 0.0
    for value in x:
        largest = max(largest, abs(value))
    return largest


@inner
def _multiply(matrix: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(matrix)):
        out[i] = dot(matrix[i], x)


@inner
def _row_times(G: np.ndarray, spans: np.ndarray, i: int, x: np.ndarray) -> float:
    """G[i]·x, skipping the zeros at both ends of the row."""
    return dot(G[i, spans[i, 0] : spans[i, 1]], x[spans[i, 0] : spans[i, 1]])


@inner
def _exchange(edges: np.ndarray, rates: np.ndarray, leaving: int) -> None:
    """Replace an active row by the one that grows at these `rates` along the edges."""
    edge = edges[leaving]
    for j in range(len(edge)):
        edge[j] /= rates[leaving]
    for j in range(len(edges)):
        if j != leaving and rates[j] != 0:
            add_multiple(edges[j], -rates[j], edge)


@inner
def _first_to_reach_zero(level: np.ndarray, rates: np.ndarray, tolerance: float) -> int:
    """The ratio test, in Harris's form: of the near ties it takes the safest pivot. −1 if none."""
    least_rate, reach, chosen = PIVOT * _largest(rates), math.inf, -1
    for i in range(len(level)):
        if rates[i] > least_rate:
            reach = min(reach, (max(level[i], 0.0) + tolerance) / rates[i])
    for i in range(len(level)):
        if rates[i] > least_rate and level[i] <= reach * rates[i]:
            chosen, least_rate = i, rates[i]
    return chosen


@inner
def _lowest(x: np.ndarray) -> int:
    lowest = 0
    for i in range(len(x)):
        if x[i] < x[lowest]:
            lowest = i
    return lowest


@kernel
def _spans(G: np.ndarray) -> np.ndarray:
    """Where the nonzero entries of each row begin and end."""
    spans = np.empty((len(G), 2), np.uint64)
    for i in range(len(G)):
        first, last = 0, G.shape[1]
        while first < last and G[i, first] == 0:
            first += 1
        while first < last and G[i, last - 1] == 0:
            last -= 1
        spans[i, 0], spans[i, 1] = first, last
    return spans


@kernel
def _activate(G: np.ndarray, wanted: np.ndarray, active: np.ndarray, edges: np.ndarray) -> None:
    """From the corner of the box, make active those `wanted` rows that are independent."""
    box = len(G) - 2 * len(active)
    rates = np.empty(len(active))
    for row in wanted:
        _multiply(edges, G[row], rates)
        leaving, best = -1, PIVOT * _largest(rates)
        for j in range(len(active)):
            if active[j] >= box and abs(rates[j]) > best:
                leaving, best = j, abs(rates[j])
        if leaving >= 0:
            _exchange(edges, rates, leaving)
            active[leaving] = row


@kernel
def _pivot_to_optimum(
    G: np.ndarray,
    spans: np.ndarray,
    h: np.ndarray,
    c: np.ndarray,
    active: np.ndarray,
    edges: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
) -> int:
    """Dual steps until x is feasible, then primal steps until the multipliers y are positive.

    Dual steps need positive multipliers, so they pretend to an objective that has them. Returns
    the number of pivots, or −1 on failure.
    """
    n, least_multiplier = len(c), OPTIMAL * _largest(c)
    slack, approach, rates = np.empty(len(h)), np.empty(len(h)), np.empty(n)
    pretending = False
    for pivots in range(100 + 40 * n):
        for _ in range(2):  # move x to the vertex; the second pass removes rounding errors
            for j in range(n):
                rates[j] = h[active[j]] - _row_times(G, spans, active[j], x)
            for j in range(n):
                add_multiple(x, rates[j], edges[j])
        for i in range(len(h)):
            slack[i] = h[i] - _row_times(G, spans, i, x)
        tolerance = FEASIBLE * max(1.0, _largest(x))
        for row in active:
            if not abs(slack[row]) < 100 * tolerance:
                return -1
            slack[row] = 0.0
        entering = _lowest(slack)
        feasible = slack[entering] >= -10 * tolerance
        if feasible or not pretending:
            _multiply(edges, c, y)
        if feasible:
            pretending = False
            leaving = _lowest(y)
            if y[leaving] >= -least_multiplier:
                return pivots
            for i in range(len(h)):
                approach[i] = -_row_times(G, spans, i, edges[leaving])
            entering = _first_to_reach_zero(slack, approach, tolerance)
            _multiply(edges, G[entering], rates)
        else:
            if not pretending:
                for j in range(n):
                    y[j] = max(y[j], 0.0) + 1e4 * least_multiplier * (1 + j / n)  # breaks ties
                pretending = True
            _multiply(edges, G[entering], rates)
            leaving = _first_to_reach_zero(y, rates, least_multiplier)
            length = max(y[leaving], 0.0) / rates[leaving] if leaving >= 0 else 0.0
            add_multiple(y, -length, rates)
            y[leaving] = length
        if entering < 0 or leaving < 0:
            return -1
        _exchange(edges, rates, leaving)
        active[leaving] = entering
    return -1


def by_simplex(G: np.ndarray, h: np.ndarray, c: np.ndarray, wanted: np.ndarray) -> Vertex | None:
    """Start with the `wanted` rows active. Rounding builds up in `edges`, so a failed attempt is
    taken up again from where it stopped, with fresh ones."""
    n, box, spans = len(c), len(G) - 2 * len(c), _spans(G)
    for _ in range(3):
        active, edges, x, y = box + np.arange(n), np.eye(n), np.zeros(n), np.zeros(n)
        _activate(G, wanted[wanted < box], active, edges)
        pivots = _pivot_to_optimum(G, spans, h, c, active, edges, x, y)
        if pivots >= 0 and abs(y @ G[active] - c).max() <= 1e-7 * abs(c).max():
            multipliers = np.zeros(len(h))
            multipliers[active] = np.where(y > OPTIMAL * abs(c).max(), y, 0.0)
            return Vertex(x, multipliers, active, pivots)
        wanted = active
    return None


def by_highs(G: np.ndarray, h: np.ndarray, c: np.ndarray) -> Vertex | None:
    """The same from scratch, by SciPy's copy of HiGHS."""
    from scipy.optimize import linprog  # slow to import, and seldom needed

    for tolerance in (1e-10, 1e-7):
        options = {"primal_feasibility_tolerance": tolerance, "time_limit": 10.0}
        answer = linprog(-c, G, h, bounds=(None, None), method="highs-ds", options=options)
        if answer.status == 0:
            multipliers = np.maximum(-answer.ineqlin.marginals, 0.0)
            return Vertex(answer.x, multipliers, np.flatnonzero(multipliers), -1)
    return None


def maximise(G: np.ndarray, h: np.ndarray, c: np.ndarray, wanted: np.ndarray) -> Vertex | None:
    """The optimal vertex, or None if neither method finds it."""
    return by_simplex(G, h, c, wanted) or by_highs(G, h, c)
