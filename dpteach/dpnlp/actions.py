"""The best action at each state, given a value function: max u(k, k′) + β E V(k′).

Consumption and labour follow from k′, so the search is over k′ alone. One kernel serves every
model: a single capital stock is treated as a pair whose second member stays at 1.
"""

import math
from typing import Any

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.core.labor import Labor, LaborModel, work_and_eat
from dpteach.core.primitives import Utility
from dpteach.numerics.chebyshev import Basis, fill_polynomials
from dpteach.numerics.jit import inner, kernel, routine

Model = GrowthModel | LaborModel
Pair = tuple[float, float]
Hessian = tuple[float, float, float]  # the entries 11, 12 and 22

MOST_TRIALS = 200


@routine
def _today(
    economy: Any, cash: float, k: Pair, choice: Pair, x: float
) -> tuple[float, Pair, Hessian, float]:
    """Utility with its gradient and Hessian in k′; and c/A, as a guess for the next call."""
    p, utility, labor = economy
    if labor.countries == 0:
        c = cash - choice[0]
        u, price, risk_aversion = utility(c, p)
        return u, (-price, 0.0), (-risk_aversion * price / c, 0.0, 0.0), x
    change1, change2 = choice[0] - k[0], choice[1] - k[1]
    q1, q2 = 1 + labor.zeta * change1 / k[0], 1 + labor.zeta * change2 / k[1]  # Tobin's q
    saving = change1 * (1 + q1) / 2 + change2 * (1 + q2) / 2
    u, price, steepness, x = work_and_eat(labor, cash, saving, x)
    hessian = (
        -steepness * q1 * q1 - price * labor.zeta / k[0],
        -steepness * q1 * q2,
        -steepness * q2 * q2 - price * labor.zeta / k[1],
    )
    return u, (-price * q1, -price * q2), hessian, x


@inner
def _tomorrow(
    b: np.ndarray, orders: np.ndarray, T1: np.ndarray, T2: np.ndarray
) -> tuple[float, Pair, Hessian]:
    """Σ b T_i(k′₁) T_j(k′₂) with its gradient and Hessian, from the tables of polynomials."""
    W = W1 = W2 = W11 = W12 = W22 = 0.0
    for term in range(len(b)):
        i, j = orders[term, 0], orders[term, 1]
        level, slope = b[term] * T1[0, i], b[term] * T1[1, i]
        W += level * T2[0, j]
        W1 += slope * T2[0, j]
        W2 += level * T2[1, j]
        W11 += b[term] * T1[2, i] * T2[0, j]
        W12 += slope * T2[1, j]
        W22 += level * T2[2, j]
    return W, (W1, W2), (W11, W12, W22)


@inner
def _uphill(gradient: Pair, hessian: Hessian, reach: float) -> Pair:
    """Newton's step. Where the objective is not concave, a step of `reach` up the gradient."""
    (g1, g2), (h11, h12, h22) = gradient, hessian
    determinant = h11 * h22 - h12 * h12
    if h11 < 0 and determinant > 0:
        return (h12 * g2 - h22 * g1) / determinant, (h12 * g1 - h11 * g2) / determinant
    length = abs(g1) + abs(g2)
    return reach * g1 / length, reach * g2 / length


@inner
def _blocked(x: float, gradient: float, low: float, high: float) -> bool:
    return (x <= low and gradient <= 0) or (x >= high and gradient >= 0)


