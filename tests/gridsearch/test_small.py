"""Small enough to run with numba's JIT off."""

import pytest

import dpteach as dp
from tests.gridsearch.dense import exact_solution
from tests.marks import rough


@pytest.mark.parametrize("search", ["brute", "bracketing", "rapid", "monotone"])
@rough
def test_growth(search):
    model = dp.Growth(beta=0.8, shocks=dp.MarkovChain.rouwenhorst(2))
    result = dp.solve_grid(model, points=15, search=search, howard=5)
    assert result.value == pytest.approx(exact_solution(model, result.grid), abs=1e-6)


def test_life_cycle():
    result = dp.solve_life_cycle.quietly(dp.LifeCycle(), points=65, search="monotone")
    assert result.converged and result.capital == pytest.approx(1.875, rel=0.1)


@pytest.mark.parametrize("search", ["rapid", "radial"])
def test_epstein_zin(search):
    assert (
        dp.solve_epstein_zin.quietly(dp.EpsteinZin(), points=257, states=2, search=search).error
        < 1 / 256
    )
