"""The optimality conditions, written out apart from the solvers."""

import numpy as np


def growth_residual(model, c, k, theta=1.0, epsilon=None):
    output = theta * k[:-1] ** model.alpha
    resources = output + (1 - model.delta) * k[:-1]
    returns = model.alpha * output / k[:-1] + 1 - model.delta
    euler = model.beta * returns[1:] * (c[:-1] / c[1:]) ** model.gamma - 1
    if epsilon is None:
        end = k[-1] / model.steady_state().k - 1
    else:
        end = (
            (len(c) - 1) * np.log(model.beta)
            - model.gamma * np.log(c[-1])
            + np.log(k[-1] / epsilon)
        )
    return abs(np.r_[euler, (c + k[1:]) / resources - 1, end]).max()


def world_residual(model, c, k, theta, epsilon=None):
    """Derivatives come from a complex step, so none is copied from the solver."""

    def goods(now, later):
        change = (later - now) * np.where((later - now).real < 0, -1, 1)
        cost = model.phi / 2 * change**model.xi / now
        return model.A * theta * now**model.alpha + (1 - model.delta) * now - later - cost

    now, later = k[:-1], k[1:]
    benefit = goods(now * (1 + 1e-30j), later).imag / (1e-30 * now)
    cost = -goods(now, later * (1 + 1e-30j)).imag / (1e-30 * later)
    gaps = cost[:-1] - model.beta * (c[:-1] / c[1:]) ** model.gamma * benefit[1:]
    if epsilon is None:
        end = k[-1] - 1
    else:
        end = cost[-1] - epsilon * c[-1] ** model.gamma / (model.beta ** (len(c) - 1) * k[-1])
    budget = (c - goods(now, later)).sum(axis=1) / (c + later).sum(axis=1)
    return abs(
        np.r_[(gaps / np.maximum(1, cost[:-1])).ravel(), end / np.maximum(1, cost[-1]), budget]
    ).max()
