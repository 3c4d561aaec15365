"""How well a value function solves the model between the nodes, where nothing was imposed."""

from typing import NamedTuple

import numpy as np

from dpteach.dpnlp.actions import States
from dpteach.dpnlp.settings import Settings
from dpteach.models.growth import GrowthModel
from dpteach.numerics import chebyshev
from dpteach.numerics.chebyshev import Basis


class Residuals(NamedTuple):
    """At the points `k[n]` (or `k[n, 2]`), with the actions maximised afresh.

    `bellman[shock, n]` is (u + β E V′ − V) / (c u_c), in shares of a period's consumption.
    `euler[shock, n]` is 1 − β E(tomorrow's benefit of capital) / (its cost today), for the stock
    where that is largest. `at_edge[shock, n]` is true where the domain holds k′ back.
    """

    k: np.ndarray
    bellman: np.ndarray
    euler: np.ndarray
    at_edge: np.ndarray

    @property
    def largest(self) -> float:
        """Infinite if any residual is not a number."""
        largest = np.maximum(abs(self.bellman).max(), abs(self.euler).max())
        return float(largest) if np.isfinite(largest) else np.inf


def check_points(settings: Settings, degree: int) -> np.ndarray:
    """Points that crowd towards the ends, as a polynomial's errors do."""
    stocks, (low, high) = settings.model._stocks, settings.domain
    count = max(4 * degree, 60) if stocks == 1 else max(3 * degree // 2, 12)
    axis = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    return chebyshev.tensor(axis.clip(low, high), stocks)


def _expected(states: States, matrix: np.ndarray, b: np.ndarray) -> np.ndarray:
    """β E of the polynomial, or of a derivative, whose terms at each state are `matrix`."""
    expected = states.model.beta * states.model._chain.transition @ b
    return np.einsum("nt,nt->n", matrix, expected[states.shock])


def _expected_slope(states: States, basis: Basis, b: np.ndarray, k: np.ndarray) -> np.ndarray:
    axes = range(basis.dimensions)
    return np.column_stack([_expected(states, basis.matrix(k, 1, axis), b) for axis in axes])


def _benefit(states: States, basis: Basis, b: np.ndarray) -> np.ndarray:
    """The envelope theorem's V′. Where k′ ≥ share × k binds, more capital also tightens that."""
    model, (k_next, _) = states.model, states.best_actions(basis, b)
    period = model._allocate(states.k, states.theta, k_next)
    share = model._undepreciated if isinstance(model, GrowthModel) else 0.0
    if share == 0:
        return period.benefit
    multiplier = period.cost - _expected_slope(states, basis, b, k_next)
    return period.benefit - share * np.where(k_next <= share * states.k, multiplier, 0.0)


@np.errstate(all="ignore")
def measure(settings: Settings, basis: Basis, b: np.ndarray) -> Residuals:
    model, (low, high) = settings.model, settings.domain
    k = check_points(settings, basis.degree)
    today = States.at_every_shock(model, settings.domain, k)
    k_next, _ = today.best_actions(basis, b)
    period = model._allocate(today.k, today.theta, k_next)

    gap = period.utility + _expected(today, basis.matrix(k_next), b)
    gap -= (b @ basis.matrix(k).T).ravel()
    bellman = gap / abs(period.c * period.cost.sum(axis=1))

    weights = model.beta * model._chain.transition[today.shock]
    origin, shock = np.nonzero(weights)
    tomorrow = States(model, settings.domain, k_next[origin], shock)
    benefit = np.zeros_like(k_next)
    np.add.at(benefit, origin, weights[origin, shock, None] * _benefit(tomorrow, basis, b))
    # The slope of β E V equals the cost of capital, less the multiplier of any bound on k′.
    euler = (_expected_slope(today, basis, b, k_next) - benefit) / period.cost
    euler = euler[np.arange(len(euler)), abs(euler).argmax(axis=1)]

    at_edge = ((k_next <= low) | (k_next >= high)).any(axis=1)
    bellman, euler, at_edge = (column.reshape(-1, len(k)) for column in (bellman, euler, at_edge))
    residuals = Residuals(k[:, 0] if model._stocks == 1 else k, bellman, euler, at_edge)
    for column in residuals:
        column.flags.writeable = False
    return residuals
