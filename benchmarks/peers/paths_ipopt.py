"""Perfect-foresight problems as the paper prints them, for IPOPT through CasADi.

Each function builds its solver once, and returns a function that only solves.
"""

import casadi
import numpy as np

# Exact Hessians, a start at the steady state, and no time spent on the barrier parameter.
OPTIONS = {"tol": 1e-10, "mu_init": 1e-6, "print_level": 0, "sb": "yes"}


def _solver(unknowns, parameters, objective, constraints, start, lowest):
    problem = {"x": casadi.vertcat(*map(casadi.vec, unknowns)), "p": casadi.vec(parameters)}
    problem |= {"f": -objective, "g": casadi.vertcat(*map(casadi.vec, constraints))}
    options = {"ipopt": OPTIONS, "print_time": False, "error_on_fail": True}
    solver = casadi.nlpsol("path", "ipopt", problem, options)
    sizes = [unknown.numel() for unknown in unknowns]
    bounds = {"x0": np.repeat(start, sizes), "lbx": np.repeat(lowest, sizes), "lbg": 0, "ubg": 0}
    return lambda p: np.split(solver(p=p, **bounds)["x"].full().ravel(), np.cumsum(sizes))


def world_by_ipopt(model, T, k0, epsilon=None):
    """Problem (13), in every country's c, i and k. The result takes θ[t, n], and gives c and k."""
    N, rho = model.countries, 1 - model.gamma
    c, i, theta = (casadi.SX.sym(name, N, T + 1) for name in ("c", "i", "theta"))
    free = casadi.SX.sym("k", N, T + 1 if epsilon else T)
    k = casadi.horzcat(
        casadi.DM(np.broadcast_to(k0, N)), free, casadi.DM.ones(N, 0 if epsilon else 1)
    )
    now, later = k[:, :-1], k[:, 1:]
    capital = later + model.phi / 2 * (later - now) ** 2 / now - i - (1 - model.delta) * now
    goods = casadi.sum1(c + i - model.A * theta * now**model.alpha)
    objective = casadi.sum1((c**rho - 1) / rho) @ model.beta ** np.arange(T + 1) / N
    if epsilon:
        objective += epsilon * casadi.sum1(casadi.log(k[:, -1])) / N
    start = [model.steady_state().c, model.delta, 1.0]
    solve = _solver([c, i, free], theta, objective, [capital, goods], start, [0, -np.inf, 0])

    def for_scenario(shocks):
        eaten, _, kept, _ = solve(shocks.ravel())
        ends = np.ones((0 if epsilon else 1, N))
        return eaten.reshape(-1, N), np.vstack([np.broadcast_to(k0, N), kept.reshape(-1, N), ends])

    return for_scenario
