"""Tiny cases, quick enough to run with NUMBA_DISABLE_JIT=1."""

import numpy as np
import pytest

import dpteach as dp
from dpteach.simulation import rule


@pytest.fixture(autouse=True)
def short_check(monkeypatch):
    monkeypatch.setattr(rule, "FRESH_PERIODS", 30)


@pytest.mark.parametrize("shocks", [None, dp.AR1(0.5, 0.02), dp.MarkovChain.rouwenhorst(2, 0.3)])
@pytest.mark.parametrize("settings", [{}, {"degree": 2}, {"method": "pea"}])
def test_the_closed_form(shocks, settings):
    model = dp.Growth(beta=0.6, gamma=1, delta=1, shocks=shocks)
    result = dp.solve_simulation(model, T=30, **settings)
    k, theta = result.k, result.theta
    assert np.allclose(result.next_capital(k, theta), model.exact_policy(k, theta), rtol=1e-6)


def test_bounds_that_bind():
    model = dp.Growth(beta=0.6, gamma=2, shocks=dp.AR1(0.5, 0.1))
    result = dp.solve_simulation.quietly(model, T=30, bounds=(0.99, 1.01), max_iter=3)
    assert result.bound_share > 0 and "widen bounds" in result.message


def test_two_sectors():
    model = dp.TwoSector(beta=0.6, delta=0.5, rho=0.5)
    result = dp.solve_simulation(model, T=60, degree=2, tol=1e-6)
    assert abs(result.elasticities - model.elasticities()).max() < 0.05
    assert dp.solve_simulation.quietly(model, T=60, start="printed", max_iter=3).rank == 10
