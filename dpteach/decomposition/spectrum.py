"""The spectral radius that decides whether the decomposition converges, and how fast.

Near a solution a parallel sweep multiplies the error by a fixed matrix. If μ = 1/z is one of its
eigenvalues, eliminating the multipliers leaves a quadratic in z with a tridiagonal coefficient,

    (z² − z·coupling + own) dk = 0.

The system is block tridiagonal, so a sequential sweep has the eigenvalues μ² (Young, 1954).
"""

from contextlib import suppress

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.models.international import International

WINDOW, WIDEST = 64, 2000


def along_path(
    model: GrowthModel, theta: np.ndarray, c: np.ndarray, k: np.ndarray, barrier: bool
) -> float:
    """The radius of a parallel sweep, linearised along a solved path.

    Exact up to T = 64, or 256 with the barrier. In a longer path the slowest error lives at an end
    or at the weakest link. The smallest root of the 64 periods there is followed as that stretch
    grows to the whole path, or to 2,000 periods.
    """
    _, lam, risk = model.u(c)
    _, R, curvature = model.F(k[:-1], theta)
    # How much more sharply λ reacts to c in period t than in t − 1, for t = 1, ..., T.
    sharper = model.beta * (lam[1:] / lam[:-1]) * (risk[1:] / risk[:-1]) * (c[:-1] / c[1:])
    reaction = np.ones(len(sharper))
    if barrier:  # in the last period k_{T+1} absorbs part of any change
        reaction[-1] = c[-1] / (c[-1] + risk[-1] * k[-1])
    own = sharper * (reaction * R[1:] ** 2 - curvature[1:] * c[1:] / risk[1:])
    link = (R[1:] * np.sqrt(sharper))[:-1]

    def root(centre: int, width: int, near: complex | None = None) -> complex:
        first = int(np.clip(centre - width // 2, 0, max(len(own) - width, 0)))
        return _smallest_root(own[first : first + width], link[first : first + width - 1], near)

    if len(own) <= WINDOW * (4 if barrier else 1):
        return 1 / max(abs(root(0, len(own))), 1e-150)
    starts = {centre: root(centre, WINDOW) for centre in {0, int(own.argmin()), len(own)}}
    smallest = np.inf
    for centre, z in sorted(starts.items(), key=lambda start: abs(start[1])):
        width = WINDOW
        while abs(z) < 0.9999 * smallest and width < min(len(own), WIDEST):
            before = abs(z)
            width += width // 2
            z = root(centre, width, z)
            if abs(abs(z) - before) <= 1e-6 * before:
                break
        smallest = min(smallest, abs(z))
    return 1 / max(smallest, 1e-150)


def _smallest_root(own: np.ndarray, link: np.ndarray, near: complex | None) -> complex:
    """Among all the roots z; or, given one of a shorter stretch, among those near it."""
    from scipy import sparse
    from scipy.sparse.linalg import ArpackError, eigs

    n = len(own)
    coupling = sparse.diags([link, link], [1, -1], shape=(len(own), len(own)))
    companion = sparse.bmat([[coupling, sparse.diags(-own)], [sparse.identity(n), None]], "csc")
    if near is None:
        return complex(min(np.linalg.eigvals(companion.toarray()), key=abs))
    with suppress(ArpackError, RuntimeError):  # then the shorter stretch's root has to do
        for _ in range(6):
            # Shifted a little, since the matrix would be singular at a root itself.
            shift = {"sigma": near * (1 - 1 / n), "v0": np.ones(2 * n), "tol": 1e-8, "maxiter": 15}
            roots = eigs(companion.astype(complex), 6, return_eigenvectors=False, **shift)
            near, before = complex(min(roots, key=abs)), near
            if abs(near - before) < 1e-7 * abs(near):
                break
    return near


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
