import numpy as np
import pytest
from scipy.optimize import least_squares

import dpteach as dp
from tests.marks import rough
from tests.simulation.oracle import accurate_consumption

solve = dp.solve_simulation
SHOCKS = dp.AR1(0.95, 0.01)


def paper(sigma):
    return dp.TwoSector(sigma=sigma).one_sector()


def errors_in_c(result):
    return abs(result.c / accurate_consumption(result.model)(result.k, result.theta) - 1)


@pytest.mark.parametrize("sigma", [0.005, 0.05])
def test_the_closed_form_is_recovered(sigma):
    alpha, beta, rho = 0.33, 0.95, 0.95
    model = dp.Growth(alpha=alpha, beta=beta, gamma=1, delta=1, shocks=dp.AR1(rho, sigma))
    result, saving = solve(model, T=1000), alpha * beta
    constant = (np.log(1 - saving) + saving / (1 - saving) * np.log(saving)) / (1 - beta)
    exact = [constant, alpha / (1 - saving), 1 / (1 - saving) / (1 - beta * rho), 0]
    assert result.names == ("1", "ln k", "ln θ", "ln k · ln θ")
    assert abs(result.coefficients - exact).max() < 1e-6
    k, theta = np.linspace(0.1, 0.3, 5)[:, None], np.array([0.8, 1.0, 1.2])
    assert abs(result.next_capital(k, theta) / model.exact_policy(k, theta) - 1).max() < 1e-6
    assert abs(result.consumption(k, theta) / ((1 - saving) * theta * k**alpha) - 1).max() < 1e-6


@pytest.mark.parametrize(
    "settings", [{}, {"degree": 2}, {"degree": 2, "fit": "level"}, {"method": "pea"}]
)
def test_the_closed_form_is_found_from_a_wrong_start(settings):
    model = dp.Growth(beta=0.95, gamma=1, delta=1, shocks=SHOCKS)
    start = 1.1 * solve(model, T=500, **settings).coefficients
    result = solve(model, T=500, start=start, **settings)
    assert result.iterations > 10
    k = np.linspace(0.15, 0.2, 5)
    assert abs(result.next_capital(k, 1.02) / model.exact_policy(k, 1.02) - 1).max() < 1e-6


@pytest.mark.parametrize("fit", ["level", "envelope"])
def test_the_value_function_on_a_chain_is_the_closed_form(fit):
    chain = dp.MarkovChain([0.9, 1.0, 1.2], [[0.6, 0.3, 0.1], [0.2, 0.5, 0.3], [0.4, 0.1, 0.5]])
    model, k = dp.Growth(beta=0.9, gamma=1, delta=1, shocks=chain), np.linspace(0.14, 0.2, 4)
    result = solve(model, T=500, degree=2, fit=fit)
    assert abs(result.value(k, chain.values[:, None]) - model.exact_value(k)).max() < 1e-7


@pytest.mark.parametrize(
    ("sigma", "degree", "euler", "in_c"),
    [
        (0.005, None, 8e-4, 2.6e-3),
        (0.005, 2, 2.5e-6, 1e-5),
        (0.005, 3, 1e-8, 2.5e-8),
        (0.005, 4, 2e-10, 1e-9),
        (0.05, None, 8e-3, 2.6e-2),
        (0.05, 2, 2.5e-4, 1e-3),
        (0.05, 3, 1e-5, 2.5e-5),
        (0.05, 4, 1e-6, 2e-6),
    ],
)
def test_accuracy_rises_with_the_degree(sigma, degree, euler, in_c):
    result = solve.quietly(paper(sigma), degree=degree)
    assert result.converged
    breaks_the_promise = np.quantile(errors_in_c(result), 0.999) > 1e-3
    assert result.caveat == breaks_the_promise == ("off by" in result.message)
    assert result.euler_errors.mean() < euler
    assert errors_in_c(result).mean() < in_c


@rough
def test_the_coefficients_are_a_fixed_point_of_the_regression_as_printed():
    model = paper(0.005)
    result = solve(model, T=2000, tol=1e-10)
    b, ln_k, ln_theta = result.coefficients, np.log(result.k), np.log(result.theta)

    def terms(x, y):
        return np.column_stack([np.ones_like(x), x, y, x * y])

    k_next = result.theta * result.k**0.33 + 0.98 * result.k - result.c
    assert np.allclose(k_next[:-1], result.k[1:], rtol=1e-13)
    assert np.allclose(1 / result.c, 0.95 * (b[1] + b[3] * 0.95 * ln_theta) / k_next, rtol=1e-11)
    w = np.log(result.c) + 0.95 * terms(np.log(k_next), 0.95 * ln_theta) @ b
    assert abs(np.linalg.lstsq(terms(ln_k, ln_theta), w)[0] - b).max() < 1e-7
    assert np.allclose(result.target, w)
    assert np.allclose(result.fitted, result.value(result.k, result.theta))


def test_euler_errors_agree_with_an_independent_calculation():
    model = dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=dp.AR1(0.5, 0.05))
    result = solve.quietly(model, T=5000, degree=1)
    epsilon, weights = np.polynomial.hermite.hermgauss(15)
    k_next = result.next_capital(result.k, result.theta)[:, None]
    theta = result.theta[:, None] ** 0.5 * np.exp(0.05 * np.sqrt(2) * epsilon)
    benefit = result.consumption(k_next, theta) ** -2 * (0.33 * theta * k_next**-0.67 + 0.9)
    errors = abs(1 - (0.95 * benefit @ weights / np.sqrt(np.pi)) ** -0.5 / result.c)
    assert result.euler_errors.mean() == pytest.approx(errors.mean(), rel=0.15)
    assert not np.allclose(result.euler_errors, errors)  # its shocks are fresh


