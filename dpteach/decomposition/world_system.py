"""Newton's equations for the international model, and two ways of solving them.

Write m_t = β^t u′(c_t). A step (dk, dm) solves, for each country n and for the world,

    Dₙ dkₙ − Bₙᵀ dm = gₙ        and        dm = −W (r + mean of Bₙ dkₙ).

gₙ is the gradient of the Lagrangian in kₙ, and Dₙ is minus its Hessian, which is tridiagonal. Bₙ
is bidiagonal: the goods that dkₙ frees in each period. W = γ m / c, and r is the unspent output.
Row t of every array here belongs to k_{t+1}.
"""

import math
from typing import Any

import numpy as np

from dpteach.decomposition.loop import Plan
from dpteach.decomposition.world import G_1, G_2, G_11, G_12, G_22, G, World
from dpteach.numerics.jit import inner, routine
from dpteach.numerics.linear import add_multiple, dot, solve_positive_definite, solve_tridiagonal

# system[n, row, t]: g; D's diagonal and its entry (t − 1, t); B's entries (t, t) and (t + 1, t).
GRADIENT, DIAGONAL, LOWER, TODAY, TOMORROW = range(5)


@routine
def linearise(world: World, plan: Plan, path: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The system above, with W and r."""
    c, k, terms = path
    T, N = len(c) - 1, k.shape[1]
    system = np.zeros((N, 5, T + 2))  # a spare column of zeros saves testing for the last period
    m = np.empty(T + 1)
    W = np.empty(T + 1)
    r = np.empty(T + 1)
    for t in range(T + 1):
        m[t] = plan.beta**t * c[t] ** -world.gamma
        W[t], r[t] = world.gamma * m[t] / c[t], -c[t]
    for t in range(T + 1):
        for n in range(N):
            r[t] += terms[G, t, n] / N
            if t == T and not plan.barrier:  # k_{T+1} is fixed: its row says dk = 0
                system[n, DIAGONAL, t] = m[t]
                continue
            if t < T:
                benefit = m[t + 1] * terms[G_1, t + 1, n]
                curvature = m[t + 1] * terms[G_11, t + 1, n]
                system[n, TOMORROW, t] = terms[G_1, t + 1, n]
            else:
                benefit, curvature = plan.epsilon / k[t + 1, n], -plan.epsilon / k[t + 1, n] ** 2
            system[n, GRADIENT, t] = benefit + m[t] * terms[G_2, t, n]
            system[n, DIAGONAL, t] = -curvature - m[t] * terms[G_22, t, n]
            system[n, LOWER, t] = -m[t] * terms[G_12, t, n] if t > 0 else 0.0
            system[n, TODAY, t] = terms[G_2, t, n]
    return system, W, r


@inner
def add_goods(country: np.ndarray, dk: np.ndarray, share: float, goods: np.ndarray) -> None:
    """goods += share × B dk."""
    for t in range(len(dk)):
        goods[t] += share * country[TODAY, t] * dk[t]
    for t in range(len(dk) - 1):
        goods[t + 1] += share * country[TOMORROW, t] * dk[t]


@inner
def add_prices(country: np.ndarray, dm: np.ndarray, out: np.ndarray) -> None:
    """out += Bᵀ dm."""
    for t in range(len(dm)):
        out[t] += country[TODAY, t] * dm[t]
    for t in range(len(dm) - 1):
        out[t] += country[TOMORROW, t] * dm[t + 1]


@inner
def respond(country: np.ndarray, dm: np.ndarray, dk: np.ndarray, pivots: np.ndarray) -> None:
    """dk = D⁻¹ (g + Bᵀ dm): one country's answer to a change in world prices."""
    for t in range(len(dk)):
        dk[t], pivots[t] = country[GRADIENT, t], country[DIAGONAL, t]
    add_prices(country, dm, dk)
    solve_tridiagonal(country[LOWER], pivots, country[LOWER, 1:], dk)


@inner
def add_supply_slopes(
    country: np.ndarray, pivots: np.ndarray, share: float, slopes: np.ndarray, column: np.ndarray
) -> None:
    """slopes += share × B D⁻¹ Bᵀ, on the lower triangle, given D's pivots from `respond`.

    Beyond the date of a price change, capital decays at a rate that is the same for every earlier
    date. So `column`, the response of today's capital to each price so far, is only rescaled from
    one period to the next, and the whole matrix costs T² operations.
    """
    own = 0.0  # D⁻¹ at (t − 1, t − 1)
    for t in range(len(column)):
        inverse = pivots[t] if t > 0 else 1 / pivots[0]
        decay = -country[LOWER, t] * inverse
        today, carried = country[TODAY, t], country[TOMORROW, t - 1] if t > 0 else 0.0
        add_multiple(slopes[t, :t], share * (carried + today * decay), column[:t])
        cross, own_next = decay * own, inverse + decay**2 * own
        slopes[t, t] += share * (
            carried**2 * own + 2 * carried * today * cross + today**2 * own_next
        )
        for s in range(t):
            column[s] *= decay
        column[t], own = carried * cross + today * own_next, own_next


@routine
def solve_directly(system: np.ndarray, W: np.ndarray, r: np.ndarray) -> tuple[np.ndarray, int]:
    """Eliminate the countries one by one, clear the T + 1 world markets, and substitute back.
    Time and memory are linear in N."""
    N, periods = len(system), len(W)
    dk, slopes = np.empty((N, periods)), np.zeros((periods, periods))
    dm, unchanged = np.empty(periods), np.zeros(periods)
    pivots, column = np.empty(periods), np.empty(periods)
    for t in range(periods):
        slopes[t, t], dm[t] = 1 / W[t], -r[t]
    for n in range(N):
        respond(system[n], unchanged, dk[n], pivots)
        add_goods(system[n], dk[n], -1 / N, dm)
        add_supply_slopes(system[n], pivots, 1 / N, slopes, column)
    solve_positive_definite(slopes, dm)
    for n in range(N):
        respond(system[n], dm, dk[n], pivots)
    return dk, 1


@inner
def solve_subproblems(
    system: np.ndarray, W: np.ndarray, residual: np.ndarray, out: np.ndarray
) -> None:
    """One parallel sweep of the decomposition, linearised: diagonal plus rank one at each date."""
    N, periods = residual.shape
    for t in range(periods):
        weight = W[t + 1] / N if t + 1 < periods else 0.0
        goods, exposure = 0.0, 1.0
        for n in range(N):
            response = system[n, TOMORROW, t] / system[n, DIAGONAL, t]
            goods += response * residual[n, t]
            exposure += weight * response * system[n, TOMORROW, t]
        price = weight * goods / exposure
        for n in range(N):
            out[n, t] = (residual[n, t] - price * system[n, TOMORROW, t]) / system[n, DIAGONAL, t]


@inner
def times_hessian(
    system: np.ndarray, W: np.ndarray, dk: np.ndarray, out: np.ndarray, prices: np.ndarray
) -> None:
    """out = (D + Bᵀ W B / N) dk."""
    N, periods = dk.shape
    for t in range(periods):
        prices[t] = 0.0
    for n in range(N):
        add_goods(system[n], dk[n], 1 / N, prices)
    for t in range(periods):
        prices[t] *= W[t]
    for n in range(N):
        for t in range(periods):
            out[n, t] = system[n, DIAGONAL, t] * dk[n, t]
        for t in range(1, periods):
            out[n, t] += system[n, LOWER, t] * dk[n, t - 1]
            out[n, t - 1] += system[n, LOWER, t] * dk[n, t]
        add_prices(system[n], prices, out[n])


@routine
def solve_by_krylov(system: np.ndarray, W: np.ndarray, r: np.ndarray) -> tuple[np.ndarray, int]:
    """Conjugate gradients, preconditioned by the decomposition: the paper's remedy.
    Returns dk and the number of sweeps."""
    N, periods = len(system), len(W)
    work = np.zeros((5, N, periods))
    dk, residual, swept, direction, bent = work[0], work[1], work[2], work[3], work[4]
    flat = work.reshape(5, N * periods)
    prices = np.empty(periods)
    for t in range(periods):
        prices[t] = -W[t] * r[t]
    for n in range(N):
        add_multiple(residual[n], 1.0, system[n, GRADIENT])
        add_prices(system[n], prices, residual[n])
    fit, target, sweeps = math.inf, 0.0, 0
    while sweeps < 50 * periods:
        largest = 0.0  # in current values, so that late periods count as much as early ones
        for n in range(N):
            for t in range(periods):
                largest = max(largest, abs(residual[n, t]) / W[t])
        target = target or 1e-6 * largest
        if not largest > target:
            break
        solve_subproblems(system, W, residual, swept)
        sweeps += 1
        previous, fit = fit, dot(flat[1], flat[2])
        for i in range(N * periods):
            flat[3, i] = flat[2, i] + fit / previous * flat[3, i]
        times_hessian(system, W, direction, bent, prices)
        length = fit / dot(flat[3], flat[4])
        add_multiple(flat[0], length, flat[3])
        add_multiple(flat[1], -length, flat[4])
    return dk, max(sweeps, 1)
