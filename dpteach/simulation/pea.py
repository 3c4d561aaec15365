"""Marcet's parameterised expectations algorithm, for one sector.

The polynomial Ψ now stands for the expectation in the Euler equation (6), and there is no value
function: u′(c) = β exp Ψ(k, θ), where exp Ψ should predict tomorrow's u′(c′) F′(k′, θ′).
"""

import math

import numpy as np

from dpteach.simulation.economy import Draws, Path
from dpteach.simulation.method import Method, Regression, root_mean_square
from dpteach.simulation.one_sector import OneSector
from dpteach.simulation.regression import combine, least_squares


class ParameterisedExpectations(Method):
    economy: OneSector

    def __init__(self, economy: OneSector, draws: Draws) -> None:
        super().__init__(economy, draws)
        economy.constant = 0.0  # there is no W

    def first_guess(self, start: str) -> np.ndarray:
        """Save the steady state's share of resources. Constant consumption would be explosive."""
        model, k, c = self.economy.model, self.economy.k, self.economy.c
        _, marginal, risk = model.u(c)
        output, gross_return, _ = model.F(k, model.typical_theta)
        b = np.zeros(len(self.basis))
        b[0], b[1] = math.log(marginal / model.beta), -risk * k * gross_return / output
        if self.economy.values > 1:
            b[2] = -risk * math.log(model.F(k, 1.01 * model.typical_theta).value / output, 1.01)
        return b

    def simulate(self, b: np.ndarray, draws: Draws) -> Path:
        today = self.today if draws is self.draws else self.economy.shock_parts(draws.theta)
        return self.economy.simulate(self.basis.in_capital(b, today), draws, pea=True)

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