@kernel
def _maximise(
    utility: Utility,
    p: Any,
    labor: Labor,
    basis: tuple[float, float, int, bool],
    orders: np.ndarray,
    expected: np.ndarray,
    shock: np.ndarray,
    k: np.ndarray,
    cash: np.ndarray,
    bounds: np.ndarray,
    k_next: np.ndarray,
    flow: np.ndarray,
    guesses: np.ndarray,
) -> None:
    """Projected Newton with step halving from `k_next`, which it overwrites; `flow` receives u.

    `expected[shock]` holds the coefficients of β E V, and `guesses` the last c/A at each state.
    """
    left, right, degree, log = basis
    two = k.shape[1] == 2
    T1, T2 = np.empty((3, degree + 1)), np.empty((3, degree + 1 if two else 1))
    for i in range(len(k)):
        low, high = bounds[i, 0], bounds[i, 1]
        state = (k[i, 0], k[i, 1] if two else 1.0)
        choice = trial = (k_next[i, 0], k_next[i, 1] if two else 1.0)
        best, x, step1, step2 = -math.inf, guesses[i], 0.0, 0.0
        for _ in range(MOST_TRIALS):
            u, du, ddu, x = _today((p, utility, labor), cash[i], state, trial, x)
            fill_polynomials(trial[0], left, right, log, T1)
            fill_polynomials(trial[1], left, right, log, T2)
            W, dW, ddW = _tomorrow(expected[shock[i]], orders, T1, T2)
            if u + W >= best - 1e-14 * (abs(u) + abs(W) + abs(du[0] * state[0])):  # rounding
                choice, best, flow[i], guesses[i] = trial, u + W, u, x
                g1, g2 = du[0] + dW[0], du[1] + dW[1]
                h11, h12, h22 = ddu[0] + ddW[0], ddu[1] + ddW[1], ddu[2] + ddW[2]
                if _blocked(choice[0], g1, low, high):
                    g1, h11, h12 = 0.0, -1.0, 0.0
                if not two or _blocked(choice[1], g2, low, high):
                    g2, h22, h12 = 0.0, -1.0, 0.0
                if not abs(g1) + abs(g2) > 1e-12 * abs(du[0]):
                    break
                step1, step2 = _uphill((g1, g2), (h11, h12, h22), (high - low) / 8)
                shrink = min(1.0, (high - low) / (abs(step1) + abs(step2)))
                step1, step2 = shrink * step1, shrink * step2
            else:
                step1, step2 = step1 / 2, step2 / 2
            if not abs(step1) + abs(step2) > 1e-15 * abs(choice[0]):
                break
            second = min(max(choice[1] + step2, low), high) if two else 1.0
            trial = (min(max(choice[0] + step1, low), high), second)
        k_next[i, 0] = choice[0]
        if two:
            k_next[i, 1] = choice[1]


class States:
    """Points k[n, stocks] with the index of the shock at each, and the k′ open to them."""

    def __init__(
        self, model: Model, domain: tuple[float, float], k: np.ndarray, shock: np.ndarray
    ) -> None:
        self.model, self.k, self.shock = model, np.array(k, order="C"), np.array(shock)
        self.theta = model.chain.values[shock]
        self.start = model.feasible_choice(k, self.theta, domain[0]).clip(*domain)
        self._cash = model.cash_on_hand(k, self.theta)
        self._guesses, self._discounted = np.ones(len(k)), model.beta * model.chain.transition
        most = model.most_choice(self._cash)
        most = np.minimum(domain[1], (1 - 1e-9) * most + 1e-9 * self.start[:, 0])
        self.bounds = np.column_stack([np.maximum(domain[0], model.least_choice(k[:, 0])), most])

    def best_actions(
        self, basis: Basis, b: np.ndarray, start: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """k′[n, stocks] and today's utility[n], if the value function is b[shock, term]."""
        k_next = np.array(self.start if start is None else start, order="C")
        flow = np.full(len(k_next), np.nan)
        expected = self._discounted @ b
        expected[:, 0] = 0  # a constant changes no choice, and would only cost digits
        polynomial = (basis.low, basis.high, basis.degree, basis.log), basis.orders, expected
        (utility, _, p), states = self.model.primitives, (self.k, self._cash, self.bounds)
        _maximise(
            utility,
            p,
            self.model.labor,
            *polynomial,
            self.shock,
            *states,
            k_next,
            flow,
            self._guesses,
        )
        return k_next, flow
