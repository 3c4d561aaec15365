"""The simplex method for a small, dense programme, max c·x subject to G x ≤ h.

A vertex is where n rows hold with equality. From one of DPNLP's programmes to the next, few of
those rows change, so a few exchanges lead from the last optimum to the new one.

`active[k]` is the row in place k, or `FREE` if the place still waits for one. Moving x along
`edges[k]` raises that row by 1 and leaves the other active rows alone, so its multiplier is
c·edges[k].
"""

import math

import numpy as np

from dpteach.dpnlp import highs
from dpteach.numerics.jit import inner, kernel
from dpteach.numerics.linear import add_multiple, dot

FREE = -1
VIOLATION = 1e-10  # of a row, which is taken for rounding error
GAIN = 1e-9  # in the objective, likewise
LEAST_PIVOT = 1e-9
MOST_PIVOTS = 20  # for each column
MOST_COLUMNS = 120  # beyond which HiGHS is the quicker


@inner
def multiply(matrix: np.ndarray, x: np.ndarray, product: np.ndarray) -> None:
    for i in range(len(matrix)):
        product[i] = dot(matrix[i], x)


@inner
def exchange(edges: np.ndarray, rises: np.ndarray, place: int) -> None:
    """Put a new row in this place, given how fast it `rises` along each edge."""
    edge, scale = edges[place], 1 / rises[place]
    for j in range(len(edge)):
        edge[j] *= scale
    for k in range(len(edges)):
        if k != place and rises[k] != 0:
            add_multiple(edges[k], -rises[k], edge)


@inner
def find_edges(
    G: np.ndarray,
    likely: int,
    rows: np.ndarray,
    active: np.ndarray,
    edges: np.ndarray,
    rises: np.ndarray,
) -> None:
    """Gauss–Jordan elimination: start with every place free, and put in one of `rows` at a time.
    If there are `likely` rows, take instead the one that rises most along the next free edge."""
    for k in range(len(edges)):
        for j in range(len(edges)):
            edges[k, j] = j == k
        active[k] = FREE
    for turn in range(len(rows)):
        row, largest = rows[turn], 0.0
        for i in range(likely):
            rise = abs(dot(G[i], edges[turn]))
            if rise > largest:
                row, largest = i, rise
        if row != FREE:
            multiply(edges, G[row], rises)
            place, largest = FREE, LEAST_PIVOT
            for k in range(turn + 1 if likely else len(edges)):
                if active[k] == FREE and abs(rises[k]) > largest:
                    place, largest = k, abs(rises[k])
            if place != FREE:
                exchange(edges, rises, place)
                active[place] = row


@inner
def place_to_give_up(active: np.ndarray, rises: np.ndarray, prices: np.ndarray) -> int:
    """For a violated row: the place whose multiplier reaches zero first as the row's own grows."""
    place, least = FREE, math.inf
    for k in range(len(active)):
        rise = abs(rises[k]) if active[k] == FREE else rises[k]
        if rise > LEAST_PIVOT and (prices[k] + GAIN) / rise < least:
            place, least = k, (prices[k] + GAIN) / rise
    return place


@inner
def first_row_met(G: np.ndarray, slack: np.ndarray, edge: np.ndarray, sign: float) -> int:
    """On moving along an edge, forwards or back."""
    row, least = FREE, math.inf
    for i in range(len(G)):
        rise = sign * dot(G[i], edge)
        if rise > LEAST_PIVOT and max(slack[i], 0.0) + 1e-14 < least * rise:
            row, least = i, (max(slack[i], 0.0) + 1e-14) / rise
    return row


@inner
def is_optimum(
    G: np.ndarray,
    c: np.ndarray,
    slack: np.ndarray,
    active: np.ndarray,
    prices: np.ndarray,
    multipliers: np.ndarray,
) -> bool:
    """Fill in the multipliers of a feasible point. They prove it best if their rows are tight and
    add up to c, however much rounding has worn the edges."""
    sound, total = True, 1.0
    for k in range(len(c)):
        if active[k] != FREE and prices[k] > GAIN:
            multipliers[active[k]], total = prices[k], total + prices[k]
            sound &= slack[active[k]] < VIOLATION
    for j in range(len(c)):
        left = c[j]
        for row in active:
            left -= 0.0 if row == FREE else multipliers[row] * G[row, j]
        sound &= abs(left) < GAIN * total
    return sound


