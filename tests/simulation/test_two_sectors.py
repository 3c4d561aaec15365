from itertools import product

import numpy as np
import pytest

import dpteach as dp
from tests.marks import rough

solve = dp.solve_simulation
RIGHT = np.array([1.418, -1.418, 0, 0])


def independent_euler_errors(result, periods):
    """Both equations, by a full Gauss–Hermite product rule, from the public policy alone."""
    model, k, theta = result.model, result.k[periods], result.theta[periods]
    nodes, weights = np.polynomial.hermite.hermgauss(4)
    epsilon = np.sqrt(2) * np.array(list(product(nodes, repeat=4)))
    weight = np.prod(list(product(weights, repeat=4)), axis=1) / np.pi**2
    tomorrow = theta[:, None] ** model.rho * np.exp(model.sigma * epsilon)
    k_next = result.next_capital(k, theta)[:, None]
    gross = model.alpha * tomorrow[..., :2] * k_next ** (model.alpha - 1)
    gross += 1 - model.delta * tomorrow[..., 3:]
    marginal = tomorrow[..., 2] / result.consumption(k_next, tomorrow)
    expected = model.beta * np.einsum("n,tn,tni->ti", weight, marginal, gross)
    return abs(1 - theta[:, 2:3] / expected / result.consumption(k, theta)[:, None]).max(axis=1)


def test_the_steady_state_is_at_rest():
    k, c = dp.TwoSector().steady_state()
    assert 0.95 * (0.33 * k**-0.67 + 0.98) == pytest.approx(1)
    assert c + 2 * k == pytest.approx(2 * k**0.33 + 0.98 * 2 * k)


@pytest.mark.parametrize(("sigma", "limit"), [(0.005, 1e-5), (0.05, 1e-3)])
@rough
def test_degree_three_is_accurate(sigma, limit):
    result = solve(dp.TwoSector(sigma=sigma), degree=3)
    assert result.converged and result.bound_share == 0
    assert result.caveat == result.only_rough == (sigma == 0.05)
    assert result.euler_errors.mean() < limit
    assert abs(result.elasticities - RIGHT).max() < 0.01
    independent = independent_euler_errors(result, slice(None, None, 25)).mean()
    assert independent < limit
    assert independent == pytest.approx(result.euler_errors.mean(), rel=0.5)


@pytest.mark.parametrize("seed", range(1, 6))
@rough
def test_accuracy_with_large_shocks_is_no_luck_of_the_draw(seed):
    result = solve(dp.TwoSector(sigma=0.05), T=2000, degree=3, seed=seed)
    assert result.euler_errors.mean() < 1e-3
    assert abs(result.elasticities - RIGHT).max() < 0.1


@rough
def test_degree_four_is_better_still():
    assert solve(dp.TwoSector(sigma=0.05), T=3000, degree=4).euler_errors.mean() < 5e-5


def test_both_fits_find_the_same_value_function():
    level, slope = (solve(dp.TwoSector(), T=1000, degree=3, fit=f) for f in ("level", "envelope"))
    assert abs(level.value(level.k, level.theta) - slope.value(level.k, level.theta)).max() < 1e-4
    assert np.allclose(level.c, slope.c, rtol=1e-5)


def test_the_budget_and_the_printed_first_order_conditions_hold():
    result = solve.quietly(dp.TwoSector(sigma=0.05), T=500)
    k, theta, c, b = result.k, result.theta, result.c, result.coefficients
    resources = (theta[:, :2] * k**0.33).sum(axis=1) + (1 - 0.02 * theta[:, 3]) * k.sum(axis=1)
    assert np.allclose(c[:-1] + k[1:].sum(axis=1), resources[:-1], rtol=1e-13)
    slopes = b[1:3] + 0.95 * np.log(theta) @ b[7:].reshape(2, 4).T
    assert np.allclose((theta[:, 2] / c)[:-1, None], 0.95 * slopes[:-1] / k[1:], rtol=1e-12)
    assert (result.names[7], result.names[12]) == ("ln k · ln θ₁", "ln h · ln θ₂")


@pytest.mark.parametrize(("sigma", "seed"), list(product([0.005, 0.05], range(3))))
def test_the_printed_start_fails_and_says_why(sigma, seed):
    with pytest.warns(dp.ConvergenceWarning, match="rank 10 of 15, because k = h"):
        result = solve(dp.TwoSector(sigma=sigma), T=1000, seed=seed, start="printed")
    assert result.caveat and "shared out wrongly" in result.message
    assert (result.history["rank"] == 10).all()
    assert (result.k[:, 0] == result.k[:, 1]).all()


@pytest.mark.parametrize("sigma", [0.005, 0.05])
def test_two_wrong_fixed_points_mirror_each_other(sigma):
    model = dp.TwoSector(sigma=sigma)
    first, second = (solve.quietly(model, T=5000, start=s) for s in ("favour k", "favour h"))
    for result in (first, second):
        assert result.converged and result.caveat and result.rank == 15
        assert "shared out wrongly" in result.message
    assert first.elasticities[2] > 1.5
    assert abs(first.elasticities + second.elasticities[[1, 0, 2, 3]]).max() < 0.5


def test_a_wrong_allocation_is_flagged_even_when_euler_errors_are_small():
    result = solve.quietly(dp.TwoSector(sigma=0.0005), T=1000)
    assert result.euler_errors.mean() < 1e-3
    assert result.caveat and "shared out wrongly" in result.message


@pytest.mark.parametrize(
    "settings", [{"rho": 0}, {"rho": -0.6}, {"alpha": 0.5, "rho": 0.8}, {"delta": 0.1, "beta": 0.9}]
)
def test_other_parameters(settings):
    model = dp.TwoSector(sigma=0.01, **settings)
    result = solve(model, T=1000, degree=3)
    assert independent_euler_errors(result, slice(None, None, 20)).mean() < 1e-5
    assert abs(result.elasticities - model.elasticities()).max() < 0.01


def test_tight_bounds_hold_and_are_reported():
    result = solve.quietly(dp.TwoSector(sigma=0.05), T=1000, bounds=(0.8, 1.25))
    assert result.caveat and "widen bounds" in result.message
    assert (result.k.min(), result.k.max()) == result.box


def test_early_iterates_that_are_not_concave_do_not_trap_capital_at_a_bound():
    result = solve.quietly(dp.TwoSector(rho=0.99, sigma=0.05), T=1000, degree=3, seed=1)
    assert result.converged and result.bound_share < 0.01
    assert result.euler_errors.mean() < 1e-2


@pytest.mark.parametrize("sigma", [0.005, 0.05])
def test_the_error_that_euler_errors_imply_is_that_against_a_higher_degree(sigma):
    poor, good = (solve.quietly(dp.TwoSector(sigma=sigma), T=1000, degree=d) for d in (2, 4))
    errors = abs(poor.consumption(good.k, good.theta) / good.c - 1)
    assert 1 < poor.accuracy().policy_error / errors.max() < 5
