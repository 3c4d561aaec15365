"""Where a clean answer used to be easy to get wrong: several long runs, thresholds, rare states."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import dpteach as dp
from dpteach.endogenous_grid import benchmark
from dpteach.messages import Cause, causes, remedies
from tests.accuracy import draws, families
from tests.accuracy.oracle import rouwenhorst
from tests.accuracy.other_oracles import Climber, Saver

STAY = np.array([[0.9, 0.1], [0.1, 0.9]])
THRESHOLD = dp.CustomGrowth(utility="ln c", resources="(1 + 0.5 (k > 7)) k^0.33 + 0.9 k", beta=0.95)
FIXED_COST = replace(THRESHOLD, resources="max(k^0.33, 3 k^0.33 - 3.5) + 0.9 k")


def saving(income, P, top, **changes):
    usual = {"utility": "-1/c", "resources": "1.02 k + θ", "beta": 0.95, "least_capital": 0}
    ends = changes.get("least_capital", 0), top
    return dp.CustomGrowth(**usual | changes, shocks=dp.MarkovChain(income, P), capital_range=ends)


def mean(solution, k0=None):
    return solution.stationary(k0).sum(axis=0) @ solution.grid


def test_the_oracle_for_thresholds_against_the_closed_form():
    oracle = Climber(lambda k, z: z * k**0.33, 0.9, 1, np.ones(1), np.eye(1))
    assert oracle.consumption(np.array([0.2])) == pytest.approx(0.703 * 0.2**0.33, rel=2e-4)


def test_the_domain_spans_a_threshold_that_is_no_steady_state():
    rough = dp.solve_grid.quietly(THRESHOLD)
    assert rough.caveat and rough.consumption(3) == pytest.approx(0.5526, rel=0.02)
    fine = dp.solve_grid(THRESHOLD, points=remedies(rough.message)[0].value, search="auto")
    assert fine.consumption(3) == pytest.approx(0.5526, rel=3e-3)
    assert mean(fine) == pytest.approx(7, rel=1e-9)


@pytest.mark.parametrize("ends", [None, (1, 5)])
def test_backward_induction_goes_as_far_as_its_plans_do(ends):
    plan = dp.solve_backward(replace(THRESHOLD, capital_range=ends), T=150)
    assert plan.consumption(3) == pytest.approx(0.5526, rel=3e-3)


@pytest.mark.parametrize(("model", "right"), [(THRESHOLD, 0.5526), (FIXED_COST, 0.7430)])
def test_a_range_that_hides_a_better_place_gets_a_caveat_that_cures(model, right):
    grid = np.linspace(1, 5, 500)
    for hidden in (
        dp.solve_grid.quietly(replace(model, capital_range=(1, 5))),
        dp.solve_grid.quietly(model, grid=grid),
        dp.solve_backward.quietly(model, T=150, grid=np.linspace(0, 5, 2000)),
    ):
        assert hidden.consumption(3) > 1.1 and "better place to go lies above" in hidden.message
        wider = np.linspace(1, remedies(hidden.message)[0].value[1], 20_000)
        cured = dp.solve_grid.quietly(model, grid=wider, search="auto")
        assert cured.consumption(3) == pytest.approx(right, rel=0.01)


def test_a_better_place_may_lie_below_the_range():
    subsidy = replace(THRESHOLD, resources="k^0.33 + 0.9 k + 0.4 (k < 1)", capital_range=(2, 5))
    assert "better place to go lies below" in dp.solve_grid.quietly(subsidy).message
    assert dp.solve_grid.quietly(replace(subsidy, capital_range=None)).domain[0] < 1


def test_a_distant_threshold_that_is_not_worth_the_journey_is_no_fault():
    far = replace(THRESHOLD, resources="(1 + 0.01 (k > 20)) k^0.33 + 0.9 k", capital_range=(2, 5))
    plain = dp.Growth(beta=0.95, gamma=1, delta=0.1)
    expected = dp.solve_reference(plain).consumption(3)
    assert dp.solve_grid(far, points=2000).consumption(3) == pytest.approx(expected, rel=3e-3)


def test_the_poor_basin_is_checked_too():
    theta, P = rouwenhorst(3, 0.8, 0.02)
    resources = "θ (1 + 4 (k > 3.06)) k^0.33 + 0.7 k"
    model = dp.CustomGrowth(
        utility="-1/c", resources=resources, beta=0.9, shocks=dp.MarkovChain(theta, P)
    )
    oracle = Climber(lambda k, z: z * (1 + 4 * (k > 3.06)) * k**0.33 + 0.7 * k, 0.9, 2, theta, P)
    rough = dp.solve_grid.quietly(model)
    assert causes(rough.message) == {Cause.INACCURATE}
    assert rough.accuracy().policy_error == pytest.approx(oracle.error(rough), rel=0.4)
    points = remedies(rough.message)[0].value
    assert oracle.error(dp.solve_grid(model, points=points, search="auto")) < 0.01


def test_each_closed_class_of_the_chain_is_checked():
    income, P = np.array([0.1, 0.3, 1, 3]), np.kron(np.eye(2), STAY)
    rough = dp.solve_grid.quietly(saving(income, P, 40), points=2000)
    error = Saver(1.02, 0.95, 2, income, P).error(rough)
    assert rough.caveat and 0.05 < error == pytest.approx(rough.accuracy().policy_error, rel=0.2)


@pytest.mark.parametrize("solve", [dp.solve_endogenous_grid, dp.solve_grid])
def test_mean_wealth_that_a_range_cuts_off_is_reported(solve):
    model = saving([0.5, 1.5, 1000], [[0.9, 0.1, 0], [0.1, 0.9 - 1e-5, 1e-5], [0, 0.2, 0.8]], 50)
    with pytest.warns(dp.ConvergenceWarning, match=r"about 4\.5\d, where this range gives 3\.1\d"):
        cut = solve(model)
    wide = replace(model, capital_range=remedies(cut.message)[0].value)
    assert mean(dp.solve_endogenous_grid(wide)) == pytest.approx(4.564, rel=5e-3)


def test_a_patient_saver_is_not_told_to_add_points_in_vain():
    income, P, R = np.array([0.8, 1.2]), np.full((2, 2), 0.5), 1.04
    model = saving(income, P, 50, resources="1.04 k + θ", beta=0.999 / R)
    solution = dp.solve_grid(model, search="auto")
    error = Saver(R, 0.999 / R, 2, income, P).error(solution)
    assert solution.accuracy().policy_error == pytest.approx(error, rel=0.3) and error < 2e-3


@pytest.mark.parametrize("points", [None, 2500])
def test_savers_who_stop_at_a_kink_and_a_reference_that_is_not_the_solution(points):
    kinked = {"resources": "θ + min(1.02 k, 1.2 k)", "beta": 0.96, "least_capital": -1}
    model = saving([0.5, 1.5], STAY, 30, **kinked)
    solution = dp.solve_endogenous_grid(model, points=points)
    assert solution.consumption(-0.013, shock=0) == pytest.approx(0.4844, rel=1e-5)
    assert 1e-6 < solution.accuracy().policy_error < 1e-3
    assert len(benchmark.on_a_fine_grid(model, solution.rule).grid) > 2 * len(solution.grid)


def test_collocation_is_not_measured_against_itself():
    model = dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=dp.AR1(0.9, 0.02))
    assert 0 < dp.solve_reference(model, tol=1e-9).accuracy().policy_error < 1e-7


def test_an_interrupt_during_the_check_is_forgotten(monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    model, twin = (saving([0.5, 1.5], STAY, 20) for _ in range(2))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(benchmark, "_wide_enough", interrupt)
        dp.solve_grid(model, search="auto")
    again, untouched = (dp.solve_grid(each, search="auto") for each in (model, twin))
    assert again.accuracy() == untouched.accuracy()


def test_epstein_zin_promises_one_percent():
    model = dp.EpsteinZin(beta=0.99, psi=1.5, alpha=0.31, A=0.23, delta=0.1)
    with pytest.warns(dp.ConvergenceWarning, match=r"c is 3\.6% from the closed form"):
        rough = dp.solve_epstein_zin(model, states=5)
    fine = dp.solve_epstein_zin(model, states=5, points=remedies(rough.message)[0].value)
    assert fine.consumption / fine.wealth == pytest.approx(0.003291, rel=0.01)


def test_epstein_zin_on_a_narrow_ridge():
    model = dp.EpsteinZin(beta=0.98, psi=0.1, alpha=0.35, A=0.2, delta=0.1)
    result = dp.solve_epstein_zin(model, states=3, points=20_000)
    assert "narrow ridge" in result.message and result.omega == pytest.approx(0.35, abs=1e-4)
    assert result.consumption / result.wealth == pytest.approx(0.0061996, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 10])
def test_a_sample_of_the_other_random_models(seed):
    with warnings.catch_warnings(action="error"):
        for name, outcome in draws.other_outcomes(seed).items():
            assert not (outcome.clean and outcome.error > outcome.promise), (name, outcome)


def test_states_on_the_wrong_side_of_a_jump_are_counted_closely():
    model, oracle = families.climber(152)
    solution = dp.solve_grid.quietly(model, search="auto")
    error = oracle.error(solution)
    assert error > 0.01 and solution.caveat
    assert solution.accuracy().policy_error == pytest.approx(error, rel=0.1)
