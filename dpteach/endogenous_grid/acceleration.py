"""A Newton step for the endogenous grid: where its iterations would end, if they were linear.

A state that saves more has a higher V′. That raises β E V′, and so makes the states that lead to it
save more in the next step. If one step has raised V′ by r, all steps together will therefore raise
it by the x that solves x = r + J x, where J holds these responses.

Both r and x stand for changes in saving, converted at one fixed rate for each state. A step is
much closer to linear in saving than in V′ itself, and Newton's method does not overshoot there.
"""

from typing import Any

import numpy as np

from dpteach.core.primitives import Utility, marginal_utility, risk_aversion
from dpteach.numerics.interpolation import locate
from dpteach.numerics.jit import inner, kernel

MOST_SWEEPS = 100
FIRST, TOTAL, BELOW, ABOVE, LEVEL, RATE = range(6)  # r, x, two weights in J, V′, dV′/dk′


@inner
def _sweep(
    arrivals: np.ndarray, terms: np.ndarray, places: np.ndarray, ahead: np.ndarray, tol: float
) -> bool:
    """Solve each state's equation in turn (Gauss–Seidel), and say whether any V′ moved by `tol`.
    `ahead[point, shock]` is kept at β E x.

    Those who save go from the top down, and then the others from the bottom up. So most states
    find that the one which they lead to has been done already.
    """
    (n, shocks), one, unsettled = ahead.shape, np.uint64(1), False
    for turn in range(2 * n):
        saving = turn < n
        i = np.uint64(n - 1 - turn if saving else turn - n)
        for s in range(shocks):
            j = np.uint64(places[s, i])
            if (j >= i) == saving:
                below, above, level = terms[s, i, BELOW], terms[s, i, ABOVE], terms[s, i, LEVEL]
                gap = terms[s, i, FIRST] - terms[s, i, TOTAL]
                gap += below * ahead[j, s] + above * ahead[j + one, s]
                if j == i or j + one == i:  # its x is on both sides of its equation
                    gap /= 1 - arrivals[s, s] * (below if j == i else above)
                if abs(gap) > 0.01 * tol * level:
                    terms[s, i, TOTAL] += gap
                    unsettled |= abs(gap) > tol * level
                    for origin in range(shocks):
                        ahead[i, origin] += gap * arrivals[s, origin]
    return unsettled


@kernel
def newton_step(
    utility: Utility,
    p: Any,
    grid: np.ndarray,
    F: Any,
    arrivals: np.ndarray,
    before: tuple[np.ndarray, np.ndarray, np.ndarray],
    after: tuple[np.ndarray, np.ndarray, np.ndarray],
    tol: float,
) -> None:
    """Add to the policy and V′ `after` a step what all later steps would, to within the share `tol`
    of V′. `arrivals` is the transpose of β P."""
    (future, old_policy, old_value), (planned, policy, marginal_value) = before, after
    (shocks, n), least, cash = future.shape, p.least_consumption, F.value
    terms, places = np.zeros((shocks, n, 6)), np.empty((shocks, n), np.int32)
    needed, sensitivity = np.empty(n), np.empty(n)
    for s in range(shocks):
        c, j = planned[s], 0
        for i in range(n):  # sensitivity is the fall in planned consumption for a unit of β E V′
            needed[i] = c[i] + grid[i]
            sensitivity[i] = (
                c[i] / (risk_aversion(utility, p, c[i]) * future[s, i]) if c[i] > least else 0.0
            )
        for i in range(n):
            j, share = locate(needed, cash[s, i], j)
            places[s, i], terms[s, i, LEVEL] = j, old_value[s, i]
            eaten, now = cash[s, i] - old_policy[s, i], cash[s, i] - policy[s, i]
            if min(eaten, now) - least > 1e-12 * abs(cash[s, i]):
                rate = old_value[s, i] * risk_aversion(utility, p, eaten) / eaten
                terms[s, i, RATE], terms[s, i, FIRST] = rate, rate * (eaten - now)
                if share > 0:  # where the limit binds, the future does not matter
                    step, share = grid[j + 1] - grid[j], min(share, 1.0)
                    rate *= step / max(needed[j + 1] - needed[j], step)
                    terms[s, i, BELOW] = rate * (1 - share) * sensitivity[j]
                    terms[s, i, ABOVE] = rate * share * sensitivity[j + 1]

    ahead = np.zeros((n, shocks))
    for _ in range(MOST_SWEEPS):
        if not _sweep(arrivals, terms, places, ahead, tol):
            break

    for s in range(shocks):
        for i in range(n):
            if terms[s, i, TOTAL] != 0:
                more = (terms[s, i, TOTAL] - terms[s, i, FIRST]) / terms[s, i, RATE]
                policy[s, i] += min(more, (cash[s, i] - policy[s, i] - least) / 2)
                marginal = marginal_utility(utility, p, cash[s, i] - policy[s, i])
                marginal_value[s, i] = marginal * F.slope[s, i]
