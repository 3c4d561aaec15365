"""The stationary distribution, against dense linear algebra."""

import numpy as np
import pytest

import dpteach as dp
from dpteach.numerics import young


def dense(grid, policy, P):
    weights = np.array([np.interp(policy, grid, unit) for unit in np.eye(len(grid))])
    return np.einsum("jsi,st->sitj", weights, P).reshape(policy.size, -1)


@pytest.mark.parametrize("seed", range(12))
def test_any_policy_and_start_with_cycles_and_several_classes(seed):
    rng, grid = np.random.default_rng(seed), np.arange(25.0)
    P = [np.eye(2), np.eye(2)[::-1], np.array([[0.9, 0.1], [1e-4, 1 - 1e-4]])][seed % 3]
    policy = (grid + rng.integers(-2, 3, (2, 25)) + seed % 2 * rng.random((2, 25))).clip(0, 24)
    start = rng.dirichlet(np.ones(50))
    far = np.linalg.matrix_power((np.eye(50) + dense(grid, policy, P)) / 2, 2**26)
    motion = young.LawOfMotion(grid, policy, P)
    limit = motion.limit(start, 1e-13).ravel()
    assert limit == pytest.approx(start @ far, abs=1e-7)
    assert ((motion.closed_classes().ravel() >= 0) == (np.diag(far) > 1e-12)).all()


@pytest.mark.parametrize("incomes", [7, 11, 20, 21])
def test_the_work_is_in_proportion_to_the_states(incomes, monkeypatch):
    """And it comes in short calls, between which Python sees an interrupt."""
    model = dp.CustomGrowth(
        utility="-1/c",
        resources="1.04 k + θ",
        beta=0.95,
        shocks=dp.MarkovChain.rouwenhorst(incomes, 0.9, 0.1),
        least_capital=0,
        capital_range=(0, 60),
    )
    solution, periods, forward = dp.solve_endogenous_grid(model), [], young._forward
    monkeypatch.setattr(young, "_forward", lambda *a: (periods.append(a[-1]), forward(*a)))
    shares = solution.stationary()
    assert sum(periods) < 1000 and max(periods) * incomes**2 * 1000 <= young.WORK_PER_CALL
    assert shares.sum(axis=1) == pytest.approx(model.chain.stationary(), abs=1e-10)
    assert (shares * solution.policy).sum() == pytest.approx((shares * solution.grid).sum(), 1e-6)


def test_who_is_content_anywhere_stays_at_the_start():
    model = dp.CustomGrowth(
        utility="-1/c", resources="k/0.95 + 1", beta=0.95, least_capital=0, capital_range=(0, 20)
    )
    solution = dp.solve_endogenous_grid(model)
    assert solution.stationary(5)[0] @ solution.grid == pytest.approx(5)