@pytest.mark.parametrize("gamma", [0.3, 1.002, 2, 5, 10])
@rough
def test_any_risk_aversion(gamma):
    model = dp.Growth(beta=0.95, gamma=gamma, delta=0.1, shocks=SHOCKS)
    assert errors_in_c(solve(model, T=1000, degree=5)).mean() < 1e-4


@pytest.mark.parametrize("states", [3, 5, 7])
def test_chains_improve_with_each_degree(states):
    model = dp.Growth(shocks=dp.MarkovChain.rouwenhorst(states, 0.9, 0.02))
    results = [solve.quietly(model, T=2000, degree=degree) for degree in (1, 2, 3, 4)]
    assert all(result.converged and result.rank == result.regressors for result in results)
    errors = np.array([errors_in_c(result).mean() for result in results])
    assert (errors[1:] < errors[:-1] / 10).all()
    assert errors[-1] < 1e-6


@pytest.mark.parametrize("shocks", [None, dp.AR1(0.9, 0)])
@pytest.mark.parametrize("method", ["value", "pea"])
def test_without_shocks_the_whole_domain_is_covered(shocks, method):
    settings = {"beta": 0.95, "gamma": 2, "delta": 0.1}
    model = dp.Growth(shocks=shocks, **settings)
    result, k = solve(model, T=500, degree=5, method=method), np.linspace(*model.domain(), 20)
    exact = accurate_consumption(dp.Growth(**settings))(k, np.ones(20))
    assert abs(result.consumption(k) / exact - 1).max() < 1e-6


@rough
def test_parameterised_expectations_solve_their_nonlinear_regression():
    result = solve(paper(0.05), T=2000, method="pea")
    k, theta = result.k, result.theta
    realised = ((0.33 * theta * k**-0.67 + 0.98) / result.c)[1:]
    X = np.column_stack([np.ones_like(k), np.log(k / k[0]), np.log(theta)])
    best = least_squares(lambda b: np.exp(X[:-1] @ b) - realised, np.zeros(3), gtol=1e-14).x
    assert abs(best - result.coefficients).max() < 1e-6
    assert np.allclose(1 / result.c, 0.95 * np.exp(X @ result.coefficients))
    assert errors_in_c(result).mean() < 1e-2
    with pytest.raises(dp.InputError, match="no value function"):
        result.value(10.0)


def test_tight_bounds_are_reported():
    with pytest.warns(dp.ConvergenceWarning, match="widen bounds"):
        result = solve(paper(0.05), T=2000, degree=3, bounds=(0.9, 1.1))
    assert result.converged and result.caveat
    at_edge = np.isclose(result.k[1:, None], result.box, rtol=1e-11).any(axis=1)
    assert (at_edge == result.at_bound[:-1]).all()
    assert result.bound_share > 0.1
    assert solve(paper(0.05), T=2000, degree=3).bound_share == 0


def test_circling_is_cured_by_halving_mu_unless_mu_was_given():
    model = dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=SHOCKS)
    cured, fixed = solve.quietly(model, T=1000), solve.quietly(model, T=1000, mu=0.5, max_iter=900)
    assert cured.converged and "mu was lowered" in cured.message
    assert not fixed.converged and "smaller mu" in fixed.message
    assert (fixed.history["mu"] == 0.5).all()


def test_a_basis_that_cannot_be_stable_is_named():
    model = dp.Growth(beta=0.95, gamma=5, delta=0.02, shocks=SHOCKS)
    result = solve.quietly(model, T=1000, max_iter=400)
    assert not result.converged and "responds too weakly" in result.message


@pytest.mark.parametrize("settings", [{}, {"degree": 3}, {"method": "pea"}])
@rough
def test_the_units_of_utility_do_not_matter(settings):
    def custom(scale):
        return dp.CustomGrowth(
            utility="scale * ln(c)",
            resources="theta * k^0.33 + 0.98 * k",
            parameters={"scale": scale},
            beta=0.95,
            shocks=dp.AR1(0.95, 0.005),
        )

    usual = solve(paper(0.005), T=500, **settings)
    for scale in (1e-9, 1e9):
        result = solve(custom(scale), T=500, **settings)
        assert abs(result.iterations - usual.iterations) <= 1
        assert np.allclose(result.c, usual.c, rtol=1e-7)


@pytest.mark.parametrize("method", ["value", "pea"])
def test_subsistence_is_honoured(method):
    common = {"beta": 0.95, "shocks": SHOCKS}
    needy = dp.CustomGrowth(utility="ln(c - 0.5)", resources="theta * k^0.33 + 0.9 * k", **common)
    taxed = dp.CustomGrowth(utility="ln(c)", resources="theta * k^0.33 + 0.9 * k - 0.5", **common)
    first, second = (solve.quietly(m, T=500, degree=3, method=method) for m in (needy, taxed))
    assert first.converged and second.converged
    assert np.allclose(first.c - 0.5, second.c, rtol=1e-6)
    assert first.consumption(1.5) > 0.5
    with pytest.raises(dp.InputError, match="leave its bounds"):
        first.consumption(0.3)
    with pytest.raises(dp.InputError, match="no choice is feasible"):
        first.consumption([3.0, 0.01])
