"""Newton's step for the international model, and the kernel that runs any of its methods."""

from typing import Any

import numpy as np

from dpteach.decomposition import loop
from dpteach.decomposition import world as model
from dpteach.decomposition.loop import Plan, iterate, record
from dpteach.decomposition.world import World, measure, sweep
from dpteach.decomposition.world_system import add_goods, linearise, solve_by_krylov, solve_directly
from dpteach.numerics.jit import inner, kernel, routine


@inner
def sum_of_squares(
    world: World, plan: Plan, path: Any, c_old: np.ndarray, k_old: np.ndarray
) -> float:
    """Of the residuals, in units that stay fixed during a step, so that a short one must help."""
    periods, N = len(path[0]), path[1].shape[1]
    total = 0.0
    for t in range(periods):
        total += model.resource_residual(path, t, c_old, k_old) ** 2
        if t + 1 < periods:
            units = (c_old[t] / path[0][t]) ** (2 * world.gamma)
            total += units * model.euler_residuals(world, plan, path, t)[1] / N
    return total


@routine
def newton_step(world: World, plan: Plan, theta: np.ndarray, path: Any) -> int:
    """One step, taken in logs so that c and k stay positive, and halved until it helps."""
    c, k, _ = path
    periods, N = len(c), k.shape[1]
    system, W, dc = linearise(world, plan, path)
    if plan.method == loop.KRYLOV:
        dk, sweeps = solve_by_krylov(system, W, dc)
    else:
        dk, sweeps = solve_directly(system, W, dc)
    for n in range(N):
        add_goods(system[n], dk[n], 1 / N, dc)

    before = sum_of_squares(world, plan, path, c, k)
    c_old = c.copy()
    k_old = k.copy()
    for halvings in range(31):
        length = 0.5**halvings if halvings < 30 else 0.0
        for t in range(periods):
            c[t] = moved(c_old[t], dc[t], length)
            for n in range(N):
                k[t + 1, n] = moved(k_old[t + 1, n], dk[n, t], length)
        if plan.barrier:
            model.free_the_end(world, plan, path)
        for t in range(periods):
            model.evaluate_period(world, theta, path, t)
        if length > 0 and sum_of_squares(world, plan, path, c_old, k_old) < before:
            return sweeps
    return 0


@inner
def moved(x: float, dx: float, length: float) -> float:
    """x + length × dx to first order, but never below zero."""
    change = length * dx / x if length > 0 else 0.0
    return x * (1 + change) if change > 0 else x / (1 - change)


@kernel
def advance(
    world: World,
    plan: Plan,
    theta: np.ndarray,
    c: np.ndarray,
    k: np.ndarray,
    euler_errors: np.ndarray,
    outcomes: np.ndarray,
    history: np.ndarray,
    done: int,
    until: int,
) -> None:
    """Take every scenario from iteration `done` to `until`, or to its end."""
    scenarios, periods, N = theta.shape
    terms = np.empty((6, periods, N))
    for s in range(scenarios):
        path = (c[s], k[s], terms)
        if done < 0:
            model.start(world, plan, theta[s], path)
        else:
            for t in range(periods):
                model.evaluate_period(world, theta[s], path, t)
        n, status = iterate(
            sweep, newton_step, measure, world, plan, theta[s], path, history, done, until
        )
        record(outcomes[s], history, n, status)
        for t in range(periods - 1):
            euler_errors[s, t] = model.euler_residuals(world, plan, path, t)[0] / c[s, t]
