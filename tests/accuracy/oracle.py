"""The true policy of a growth model, and where its economy spends its time.

This imports nothing from dpteach. It iterates on the Euler equation on a grid of its own, with
cubic interpolation in logarithms, in units in which steady-state capital is near one.
"""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
from scipy.interpolate import BarycentricInterpolator, CubicSpline

STATES = 4000


def rouwenhorst(n, rho, sigma):
    """By counting: the state is the number of n − 1 independent switches that are on."""
    stay = (1 + rho) / 2

    def binomial(m, p):
        return [comb(m, i) * p**i * (1 - p) ** (m - i) for i in range(m + 1)]

    P = np.array([np.convolve(binomial(i, stay), binomial(n - 1 - i, 1 - stay)) for i in range(n)])
    return np.exp(np.linspace(-1, 1, n) * sigma * np.sqrt((n - 1) / (1 - rho**2))), P


def cubic(x, y, at):
    """Through the four nearest points, and a straight line beyond the ends."""
    inside = at.clip(x[0], x[-1])
    near = (np.searchsorted(x, inside) - 2).clip(0, len(x) - 4) + np.arange(4)[:, None]
    X, Y = x[near], y[near]
    for order in range(1, 4):  # Neville's rule
        Y = ((inside - X[order:]) * Y[:-1] - (inside - X[:-order]) * Y[1:]) / (
            X[:-order] - X[order:]
        )
    slope = np.where(at < x[0], (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2]))
    return Y[0] + slope * (at - inside)


@dataclass(frozen=True, eq=False)
class Oracle:
    """u′ = (c − floor)^−γ, and resources are θ `unit`^(1−α) k^α + (1 − δ) k.

    The shocks are `chain` = (values, transition), or `ar1` = (ρ, σ).
    """

    alpha: float
    beta: float
    gamma: float
    delta: float
    chain: tuple = (np.ones(1), np.ones((1, 1)))
    ar1: tuple | None = None
    unit: float = 1.0
    floor: float = 0.0
    irreversible: bool = False

    def rest(self, theta):
        return (self.alpha * theta / (1 / self.beta - 1 + self.delta)) ** (1 / (1 - self.alpha))

    def cash(self, k, theta):
        return theta * k**self.alpha + (1 - self.delta) * k

    @cached_property
    def shocks(self):
        """θ[s]; tomorrow's θ[s, q] and its chances; and how ln c there follows from ours."""
        if self.ar1 is None:
            theta, P = map(np.asarray, self.chain)
            return theta, theta + 0 * P, P, np.eye(len(P))[None]
        rho, sigma = self.ar1
        y = 5 * sigma / np.sqrt(1 - rho**2) * np.cos(np.linspace(np.pi, 0, 11))
        epsilon, weights = np.polynomial.hermite.hermgauss(7)
        y_next = rho * y[:, None] + np.sqrt(2) * sigma * epsilon
        mix = BarycentricInterpolator(y, np.eye(len(y)))(y_next)
        return np.exp(y), np.exp(y_next), weights / np.sqrt(np.pi) + 0 * y_next, mix

    @cached_property
    def solved(self):
        """ln(c − floor)[s], as a function of ln k."""
        theta, theta_next, chances, mix = self.shocks
        lowest = self.rest(theta.min()) / (2 if self.floor else 8 if len(theta) > 2 else 100)
        k = np.geomspace(
            lowest,
            (12 if len(theta) > 2 else 200) * self.rest(theta.max()),
            4000 if self.irreversible else 400 if len(theta) > 2 else 1500,
        )
        cash, kept = self.cash(k, theta[:, None]) - self.floor, 1 - self.delta
        rental = self.alpha * theta_next[..., None] * k ** (self.alpha - 1)
        log_c, stuck = np.log(0.5 * (cash - kept * k).clip(1e-3)), 0 * cash
        for _ in range(20_000):
            marginal = np.exp(-self.gamma * (mix @ log_c)) * (rental + kept) - kept * (mix @ stuck)
            worth = self.beta * (chances[..., None] * marginal).sum(axis=1)
            c = worth ** (-1 / self.gamma)
            new = np.array(
                [cubic(*np.log([e + k, e]), np.log(m)) for e, m in zip(c, cash, strict=True)]
            )
            if self.irreversible:
                new = np.minimum(new, np.log(cash - kept * k))
                after = [np.interp(kept * k, k, row) for row in worth]
                stuck = np.where(
                    new >= np.log(cash - kept * k), np.exp(-self.gamma * new) - after, 0
                )
            change, log_c = abs(new - log_c).max(), new
            if change < 1e-11:
                return CubicSpline(np.log(k), log_c, axis=1)
        raise AssertionError(f"The oracle did not converge: {change}")

    def consumption(self, k, z):
        """In the model's own units. z is a position in the chain, or θ for an AR(1)."""
        by_shock = self.solved(np.log(k / self.unit))
        y = np.log(self.shocks[0])
        weights = (
            np.eye(len(y))[z]
            if self.ar1 is None
            else BarycentricInterpolator(y, np.eye(len(y)))(np.log(z))
        )
        return self.unit * (self.floor + np.exp((weights.T * by_shock).sum(axis=0)))

    @cached_property
    def states(self):
        """k and z at the end of many histories. Without shocks, the way to the steady state."""
        rng, (theta, _, P, _) = np.random.default_rng(7), self.shocks
        if len(theta) == 1:
            return self.unit * self.rest(theta[0]) * np.linspace(0.7, 1.3, STATES), np.zeros(
                STATES, int
            )
        k = np.full(STATES, self.unit * self.rest(1.0))
        z = np.ones(STATES) if self.ar1 else np.full(STATES, abs(theta - 1).argmin())
        for _ in range(400):
            k = self.unit * self.cash(
                k / self.unit, z if self.ar1 else theta[z]
            ) - self.consumption(k, z)
            if self.ar1:
                z = z ** self.ar1[0] * np.exp(self.ar1[1] * rng.standard_normal(STATES))
            else:
                z = (rng.random((STATES, 1)) > P.cumsum(axis=1)[z, :-1]).sum(axis=1)
        return k, z

    def error(self, consumption):
        """The relative error of `consumption(k, z)` that one in 1,000 of those states exceeds."""
        k, z = self.states
        return np.quantile(abs(consumption(k, z) / self.consumption(k, z) - 1), 0.999)
