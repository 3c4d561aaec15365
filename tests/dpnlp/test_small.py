"""Cases small enough to run with NUMBA_DISABLE_JIT=1."""

import numpy as np
import pytest
from numpy.polynomial import Chebyshev

import dpteach as dp
from dpteach.numerics import chebyshev
from tests.marks import rough


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_complete_polynomials_match_numpy(derivative: int) -> None:
    basis = chebyshev.Basis(0.3, 2.0, 6, 2)
    x = np.random.default_rng(0).uniform(0.3, 2.0, (5, 2))
    T = [Chebyshev.basis(j, (0.3, 2.0)) for j in range(7)]
    expected = [T[i](x[:, 0]) * T[j].deriv(derivative)(x[:, 1]) for i, j in basis.orders]
    assert len(expected) == 28
    np.testing.assert_allclose(basis.matrix(x, derivative, 1).T, expected, atol=1e-11)


def test_expanded_nodes_are_the_standard_nodes_of_a_wider_interval() -> None:
    expanded = chebyshev.nodes(0.3, 2.0, 7, expanded=True)
    np.testing.assert_allclose(expanded[[0, -1]], [0.3, 2.0])
    np.testing.assert_allclose(expanded, Chebyshev.basis(7, chebyshev.widened(0.3, 2, 7)).roots())
    np.testing.assert_allclose(chebyshev.nodes(0.3, 2, 7), Chebyshev.basis(7, (0.3, 2)).roots())


def test_closed_form() -> None:
    model = dp.Growth(beta=0.8, gamma=1.0)
    k = np.linspace(*model.domain(), 5)
    for result in (dp.solve_dpnlp(model, degree=9), dp.solve_reference(model)):
        np.testing.assert_allclose(result.next_capital(k), model.exact_policy(k), rtol=1e-5)
        np.testing.assert_allclose(result.value(k), model.exact_value(k)[0], rtol=1e-6)


def test_labor_with_shocks() -> None:
    chain = dp.MarkovChain(np.array([0.98, 1.02]), np.array([[0.8, 0.2], [0.3, 0.7]]))
    model = dp.LaborGrowth(gamma=1.0, shocks=chain)
    result = dp.solve_dpnlp(model, degree=10, shape_nodes=10, tol=1e-3)
    assert max(result.errors(dp.solve_reference(model))) < 1e-3


@rough
def test_two_countries_rest_at_the_steady_state() -> None:
    model = dp.TwoCountry(beta=0.8)
    result = dp.solve_dpnlp(model, degree=4, shape_nodes=3, tol=0.05)
    np.testing.assert_allclose(result.consumption([1, 1]), model.A, rtol=5e-3)
    np.testing.assert_allclose(result.labor([1, 1]), 1, rtol=5e-3)
