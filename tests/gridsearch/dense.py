"""The textbook way, with every state and choice in one array."""

import numpy as np


def action_values(model, grid, V):
    theta, P = (
        (model.shocks.values, model.shocks.transition) if model.shocks else (np.ones(1), np.eye(1))
    )
    c = (theta[:, None] * grid**model.alpha + (1 - model.delta) * grid)[:, :, None] - grid
    allowed = (c > 0) & (grid >= model.irreversible * (1 - model.delta) * grid[:, None])
    c = np.where(allowed, c, 1)
    u = np.log(c) if model.gamma == 1 else c ** (1 - model.gamma) / (1 - model.gamma)
    return np.where(allowed, u, -np.inf) + model.beta * (P @ V)[:, None, :]


def exact_solution(model, grid):
    P = model.shocks.transition if model.shocks else np.eye(1)
    V = np.zeros((len(P), len(grid)))
    u, last = action_values(model, grid, V), None
    for _ in range(200):
        policy = action_values(model, grid, V).argmax(axis=2)
        if np.array_equal(policy, last):
            break
        moves = (P[:, None, :, None] * np.eye(len(grid))[policy][:, :, None, :]).reshape(V.size, -1)
        flow, last = np.take_along_axis(u, policy[..., None], 2).ravel(), policy
        V = np.linalg.solve(np.eye(V.size) - model.beta * moves, flow).reshape(V.shape)
    return V
