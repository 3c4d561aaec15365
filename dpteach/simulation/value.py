"""Step 3 for the value function: fit its level, as in the paper, or its slope."""

import numpy as np

from dpteach.simulation import regression
from dpteach.simulation.economy import Draws, Economy, Path
from dpteach.simulation.method import Method, Regression, root_mean_square
from dpteach.simulation.regression import combine, gram, project


class ValueMethod(Method):
    """Decisions follow from the first-order condition (4), with W in place of V."""

    def __init__(self, economy: Economy, draws: Draws) -> None:
        super().__init__(economy, draws)
        self.expected = economy.expected_shock_parts(draws.theta)
        self.without_capital = np.flatnonzero(self.basis.capital_of == 0)
        scale = regression.lengths(gram(self.today))
        response = np.array(
            [project(self.today, part) for part in self.today - economy.beta * self.expected]
        )
        scales = scale * scale[:, None]
        self._settling = np.linalg.pinv(response.T / scales, rtol=1e-12) / scales

    def simulate(self, b: np.ndarray, draws: Draws) -> Path:
        own = draws is self.draws
        expected = self.expected if own else self.economy.expected_shock_parts(draws.theta)
        return self.economy.simulate(self.basis.in_capital(b, expected), draws)

    def value(self, b: np.ndarray, k: np.ndarray, shock_parts: np.ndarray) -> np.ndarray:
        return self.basis.evaluate(self.basis.in_capital(b, shock_parts), self.economy.x(k))

    def bellman(self, b: np.ndarray, path: Path) -> np.ndarray:
        """The paper's w = u(c) + β E W′."""
        return path.utility + self.economy.beta * self.value(b, path.k_next, self.expected)

    def finish(self, b: np.ndarray, path: Path) -> np.ndarray:
        """The terms without capital affect no decision, and are the slowest to converge. Given the
        others, their fixed point solves a linear system: put them there."""
        residual = self.bellman(b, path) - self.value(b, path.k, self.today)
        step = self._settling @ project(self.today, residual)
        settled = b.copy()
        settled[self.without_capital] += step[self.basis.shock_of[self.without_capital]]
        return settled


class LevelFit(ValueMethod):
    """Regress w on the terms of W."""

    def __init__(self, economy: Economy, draws: Draws) -> None:
        super().__init__(economy, draws)
        if economy.degree is None:
            self.tol = 4e-6  # the paper's 1e-5 before damping, in units of its one-sector k u′(c)

    def regress(self, b: np.ndarray, path: Path) -> Regression:
        X = self.basis.regressors(self.basis.capital_parts(self.economy.x(path.k)), self.today)
        w, W = self.bellman(b, path), combine(b, X)
        estimate = regression.least_squares(X, w - W)
        moved = combine(estimate.step, X)
        # The paper watches the coefficients. Those of high powers of a small number are too noisy.
        as_printed = self.economy.degree is None
        change = abs(estimate.step).max() if as_printed else root_mean_square(moved)
        return Regression(w, W + moved, estimate, change / self.economy.unit)


class EnvelopeFit(ValueMethod):
    """Regress the envelope condition (5), ∂V/∂k = u′(c) ∂F/∂k, on the slopes of the terms of W.

    Decisions depend on the slope alone. Each period now reports it directly and in every direction,
    where the level reveals it only by comparing periods, along the directions in which they differ.
    """

    def __init__(self, economy: Economy, draws: Draws) -> None:
        super().__init__(economy, draws)
        self.with_capital = np.flatnonzero(self.basis.capital_of > 0)
        self.estimated = len(self.with_capital)
        # The slope of a term is a multiple of a lower term, so the lower terms are all we need.
        self.lower = np.flatnonzero(self.basis.derivatives.any(axis=(0, 2)))
        self.derivatives = self.basis.derivatives[:, self.lower][:, :, self.with_capital]

    def regress(self, b: np.ndarray, path: Path) -> Regression:
        target = self.economy.slopes(path)
        weight = 1 / (path.k * path.benefit).sum(axis=0)  # so that errors count as proportions
        capital = self.basis.capital_parts(self.economy.x(path.k))
        X = self.basis.regressors(capital * weight, self.today, self.lower)
        slopes = np.array([combine(D @ b[self.with_capital], X) for D in self.derivatives])
        residuals, moments = weight * target - slopes, gram(X)
        estimate = regression.solve_normal_equations(
            np.sum([_sandwich(D, moments) for D in self.derivatives], axis=0),
            np.einsum("il,ilj->j", [project(X, e) for e in residuals], self.derivatives),
        )
        moved = np.array([combine(D @ estimate.step, X) for D in self.derivatives])
        step = self.finish(b, path) - b
        step[self.with_capital] = estimate.step
        fitted = (slopes + moved) / weight
        return Regression(target, fitted, estimate._replace(step=step), root_mean_square(moved))


def _sandwich(D: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Dᵀ matrix D, where D has at most one entry in each column."""
    row, entry = D.argmax(axis=0), D.max(axis=0)
    return matrix[np.ix_(row, row)] * entry * entry[:, None]
