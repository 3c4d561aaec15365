"""Finite horizons, against closed forms, the path solver and the infinite horizon."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dpteach as dp
from tests.custom.test_saving import LINEAR, cake, saved_share, saving


@pytest.mark.parametrize(("gamma", "A"), LINEAR)
def test_cake_and_ak_match_their_closed_form_at_every_date(gamma, A):
    T, q, result = 15, saved_share(gamma, A), dp.solve_backward(cake(gamma, A), T=15)
    assert result.value.shape == result.policy.shape == (T + 1, 1, len(result.grid))
    k, rich = result.grid, result.grid >= 2
    for t in range(T + 1):
        share = (1 - q) / (1 - q ** (T + 1 - t))
        c = A * k - result.policy[t, 0]
        assert_allclose(c[rich], share * A * k[rich], 5e-3)
        assert result.at(t).consumption(10) == pytest.approx(c[-1])
        if gamma != 1:
            value = share**-gamma * (A * k[rich]) ** (1 - gamma) / (1 - gamma)
            assert_allclose(result.value[t, 0, rich], value, 1e-4)
    path = result.simulate(10)
    assert path.reward @ 0.9 ** np.arange(T + 1) == pytest.approx(result.value[0, 0, -1])
    assert (result.value[:, 0, 0] == (0 if gamma < 1 else -np.inf)).all()


def test_growth_runs_its_capital_down_as_brock_and_mirman_do():
    model = dp.Growth(beta=0.95, gamma=1, shocks=dp.MarkovChain.rouwenhorst(3, 0.9, 0.05))
    result, s = dp.solve_backward(model, T=6), 0.33 * 0.95
    output = result.theta[:, None] * result.grid**0.33
    for t in range(7):
        rate = s * (1 - s ** (6 - t)) / (1 - s ** (7 - t))
        assert_allclose(result.policy[t], rate * output, atol=np.diff(result.grid).max())


def test_it_agrees_with_the_path_solver_and_respects_irreversibility():
    model = dp.Growth(beta=0.95, gamma=2, delta=0.1)
    path = dp.solve_path(model, T=12, k0=2.0, terminal="barrier", epsilon=1e-9, method="newton")
    assert dp.solve_backward(model, T=12).simulate(2.0).c == pytest.approx(path.c, abs=1e-3)
    stuck = dp.Growth(delta=0.1, beta=0.95, irreversible=True)
    k = dp.solve_backward.quietly(stuck, T=12).simulate(2.0).k
    assert (k[1:] >= 0.9 * k[:-1] - 1e-12).all() and k[-1] == pytest.approx(0.9 * k[-2], abs=1e-3)


def test_the_infinite_horizons_value_is_a_fixed_point():
    for model in (dp.Growth(beta=0.9), saving()):
        forever = dp.solve_grid(model, points=4000, howard=30, tol=1e-10)
        result = dp.solve_backward(model, T=5, grid=forever.grid, terminal=forever.value)
        assert_allclose(result.value[0], forever.value, 0, 1e-9)
        assert (result.policy == forever.policy).all()


def test_a_terminal_value_can_be_a_bequest_or_forbid_debt():
    for bequest in (
        np.log,
        math.log,
        lambda k: math.log(k),
        lambda k, theta: theta * np.log(k),
        "A ln k",
        lambda k, gamma, beta: gamma * beta / 0.9 * np.log(k),
    ):
        result = dp.solve_backward(cake(1), T=2, terminal=bequest)
        assert result.consumption(8) == pytest.approx(8 / sum(0.9**t for t in range(4)), rel=1e-3)
    model = saving(1 / 0.95, limit=-5, shocks=None)
    with pytest.warns(dp.ConvergenceWarning, match="ends in debt, owing 5"):
        assert dp.solve_backward(model, T=9).at(9).next_capital(1) == -5
    solvent = dp.solve_backward(model, T=9, terminal=lambda k: 0 if k >= 0 else -math.inf)
    annuity = 0.05 / (1 - 0.95**10)
    assert solvent.simulate(-2).c == pytest.approx(1 - 2 / 0.95 * annuity, abs=2e-3)
    assert np.isnan(solvent.policy[9, 0, 0]) and solvent.value[9, 0, 0] == -np.inf
    with pytest.raises(dp.InputError, match="every plan is worth −∞"):
        solvent.at(9).consumption(-5)


def test_states_that_cannot_reach_subsistence_have_no_plan():
    model = dp.CustomGrowth(utility="ln(c - 1)", resources="k", beta=0.9, capital_range=(0, 10))
    result = dp.solve_backward(model, T=2)
    assert result.grid[np.isfinite(result.value[0, 0])][[0, -1]] == pytest.approx([3, 10], 1e-3)
    assert result.consumption(8) == pytest.approx(1 + 5 / 2.71, rel=1e-3)


def test_a_constant_in_utility_is_counted_once_for_each_date():
    plain, raised = (
        dp.solve_backward(dp.CustomGrowth(utility=u, beta=0.9), T=3, points=2000)
        for u in ("ln c", "ln c + 1e6")
    )
    assert raised.value[1, 0, 1:] == pytest.approx(plain.value[1, 0, 1:] + 2.71e6, abs=1e-6)


def test_steps_go_from_the_last_date_back_and_stay_as_they_were():
    steps = list(dp.solve_backward.steps(saving(), T=4))
    assert [(step.date, step.converged) for step in steps] == [(t, not t) for t in (4, 3, 2, 1, 0)]
    answer = pickle.loads(pickle.dumps(steps[-1]))
    for step in steps:
        assert np.array_equal(step.value, answer.value[step.date :])
        assert np.array_equal(step.policy, answer.at(step.date).policy)
    assert len(answer.at(4).simulate(1.0).c) == 1 and "dates: 0 to 4" in repr(answer)


def test_a_rough_or_a_narrow_grid_gets_a_caveat():
    rough = dp.solve_backward.quietly(cake(1), T=15, points=301)
    share = 0.1 * 0.9 ** np.arange(16) / (1 - 0.9**16)
    starts = rough.grid[(rough.grid > 2) & (rough.grid < 8)]
    error = max(abs(rough.simulate(k).c / (share * k) - 1).max() for k in starts[::5])
    assert rough.caveat and 0.5 < rough.accuracy().policy_error / error < 3
    assert "the limit is 33,222. Lower T" in dp.solve_backward.quietly(cake(1), T=300).message
    for grid, side in ((np.linspace(1, 10, 9001), "lower"), (np.linspace(0, 10, 9001), "upper")):
        assert f"{side} " in dp.solve_backward.quietly(cake(1, 1.3), T=15, grid=grid).message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"T": -1}, "T = -1"),
        ({"T": 10_000, "points": 1_000_000}, "limit is 10,000,000"),
        ({"T": 2, "terminal": [1, 2]}, "terminal has shape"),
        ({"T": 2, "terminal": math.nan}, "terminal holds nan"),
        ({"T": 2, "terminal": "b ln k"}, "terminal uses b"),
        ({"T": 2, "terminal": lambda k, b: k}, "terminal uses b"),
        ({"T": 2, "terminal": lambda k: {}[k]}, "KeyError"),
        ({"T": 2, "terminal": lambda k: None}, "give a number"),
        ({"T": 2, "terminal": -math.inf}, "No plan lasts"),
        ({"T": 2, "points": 9, "grid": [0, 1]}, "not both"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.solve_backward(cake(1), **options)


def test_a_range_far_too_wide_is_still_right_for_the_poor():
    wide, fitting = (dp.solve_backward(saving(top=top), T=40) for top in (1000, 20))
    k = np.linspace(0, 5, 50)
    assert_allclose(wide.consumption(k, shock=0), fitting.consumption(k, shock=0), 0.01)
    even = np.linspace(0, 1000, 20_001)
    assert dp.solve_backward.quietly(saving(), T=40, grid=even).caveat
