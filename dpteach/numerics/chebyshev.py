"""Chebyshev polynomials and their first two derivatives, in one or two dimensions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dpteach.numerics.jit import inner, kernel


def zeros(m: int) -> np.ndarray:
    """The m zeros of T_m, in increasing order."""
    return -np.cos((2 * np.arange(1, m + 1) - 1) * np.pi / (2 * m))


def nodes(low: float, high: float, m: int, expanded: bool = False) -> np.ndarray:
    """m Chebyshev nodes. `expanded` stretches them until the outermost are `low` and `high`.

    >>> nodes(1.0, 3.0, 3, expanded=True).round(12)
    array([1., 2., 3.])
    """
    z = zeros(m)
    x = (low + high) / 2 + (high - low) / 2 * (z / z[-1] if expanded else z)
    return x.clip(low, high)


def widened(low: float, high: float, m: int) -> tuple[float, float]:
    """The interval whose standard nodes are the m expanded nodes of [low, high]."""
    half_width = (high - low) / 2 / float(zeros(m)[-1])
    return (low + high) / 2 - half_width, (low + high) / 2 + half_width


def tensor(axis: np.ndarray, dimensions: int) -> np.ndarray:
    """All points[n, dimensions] with their coordinates in `axis`. The last varies fastest."""
    if dimensions == 1:
        return axis[:, None].copy()
    return np.column_stack([np.repeat(axis, len(axis)), np.tile(axis, len(axis))])


@inner
def fill_polynomials(x: float, low: float, high: float, log: bool, T: np.ndarray) -> None:
    """T[d, j] becomes the d-th derivative in x of T_j(z), where z maps [low, high] to [−1, 1]:
    evenly, or evenly in logarithms."""
    dz = 2 / (math.log(high / low) if log else high - low)
    z = (math.log(x / low) if log else x - low) * dz - 1
    T[0, 0], T[1, 0], T[2, 0] = 1.0, 0.0, 0.0
    if T.shape[1] > 1:
        T[0, 1], T[1, 1], T[2, 1] = z, dz, 0.0
    for j in range(2, T.shape[1]):
        T[0, j] = 2 * z * T[0, j - 1] - T[0, j - 2]
        T[1, j] = 2 * z * T[1, j - 1] - T[1, j - 2] + 2 * dz * T[0, j - 1]
        T[2, j] = 2 * z * T[2, j - 1] - T[2, j - 2] + 4 * dz * T[1, j - 1]
    for j in range(T.shape[1] if log else 0):
        T[1, j], T[2, j] = T[1, j] / x, (T[2, j] - T[1, j]) / (x * x)


@kernel
def polynomials(x: np.ndarray, low: float, high: float, degree: int, log: bool) -> np.ndarray:
    """T[point, derivative, j] for the derivatives 0, 1, 2 and j = 0, ..., degree."""
    T = np.empty((len(x), 3, degree + 1))
    for i in range(len(x)):
        fill_polynomials(x[i], low, high, log, T[i])
    return T


def peaks(low: float, high: float, count: int, dimensions: int) -> np.ndarray:
    """Points[n, dimensions] that crowd towards the ends, as a polynomial's errors do."""
    axis = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    return tensor(axis.clip(low, high), dimensions)


def factors(x: np.ndarray, basis: "Basis", derivative: int, axis: int) -> list[np.ndarray]:
    """T_j[point, j] of each coordinate of x, differentiated along one axis."""
    tables = (polynomials(c.copy(), basis.low, basis.high, basis.degree, basis.log) for c in x.T)
    return [T[:, derivative * (d == axis)] for d, T in enumerate(tables)]


@dataclass(frozen=True)
class Basis:
    """The complete polynomials T_i(x₁) T_j(x₂) with i + j ≤ degree on [low, high]².

    Terms are ordered by total degree, so a basis begins with every basis of lower degree. In one
    dimension j is always 0. With `log` they are polynomials in ln x, but derivatives are in x.
    """

    low: float
    high: float
    degree: int
    dimensions: int = 1
    log: bool = False

    @cached_property
    def orders(self) -> np.ndarray:
        """(i, j) for each term."""
        totals = range(self.degree + 1)
        if self.dimensions == 1:
            return np.array([(total, 0) for total in totals])
        return np.array([(total - j, j) for total in totals for j in range(total + 1)])

    def matrix(self, x: np.ndarray, derivative: int = 0, axis: int = 0) -> np.ndarray:
        """[point, term] at x[n, dimensions], differentiated `derivative` times along `axis`."""
        first, *second = factors(x, self, derivative, axis)
        return first[:, self.orders[:, 0]] * second[0][:, self.orders[:, 1]] if second else first


class Mesh:
    """m Chebyshev nodes along each axis, and the polynomial that passes through values there."""

    def __init__(self, low: float, high: float, m: int, dimensions: int = 1) -> None:
        self.m, self.basis = m, Basis(low, high, m - 1)
        self.nodes = tensor(nodes(low, high, m), dimensions)
        self.peaks = peaks(low, high, m + 1, dimensions)  # of T_m, where the error is largest
        self._fit = np.linalg.inv(self.basis.matrix(nodes(low, high, m)[:, None]))

    def weights(self, x: np.ndarray, derivative: int = 0, axis: int = 0) -> np.ndarray:
        """[point, node]: these turn values at the nodes into values, or derivatives, at x."""
        first, *second = (T @ self._fit for T in factors(x, self.basis, derivative, axis))
        return (first[:, :, None] * second[0][:, None]).reshape(-1, self.m**2) if second else first
