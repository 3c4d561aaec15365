"""V from the policy, by the envelope condition: the method itself needs only V′."""

import numpy as np

from dpteach.endogenous_grid.iteration import EndogenousRule


@np.errstate(all="ignore")
def value_on_the_grid(rule: EndogenousRule) -> np.ndarray:
    """V[shock, point]. Integrating V′ gives it up to a constant for each shock, and the Bellman
    equation at one point gives those constants."""
    model, grid = rule.model, rule.grid
    shocks, middle = np.arange(len(model.chain.values)), grid[len(grid) // 2]
    today = rule.period(np.full((len(shocks), 1), middle), shocks)
    k = np.union1d(grid, today.k_next)
    steps = np.array([_increments(rule, k, shock) for shock in shocks.tolist()])
    anchor = np.searchsorted(k, middle)
    below = -steps[:, :anchor][:, ::-1].cumsum(axis=1)[:, ::-1]
    relative = np.c_[below, np.zeros(len(shocks)), steps[:, anchor:].cumsum(axis=1)]

    discounted = model.beta * model.chain.transition
    tomorrow = relative[:, np.searchsorted(k, today.k_next[:, 0])].T  # [today's shock, tomorrow's]
    flow = today.utility + np.where(discounted > 0, discounted * tomorrow, 0).sum(axis=1)
    level = np.linalg.solve(np.eye(len(shocks)) - discounted, flow)
    return (level[:, None] + relative)[:, np.searchsorted(k, grid)] + model.constant_value


def _increments(rule: EndogenousRule, k: np.ndarray, shock: int) -> np.ndarray:
    """The integral of V′ from each k to the next.

    Where c is linear in resources, that of u′(c) F′ is exact, even if u′ is infinite at one end.
    What a binding constraint adds to V′ is bounded, and is left to the trapezoid rule.
    """
    model, z = rule.model, np.full(len(k), shock)
    now, F = rule.period(k[:, None], z), model.F(k, model.chain.values[shock])
    least = model.primitives.p.least_consumption
    c = np.maximum(F.value - now.k_next[:, 0], least)
    starving = c - least <= 1e-12 * abs(F.value)
    nothing = np.fmax(model.utility_of_nothing, -np.inf)
    u = np.where(starving, nothing, now.utility)
    is_level = abs(np.diff(c)) <= 1e-7 * c[1:]
    marginal = np.where(is_level, now.cost[1:, 0], np.diff(u) / np.diff(c))
    # Whoever eats nothing would save any more, so it is worth what saving is.
    saved = rule.expected_marginal_value(now.k_next, z)[:, 0]
    marginal = np.where(starving[1:] & starving[:-1], (saved[1:] + saved[:-1]) / 2, marginal)
    increments = marginal * np.diff(F.value)
    if model.undepreciated:
        stuck = model.undepreciated * (rule.multiplier(k[:, None], z, now) + 0 * now.cost)[:, 0]
        increments -= (stuck[1:] + stuck[:-1]) / 2 * np.diff(k)
    return increments