@kernel
def pivot(
    G: np.ndarray,
    h: np.ndarray,
    c: np.ndarray,
    likely: int,
    active: np.ndarray,
    x: np.ndarray,
    multipliers: np.ndarray,
) -> int:
    """From the rows `active` and the point `x`, which it overwrites, to the optimum. Returns the
    number of exchanges, or −1 unless the conditions for an optimum hold in the end. With no rows
    active yet, it starts from some of the first `likely` ones."""
    n = len(c)
    edges, slack, rises, prices = np.empty((n, n)), np.empty(len(h)), np.empty(n), np.empty(n)
    find_edges(G, likely, active.copy(), active, edges, rises)
    mending = False
    for pivots in range(MOST_PIVOTS * n):
        for k in range(2 * n):  # go to the vertex; twice, which removes the rounding error
            row = active[k % n]
            if row != FREE:
                add_multiple(x, h[row] - dot(G[row], x), edges[k % n])
        row, worst = FREE, -VIOLATION
        for i in range(len(h)):
            slack[i] = h[i] - dot(G[i], x)
            if slack[i] < worst:
                row, worst = i, slack[i]

        if row != FREE:  # the dual method: take in the row that is most violated
            for k in range(0 if mending else n):
                prices[k] = 0.0 if active[k] == FREE else max(dot(edges[k], c), 0.0)
            multiply(edges, G[row], rises)
            place, mending = place_to_give_up(active, rises, prices), True
            if place == FREE:
                return -1
            price = prices[place] / rises[place]
            for k in range(n):
                prices[k] = 0.0 if active[k] == FREE else max(prices[k] - price * rises[k], 0.0)
            prices[place] = price
        else:  # the primal method: follow the steepest edge
            multiply(edges, c, prices)
            place, steepest, mending = FREE, 0.0, False
            for k in range(n):
                gain = abs(prices[k]) if active[k] == FREE else -prices[k]
                if gain > GAIN and gain * gain > steepest * dot(edges[k], edges[k]):
                    place, steepest = k, gain * gain / dot(edges[k], edges[k])
            if place == FREE:
                return pivots if is_optimum(G, c, slack, active, prices, multipliers) else -1
            row = first_row_met(G, slack, edges[place], math.copysign(1.0, prices[place]))
            if row == FREE:
                return -1
            multiply(edges, G[row], rises)
        exchange(edges, rises, place)
        active[place] = row
    return -1


class Series:
    """Programmes with the same number of rows; columns may be added at the end. If one is large,
    unbounded or too delicate for `pivot`, HiGHS takes over, with `first_rows` and `box`."""

    def __init__(self, likely: int, first_rows: np.ndarray, box: float) -> None:
        self.pivots = 0  # for the last programme
        self._active, self._x = np.empty(0, np.int64), np.empty(0)
        self._likely, self._for_highs = likely, (first_rows, box)
        self._highs: highs.Series | None = None

    def maximise(self, G: np.ndarray, h: np.ndarray, c: np.ndarray) -> highs.Vertex | None:
        """None if rounding errors defeat HiGHS too."""
        if not self._highs and len(c) <= MOST_COLUMNS:
            likely, multipliers = 0 if len(self._x) else self._likely, np.zeros(len(h))
            if new := len(c) - len(self._x):
                self._active = np.concatenate([self._active, [FREE] * new])
                self._x = np.concatenate([self._x, [0.0] * new])
            self.pivots = pivot(G, h, c, likely, self._active, self._x, multipliers)
            if self.pivots >= 0:
                return highs.Vertex(self._x.copy(), multipliers, True)
        self._highs = self._highs or highs.Series(*self._for_highs)
        vertex, self.pivots = self._highs.maximise(G, h, c), self._highs.pivots
        return vertex
