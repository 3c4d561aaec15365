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
from dpteach.numerics.jit import inner, kernel, routine
from dpteach.numerics.linear import add_multiple, dot

FREE = -1
VIOLATION = 1e-10  # of a row, which is taken for rounding error
GAIN = 1e-9  # in the objective, likewise
LEAST_PIVOT = 1e-9
MOST_PIVOTS = 20  # for each column
MOST_COLUMNS = 70  # beyond which HiGHS is as quick, and surer


@routine
def multiply(matrix: np.ndarray, x: np.ndarray) -> np.ndarray:
    product = np.empty(len(matrix))
    for i in range(len(matrix)):
        product[i] = dot(matrix[i], x)
    return product


@routine
def exchange(edges: np.ndarray, rises: np.ndarray, place: int) -> None:
    """Put a new row in this place, given how fast it `rises` along each edge."""
    edge, scale = edges[place], 1 / rises[place]
    for j in range(len(edge)):
        edge[j] *= scale
    for k in range(len(edges)):
        if k != place and rises[k] != 0:
            add_multiple(edges[k], -rises[k], edge)


@inner
def largest(rises: np.ndarray, active: np.ndarray) -> int:
    """The position of the largest rise or fall, among the free places if there are any `active`."""
    position, most = FREE, LEAST_PIVOT
    for k in range(len(rises)):
        if abs(rises[k]) > most and (len(active) == 0 or active[k] == FREE):
            position, most = k, abs(rises[k])
    return position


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
def first_row_met(slack: np.ndarray, rises: np.ndarray, sign: float) -> int:
    """On moving along an edge, forwards or back."""
    row, least = FREE, math.inf
    for i in range(len(slack)):
        rise, room = sign * rises[i], max(slack[i], 0.0) + 1e-14
        if rise > LEAST_PIVOT and room < least * rise:
            row, least = i, room / rise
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
    active yet, it picks from the first `likely` ones the steepest along each free edge."""
    n = len(c)
    edges, rows, prices = np.empty((n, n)), np.empty(n, np.int64), np.empty(n)
    for k in range(n):
        for j in range(n):
            edges[k, j] = j == k
        rows[k], active[k] = active[k], FREE
    for turn in range(n):  # Gauss–Jordan elimination: put in one row at a time
        row = largest(multiply(G[:likely], edges[turn]), active[:0]) if likely else rows[turn]
        if row != FREE:
            rises = multiply(edges, G[row])
            place = turn if likely else largest(rises, active)
            if place != FREE:
                exchange(edges, rises, place)
                active[place] = row

    mending = False
    for pivots in range(MOST_PIVOTS * n):
        for k in range(2 * n):  # go to the vertex; twice, which removes the rounding error
            row = active[k % n]
            if row != FREE:
                add_multiple(x, h[row] - dot(G[row], x), edges[k % n])
        row, worst, slack = FREE, -VIOLATION, multiply(G, x)
        for i in range(len(h)):
            slack[i] = h[i] - slack[i]
            if slack[i] < worst:
                row, worst = i, slack[i]

        if row == FREE or not mending:  # while it mends, negative multipliers count as zero
            prices = multiply(edges, c)
        if row != FREE:  # the dual method: take in the row that is most violated
            for k in range(n):
                prices[k] = 0.0 if active[k] == FREE else max(prices[k], 0.0)
            rises = multiply(edges, G[row])
            place, mending = place_to_give_up(active, rises, prices), True
            if place == FREE:
                return -1
            price = prices[place] / rises[place]
            for k in range(n):
                prices[k] -= price * rises[k]
            prices[place] = price
        else:  # the primal method: follow the steepest edge
            place, steepest, mending = FREE, 0.0, False
            for k in range(n):
                gain = abs(prices[k]) if active[k] == FREE else -prices[k]
                slope = gain * gain / dot(edges[k], edges[k]) if gain > GAIN else 0.0
                if slope > steepest:
                    place, steepest = k, slope
            if place == FREE:
                return pivots if is_optimum(G, c, slack, active, prices, multipliers) else -1
            row = first_row_met(slack, multiply(G, edges[place]), math.copysign(1.0, prices[place]))
            if row == FREE:
                return -1
            rises = multiply(edges, G[row])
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
