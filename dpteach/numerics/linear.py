"""Small linear solves inside kernels, where calling LAPACK would cost more than it saves."""

import numpy as np

from dpteach.numerics.jit import inner, vectorised


@vectorised
def dot(x: np.ndarray, y: np.ndarray) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@vectorised
def add_multiple(y: np.ndarray, factor: float, x: np.ndarray) -> None:
    """y += factor * x, with no temporary array."""
    for i in range(len(y)):
        y[i] += factor * x[i]


@inner
def solve_tridiagonal(
    lower: np.ndarray, diagonal: np.ndarray, upper: np.ndarray, x: np.ndarray
) -> None:
    """Solve lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1] = right side, in linear time.

    `x` comes in as the right side, and `diagonal` is overwritten. Elimination runs from the last
    row to the first, like backward induction.
    """
    for i in range(len(x) - 1, 0, -1):
        diagonal[i] = 1 / diagonal[i]
        factor = upper[i - 1] * diagonal[i]
        diagonal[i - 1] -= factor * lower[i]
        x[i - 1] -= factor * x[i]
    x[0] /= diagonal[0]
    for i in range(1, len(x)):
        x[i] = (x[i] - lower[i] * x[i - 1]) * diagonal[i]


@inner
def solve_positive_definite(matrix: np.ndarray, x: np.ndarray) -> None:
    """Cholesky's method on the lower triangle, which it overwrites. `x` comes in as the right side
    and leaves as NaN if the matrix is not positive definite."""
    for i in range(len(x)):
        row = matrix[i]
        for j in range(i):
            row[j] = (row[j] - dot(row[:j], matrix[j, :j])) * matrix[j, j]
        row[i] = 1 / np.sqrt(row[i] - dot(row[:i], row[:i]))
        x[i] = (x[i] - dot(row[:i], x[:i])) * row[i]
    for i in range(len(x) - 1, -1, -1):
        x[i] *= matrix[i, i]
        add_multiple(x[:i], -x[i], matrix[i, :i])
