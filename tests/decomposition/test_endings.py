"""Where a path ends: at the steady state of the θ that lasts, or at a given capital."""

from dataclasses import replace

import numpy as np
import pytest

import dpteach as dp

MODEL = dp.Growth(alpha=1 / 3, beta=0.98, gamma=2, delta=0.05)
OLD, DATES = MODEL.steady_state().k, np.arange(101)
TYPED = dp.CustomGrowth(utility="-1/c", resources="θ k^(1/3) + 0.95 k", beta=0.98)


@pytest.mark.parametrize("model", [MODEL, TYPED, replace(MODEL, shocks=dp.AR1(0.9, 0.01))])
@pytest.mark.parametrize(
    "theta", [1.05 + 0 * DATES, np.where(DATES < 20, 1, 1.05), 1.05 - 0.05 * 0.8**DATES]
)
def test_a_lasting_change_leads_to_the_new_steady_state(model, theta):
    path = dp.solve_path(model, k0=OLD, theta=theta)
    assert path.k[-1] == pytest.approx(11.083, abs=1e-3) and "k = 11.083" in path.message
    assert (np.diff(path.k[25:]) > 0).all()
    (level,) = {trace.y[0] for trace in path.plot().data if trace.name == "steady state"} - {
        path.model.rest(theta[-1]).c
    }
    assert level == pytest.approx(11.083, abs=1e-3)


@pytest.mark.parametrize(
    "theta",
    [
        1 + 0.05 * 0.97**DATES,
        np.where(DATES < 20, 1.05, 1),
        np.where(DATES < 98, 1, 1.05),
        np.where(DATES // 15 % 2, 1, 1.05),
    ],
)
def test_a_passing_shock_leads_back_to_the_old_one(theta):
    assert dp.solve_path(MODEL, k0=OLD, theta=theta).k[-1] == OLD


def test_a_drawn_scenario_is_solved_alike_by_both_solvers():
    model = replace(MODEL, shocks=dp.MarkovChain([0.95, 1.06], [[0.99, 0.01], [0.01, 0.99]]))
    sample = dp.solve_scenarios(model, k0=OLD, scenarios=6)
    for theta, c in zip(sample.theta, sample.c, strict=True):
        assert dp.solve_path(model, k0=OLD, theta=theta).c == pytest.approx(c, rel=1e-9)


def test_each_country_ends_at_its_own_steady_state():
    world = dp.International()
    theta = np.c_[1 + 0.05 * 0.9 ** np.arange(601), np.full(601, 1.05)]
    k = dp.solve_path(world, T=600, theta=theta).k
    returns = world.beta * (world.alpha * world.A * theta[-1] * k[550] ** (world.alpha - 1) + 0.975)
    assert returns == pytest.approx(1, abs=1e-7) and k[-1] == pytest.approx(k[550], rel=1e-4)
    assert dp.solve_path(world, terminal=[1.1, 0.9]).k[-1].tolist() == [1.1, 0.9]


@pytest.mark.parametrize("method", ["sequential", "parallel", "newton"])
@pytest.mark.parametrize("beta", [0.9, 1.0])
def test_eating_everything_in_the_end_against_the_closed_form(method, beta):
    path = dp.solve_path(dp.Growth(beta=beta, gamma=1), T=12, k0=0.1, terminal=0, method=method)
    ab, left = 0.33 * beta, 12 - np.arange(13)
    saved = ab * (1 - ab**left) / (1 - ab ** (left + 1))
    assert path.k[1:] == pytest.approx(saved * path.k[:-1] ** 0.33, abs=1e-10)


def test_a_given_end_serves_scenarios_and_must_be_within_reach():
    sample = dp.solve_scenarios(replace(MODEL, shocks=dp.AR1()), k0=OLD, scenarios=3, terminal=5.0)
    assert (sample.k[:, -1] == 5).all()
    with pytest.warns(dp.ConvergenceWarning, match=r"at most 14\.62 can be saved"):
        dp.solve_path(MODEL, T=5, k0=5, terminal=100)
    with pytest.raises(dp.InputError, match="terminal = -1"):
        dp.solve_path(MODEL, terminal=-1)
