"""Least squares that survives collinearity. Regressors are X[term, t].

Callers regress the residual of their current coefficients and add the answer to them. A direction
that the data cannot see is then left as it was, and the rounding errors of the normal equations
slow the iteration a little without moving its fixed point.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dsbev

from dpteach.numerics.jit import kernel
from dpteach.numerics.linear import dot, solve_positive_definite

LARGEST_CONDITION = 1e6  # directions weaker than this, against the strongest, count as unseen
BLOCK = 512  # periods at a time, so that the regressors stay in the processor's cache


class Estimate(NamedTuple):
    step: np.ndarray
    rank: int
    condition: float  # of the regressors, each scaled to length one; at most 1e8 can be resolved


def least_squares(X: np.ndarray, residual: np.ndarray) -> Estimate:
    return solve_normal_equations(gram(X), project(X, residual))


def solve_normal_equations(matrix: np.ndarray, right_side: np.ndarray) -> Estimate:
    """The eigenvalues of the scaled matrix tell how well the data see each direction."""
    if not np.isfinite(matrix).all():
        return Estimate(np.full(len(matrix), np.nan), 0, 1e8)
    scale = lengths(matrix)
    scaled, step = matrix / scale / scale[:, None], right_side / scale
    strength = _eigenvalues(scaled)
    rank = int((strength > strength[-1] / LARGEST_CONDITION**2).sum())
    if rank == len(matrix):
        _solve_in_place(scaled, step)
    else:
        step = _shortest_solution(scaled, step, rank)
    condition = np.fmax(strength[0] / strength[-1], 1e-16) ** -0.5
    return Estimate(step / scale, rank, float(condition))


def _eigenvalues(matrix: np.ndarray) -> np.ndarray:
    """In rising order. LAPACK's routine for band matrices stays on one thread; the usual one starts
    several, which wait for each other ten times as long as they work when the cores are busy."""
    columns = np.arange(len(matrix))
    diagonals = matrix[(columns[:, None] + columns) % len(matrix), columns]
    return dsbev(diagonals, compute_v=0, lower=1)[0]


def _shortest_solution(matrix: np.ndarray, right_side: np.ndarray, rank: int) -> np.ndarray:
    strength, directions = (part[..., len(matrix) - rank :] for part in np.linalg.eigh(matrix))
    solution = directions @ (right_side @ directions / strength)
    # Identical regressors get identical coefficients. Left to rounding they would drift apart, and
    # what followed would differ from one computer to the next.
    twins = (matrix == matrix.diagonal()) & (matrix == matrix.diagonal()[:, None])
    return np.where(matrix.diagonal() > 0, solution[twins.argmax(axis=1)], 0.0)


@kernel
def _solve_in_place(matrix: np.ndarray, x: np.ndarray) -> None:
    solve_positive_definite(matrix, x)


def lengths(matrix: np.ndarray) -> np.ndarray:
    """Of the regressors, from X Xᵀ. One that is zero throughout is left unscaled."""
    squares = matrix.diagonal()
    return np.sqrt(np.where(squares > 0, squares, 1.0))


def project(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """X y. This and the next two avoid BLAS, whose threads cost more than they save here."""
    return np.einsum("jt,t->j", X, y)


def combine(b: np.ndarray, X: np.ndarray) -> np.ndarray:
    """b X."""
    return np.einsum("j,jt->t", b, X)


@kernel
def gram(X: np.ndarray) -> np.ndarray:
    """X Xᵀ."""
    matrix = np.zeros((len(X), len(X)))
    for t in range(0, X.shape[1], BLOCK):
        for i in range(len(X)):
            for j in range(i + 1):
                matrix[i, j] += dot(X[i, t : t + BLOCK], X[j, t : t + BLOCK])
                matrix[j, i] = matrix[i, j]
    return matrix
