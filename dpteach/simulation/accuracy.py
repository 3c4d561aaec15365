"""Checks of a policy that do not rely on the regression which produced it."""

import numpy as np

from dpteach.simulation.economy import Draws, Path
from dpteach.simulation.method import Method

FRESH_PERIODS = 5_000


def euler_errors(method: Method, b: np.ndarray, draws: Draws, path: Path) -> np.ndarray:
    """|1 − ĉ/c| in each period, where ĉ would satisfy the Euler equation (6) given what the policy
    does tomorrow. With two sectors it is the worse of the two equations."""
    economy = method.economy
    expected = np.zeros_like(path.k)
    for theta, weight in economy.tomorrow(draws.theta):
        tomorrow = method.decide(b, path.k_next, theta)
        if not tomorrow.is_finite():
            return np.full(len(path.c), np.inf)
        expected += weight * tomorrow.benefit
    implied = np.array([economy.consumption_at(economy.beta * e, draws.theta) for e in expected])
    return abs(1 - implied / path.c).max(axis=0)


def elasticities(method: Method, b: np.ndarray) -> np.ndarray:
    """Of k′/h′ to each of the four shocks, by central differences at the steady state."""
    nudge = 1e-4
    theta = np.exp(nudge * np.hstack([np.eye(4), -np.eye(4)]))
    k, h = method.decide(b, np.full((2, 8), method.economy.k), theta).k_next
    up, down = np.log(k / h).reshape(2, 4)
    return (up - down) / (2 * nudge)
