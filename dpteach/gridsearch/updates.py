"""The parts of value iteration that need no search."""

import math

import numpy as np

from dpteach.numerics.jit import at, inner, kernel
from dpteach.numerics.linear import add_multiple

LOOK_EVERY = 32  # Howard steps
ROUNDING = 1e-14


@inner
def repeats(matrix: np.ndarray, row: int) -> bool:
    """Whether this row is the same as the one above it."""
    same = row > 0
    for column in range(matrix.shape[1]):
        same = same and matrix[row, column] == matrix[row - 1, column]
    return same


@inner
def expect(discounted: np.ndarray, value: np.ndarray, future: np.ndarray) -> None:
    """future = β P V, skipping the zeros of P. Independent shocks need only one row's sum."""
    for today in range(len(value)):
        row = future[today]
        if repeats(discounted, today):
            for i in range(len(row)):
                row[i] = future[today - 1, i]
            continue
        for i in range(len(row)):
            row[i] = 0.0
        for tomorrow in range(len(value)):
            if discounted[today, tomorrow] != 0:
                add_multiple(row, discounted[today, tomorrow], value[tomorrow])


@kernel
def expected(discounted: np.ndarray, value: np.ndarray) -> np.ndarray:
    future = np.empty_like(value)
    expect(discounted, value, future)
    return future


@kernel
def howard_steps(
    discounted: np.ndarray,
    beta: float,
    policy: np.ndarray,
    u: np.ndarray,
    value: np.ndarray,
    steps: int,
) -> None:
    """V ← u + β E V(k′) with the policy held fixed, which needs no search.

    If the last step moved every state the same way, all later ones would too, by at least β times
    as much each time. That much is added at once (MacQueen, 1966). Once a step moves every state
    by the same amount, this is exact, and further steps are left out. That is checked every
    `LOOK_EVERY` steps, and amounts count as the same if they differ by `ROUNDING` times V or less.
    """
    future, least, most = np.empty_like(value), 0.0, 0.0
    for step in range(1, steps + 1):
        expect(discounted, value, future)
        looks = step == steps or step % LOOK_EVERY == 0
        least, most, size = math.inf, -math.inf, math.inf
        for s in range(len(value)):
            now, later, reward, choice = value[s], future[s], u[s], policy[s]
            if looks:
                for i in range(len(now)):
                    change = reward[i] + later[choice[i]] - now[i]
                    least, most = min(least, change), max(most, change)
                    size = min(size, abs(now[i]))
            for i in range(len(now)):
                now[i] = reward[i] + at(later, choice[i])
        if looks and most - least <= ROUNDING * size:
            break
    certain = beta / (1 - beta) * min(max(0.0, least), most)
    for s in range(len(value)):
        for i in range(value.shape[1]):
            value[s, i] += certain


@kernel
def largest_change(new: np.ndarray, old: np.ndarray) -> float:
    """max |new − old|, leaving out changes that are only rounding error."""
    largest, broken = 0.0, False
    for s in range(len(new)):
        for i in range(new.shape[1]):
            change = abs(new[s, i] - old[s, i])
            largest = max(largest, change if change > 1e-15 * abs(new[s, i]) else 0.0)
            broken |= not change < math.inf
    return math.inf if broken else largest
