"""The spectral radius that decides whether the decomposition converges, and how fast.

Near a solution a parallel sweep multiplies the error by a fixed matrix. If μ = 1/z is one of its
eigenvalues, eliminating the multipliers leaves a quadratic in z with a tridiagonal coefficient,

    (z² − z·coupling + own) dk = 0.

The system is block tridiagonal, so a sequential sweep has the eigenvalues μ² (Young, 1954).
"""

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.models.international import International

WINDOW = 64


def along_path(
    model: GrowthModel, theta: np.ndarray, c: np.ndarray, k: np.ndarray, barrier: bool
) -> float:
    """The radius of a parallel sweep, linearised along a solved path.

    Exact up to T = 64. A longer path is judged by the 64 periods around its weakest link, where
    the slowest error lives.
    """
    _, lam, risk = model.u(c)
    _, R, bend = model.F(k[:-1], theta)
    # How much more sharply λ reacts to c in period t than in t − 1, for t = 1, ..., T.
    sharper = model.beta * (lam[1:] / lam[:-1]) * (risk[1:] / risk[:-1]) * (c[:-1] / c[1:])
    reaction = np.ones(len(sharper))
    if barrier:  # in the last period k_{T+1} absorbs part of any change
        reaction[-1] = c[-1] / (c[-1] + risk[-1] * k[-1])
    own = sharper * (reaction * R[1:] ** 2 - bend[1:] * c[1:] / risk[1:])
    link = (R[1:] * np.sqrt(sharper))[:-1]

    first = int(np.clip(own.argmin() - WINDOW // 2, 0, max(len(own) - WINDOW, 0)))
    own, link = own[first : first + WINDOW], link[first : first + WINDOW - 1]
    coupling = np.diag(link, 1) + np.diag(link, -1)
    companion = np.block([[coupling, -np.diag(own)], [np.eye(len(own)), 0 * coupling]])
    return 1 / max(float(abs(np.linalg.eigvals(companion)).min()), 1e-150)


def at_steady_state(model: International, T: int) -> float:
    """The radius of a parallel sweep at the steady state, with a fixed end.

    Errors are waves in time. Either all countries err together, and prices react; or they err in
    opposite directions, and only adjustment costs link one period to the next.
    """
    beta, stiffness = model.beta, model.phi if model.xi == 2 else 0.0
    diminishing = beta * model.alpha * (1 - model.alpha) * model.A
    waves = np.cos(np.pi * np.arange(1, T + 1) / (T + 1))
    tolerance = model.steady_state().c / model.gamma
    half = waves * (beta**-0.5 + tolerance * stiffness * beta**0.5)
    own = 1 / beta + tolerance * (diminishing + stiffness * (1 + beta))
    together = 1 / abs(half - np.sqrt(half**2 - own + 0j)).min()
    apart = 2 * beta**0.5 * stiffness * waves[0] / (diminishing + stiffness * (1 + beta))
    return float(max(together, apart) if model.countries > 1 else together)
