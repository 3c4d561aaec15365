"""Marcet's parameterised expectations algorithm, for one sector.

The polynomial Ψ now stands for the expectation in the Euler equation (6), and there is no value
function: u′(c) = β exp Ψ(k, θ), where exp Ψ should predict tomorrow's u′(c′) F′(k′, θ′).
"""

import math
from typing import Any

import numpy as np

from dpteach.models.primitives import Resources, Utility, consumption_at
from dpteach.numerics.jit import kernel
from dpteach.simulation.economy import MOST_SAVED, Draws, Path
from dpteach.simulation.method import Method, Regression, root_mean_square
from dpteach.simulation.one_sector import OneSector
from dpteach.simulation.regression import combine, least_squares


@kernel
def simulate_expectations(
    utility: Utility,
    resources: Resources,
    p: Any,
    beta: float,
    steady: tuple[float, float],
    box: tuple[float, float],
    polynomial: np.ndarray,
    draws: Draws,
    path: Path,
) -> None:
    """In each period read c off the expectation, and save the rest as far as the box allows."""
    k, c = steady
    for t in range(len(path.c)):
        if t % draws.length == 0:
            k, c = draws.k0[0, t // draws.length], steady[1]
        output, gross_return, _ = resources(k, draws.theta[0, t], p)
        spare = output - p.least_consumption
        if not 0 < spare < math.inf:
            path.c[t] = math.nan
            return
        x, psi = math.log(k / steady[0]), 0.0
        for power in range(len(polynomial) - 1, -1, -1):
            psi = psi * x + polynomial[power, t]
        wish = output - consumption_at(utility, p, beta * math.exp(min(max(psi, -600), 600)), c)
        k_next = min(max(wish, min(box[0], MOST_SAVED * spare)), box[1], (1 - 1e-12) * spare)
        c = output - k_next

        path.k[0, t], path.k_next[0, t], path.c[t], path.at_bound[t] = k, k_next, c, k_next != wish
        path.utility[t], marginal, _ = utility(c, p)
        path.benefit[0, t] = marginal * gross_return
        k = k_next


class ParameterisedExpectations(Method):
    economy: OneSector

    def first_guess(self, start: str) -> np.ndarray:
        """Save the steady state's share of resources. Constant consumption would be explosive."""
        model, k, c = self.economy.model, self.economy.k, self.economy.c
        _, marginal, risk = model._u(c)
        output, gross_return, _ = model._F(k, model._typical_theta)
        b = np.zeros(len(self.basis))
        b[0], b[1] = math.log(marginal / model.beta), -risk * k * gross_return / output
        if self.economy.values > 1:
            b[2] = -risk * math.log(model._F(k, 1.01 * model._typical_theta)[0] / output, 1.01)
        return b

    def simulate(self, b: np.ndarray, draws: Draws) -> Path:
        economy, path = self.economy, Path.empty(1, draws.theta.shape[1])
        today = self.today if draws is self.draws else economy.shock_parts(draws.theta)
        psi, steady = self.basis.in_capital(b, today), (economy.k, economy.c)
        utility, resources, p = economy.model._primitives
        simulate_expectations(
            utility, resources, p, economy.beta, steady, economy.box, psi, draws, path
        )
        return path

    def regress(self, b: np.ndarray, path: Path) -> Regression:
        """One Gauss–Newton step of the nonlinear regression of what happened on exp Ψ. At a fixed
        point the step is zero, so the regression is solved exactly."""
        X = self.basis.regressors(self.basis.capital_parts(self.economy.x(path.k)), self.today)
        predicted = np.exp(combine(b, X))
        ends = np.zeros(len(predicted), bool)  # the last period of a path has no tomorrow
        ends[self.draws.length - 1 :: self.draws.length] = ends[-1] = True
        realised = np.where(ends, predicted, np.roll(path.benefit[0], -1))
        usual = self.economy.unit / self.economy.k
        gradient = X * np.where(ends, 0.0, predicted / usual)
        estimate = least_squares(gradient, (realised - predicted) / usual)
        moved = combine(estimate.step, X)
        return Regression(realised, predicted * np.exp(moved), estimate, root_mean_square(moved))
