"""An accurate one-sector policy that shares no code with the solver under test."""

from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.polynomial.hermite_e import hermegauss

import dpteach as dp

DEGREE = 13


@cache
def accurate_consumption(model):
    """c(k, θ), by Euler iteration on a Chebyshev tensor grid in (ln k, ln θ), or in ln k for each
    state of a chain."""
    alpha, beta, gamma, delta = model.alpha, model.beta, model.gamma, model.delta
    steady, nodes = model.steady_state().k, chebpts1(DEGREE + 1)
    inverse = np.linalg.inv(chebvander(nodes, DEGREE))
    if isinstance(model.shocks, dp.AR1):
        rho, sigma = model.shocks.rho, model.shocks.sigma
        height = 7 * sigma / np.sqrt(1 - rho**2)
        width, theta = 0.05 + 1.3 * height / (1 - alpha), np.exp(height * nodes)
        epsilon, weights = hermegauss(9)
        theta_next = theta[:, None] ** rho * np.exp(sigma * epsilon)
        weights = np.tile(weights / weights.sum(), (len(theta), 1))

        def across(theta):
            return chebvander(np.log(theta) / height, DEGREE) @ inverse
    else:
        chain = model.shocks or dp.MarkovChain([1.0], [[1.0]])
        width, theta, weights = 1.2, chain.values, chain.transition
        theta_next = np.tile(theta, (len(theta), 1))

        def across(theta):
            return 1.0 * np.isclose(theta[..., None], chain.values)

    def along(k):
        return chebvander(np.log(k / steady) / width, DEGREE) @ inverse

    k = steady * np.exp(width * nodes)[:, None]
    resources = theta * k**alpha + (1 - delta) * k
    c = resources * model.steady_state().c / (model.steady_state().c + steady)
    shock_weights = across(theta_next)
    for _ in range(20_000):
        k_next = resources - c
        c_next = np.exp(np.einsum("ijb,jnb->ijn", along(k_next) @ np.log(c), shock_weights))
        gross = alpha * theta_next * k_next[..., None] ** (alpha - 1) + 1 - delta
        implied = (beta * (weights * c_next**-gamma * gross).sum(axis=-1)) ** (-1 / gamma)
        if abs(implied / c - 1).max() < 1e-13:
            break
        c = resources * implied / (implied + k_next)
    else:
        raise AssertionError("The oracle did not converge.")
    return lambda k, theta: np.exp(((along(k) @ np.log(c)) * across(theta)).sum(axis=-1))
