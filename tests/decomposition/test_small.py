"""Small enough to run with numba's JIT off."""

import pytest

import dpteach as dp
from tests.decomposition.conditions import growth_residual, world_residual


@pytest.mark.parametrize("method", ["sequential", "parallel", "newton"])
@pytest.mark.parametrize("epsilon", [None, 1e-2])
def test_growth(method, epsilon):
    model = dp.Growth(shocks=dp.MarkovChain.rouwenhorst(3))
    result = dp.solve_scenarios(
        model,
        T=6,
        scenarios=2,
        method=method,
        epsilon=epsilon,
        terminal="barrier" if epsilon else "fixed",
    )
    assert growth_residual(model, result.c[1], result.k[1], result.theta[1], epsilon) < 1e-9


@pytest.mark.parametrize("method", ["sequential", "parallel", "newton", "krylov"])
@pytest.mark.parametrize("epsilon", [None, 1e-2])
def test_world(method, epsilon):
    model = dp.International()
    result = dp.solve_scenarios(
        model,
        T=4,
        scenarios=1,
        method=method,
        epsilon=epsilon,
        terminal="barrier" if epsilon else "fixed",
    )
    assert world_residual(model, result.c[0], result.k[0], result.theta[0], epsilon) < 1e-9
