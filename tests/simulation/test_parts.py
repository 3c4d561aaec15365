from math import comb

import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss

import dpteach as dp
from dpteach.simulation.basis import Terms
from dpteach.simulation.one_sector import OneSector
from dpteach.simulation.regression import least_squares
from dpteach.simulation.two_sectors import TwoSectors


@pytest.mark.parametrize("terms", [1, 4, 15, 90])
def test_least_squares_agrees_with_numpy(terms):
    rng = np.random.default_rng(terms)
    X, y = rng.normal(1, 1, (terms, 1300)), rng.normal(size=1300)
    units = 10.0 ** rng.uniform(-8, 8, terms)
    estimate = least_squares(X * units[:, None], y)
    assert np.allclose(estimate.step * units, np.linalg.lstsq(X.T, y)[0], atol=1e-10)
    assert estimate.rank == terms
    assert estimate.condition == pytest.approx(np.linalg.cond(X.T / np.linalg.norm(X, axis=1)))


def test_collinear_regressors_still_give_the_best_fit():
    rng = np.random.default_rng(0)
    x, z, y = rng.normal(size=(3, 200))
    X = np.array([x, z, x, x - 2 * z, 0 * x])
    estimate = least_squares(X, y)
    assert estimate.rank == 2 and estimate.condition > 1e6
    assert np.allclose(estimate.step @ X, np.linalg.lstsq(X[:2].T, y)[0] @ X[:2])
    assert estimate.step[0] == estimate.step[2] and estimate.step[4] == 0


def test_normal_moments_agree_with_quadrature():
    y, (epsilon, weights) = np.array([[-0.4, 0.0, 0.3]]), hermegauss(6)
    tomorrow = 0.9 * y[0, :, None] + 0.2 * epsilon
    expected = [tomorrow**n @ weights / weights.sum() for n in range(6)]
    economy = OneSector(dp.Growth(shocks=dp.AR1(0.9, 0.2)), (0.2, 5), 5)
    assert np.allclose(economy.expected_powers(np.exp(y))[0], expected)


def test_the_25_nodes_agree_with_the_closed_form_moments():
    economy = TwoSectors(dp.TwoSector(sigma=0.2), (0.2, 5), 4)
    theta = np.random.default_rng(0).lognormal(0, 0.3, (4, 6))
    nodes, weights = economy.model.process.tomorrow(theta.T)
    summed = sum(weights[:, q] * economy.shock_parts(nodes[:, q].T) for q in range(25))
    assert np.allclose(summed, economy.expected_shock_parts(theta), rtol=0, atol=1e-14)


@pytest.mark.parametrize("degree", [None, 2, 3, 4])
def test_terms_and_their_derivatives(degree):
    basis, rng = Terms("ab", "wxyz", degree, np.inf), np.random.default_rng(1)
    assert len(set(basis.names)) == len(basis) == (comb(6 + degree, 6) if degree else 15)
    b, z = rng.normal(size=len(basis)), rng.normal(size=(6, 5))

    def directly(z):
        return b @ np.prod(z ** np.array(basis.terms)[..., None], axis=1)

    shocks = basis.shock_parts(basis.powers(z[2:]))
    assert np.allclose(basis.evaluate(basis.in_capital(b, shocks), z[:2]), directly(z))
    X = basis.regressors(basis.capital_parts(z[:2]), shocks)
    for stock, D in enumerate(basis.derivatives):
        nudged = z + 1e-20j * np.eye(6)[stock][:, None]
        assert np.allclose(D @ b @ X, directly(nudged).imag / 1e-20)
