import pickle
import tracemalloc

import numpy as np
import pytest

import dpteach as dp
from dpteach.papers.gridsearch import AS_PUBLISHED, FASTEST, benchmark
from tests.gridsearch.dense import action_values, exact_solution
from tests.marks import rough

SEARCHES = ["brute", "bracketing", "rapid", "monotone"]


@pytest.mark.parametrize("search", SEARCHES)
def test_the_closed_form(search):
    model = dp.Growth(beta=0.95, gamma=1, shocks=dp.MarkovChain.rouwenhorst(3, 0.8, 0.03))
    result = dp.solve_grid(model, points=300, search=search, howard=10)
    exact = 0.33 * 0.95 * result.theta[:, None] * result.grid**0.33
    assert abs(result.policy - exact).max() < result.grid[1] - result.grid[0]
    assert abs(result.value - model.exact_value(result.grid)).max() < 1e-4


@pytest.mark.parametrize(("rescale", "value"), [(False, 0.1465491437), (True, 0.1465391437)])
def test_the_aruoba_fernandez_villaverde_benchmark(rescale, value):
    model, grid = benchmark(rescale)
    result = dp.solve_grid(model, grid=grid, **AS_PUBLISHED)
    assert result.iterations == 257
    assert result.policy[2, 999] == pytest.approx(value, abs=1e-9)
    assert abs(dp.solve_grid(model, grid=grid, **FASTEST).policy - result.policy).max() < 1.001e-5


def test_random_models_agree_with_dense_policy_iteration_within_the_error_bound():
    rng = np.random.default_rng(0)
    for _ in range(120):
        model = dp.Growth(
            alpha=rng.uniform(0.2, 0.5), beta=rng.uniform(0.5, 0.99), delta=rng.uniform(0.1, 1),
            gamma=rng.choice([0.3, 1, 2, 5, 8]), irreversible=rng.random() < 0.3,
            shocks=dp.MarkovChain.rouwenhorst(rng.integers(1, 4), rng.uniform(0, 0.9), 0.03),
        )  # fmt: skip
        result = dp.solve_grid.quietly(
            model, points=rng.integers(2, 90), search=str(rng.choice(SEARCHES)),
            howard=rng.choice([0, 5, 100]), start=str(rng.choice(["zero", "stay"])),
        )  # fmt: skip
        exact = exact_solution(model, result.grid)
        assert result.converged
        assert abs(result.value - exact).max() <= result.error_bound + 1e-12 * abs(exact).max()


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(
    ("beta", "gamma", "howard"), [(0.999, 1, 0), (0.999, 2, 50), (0.95, 5, 50), (0.95, 5, 500)]
)
@rough
def test_patience_and_curvature(search, beta, gamma, howard):
    model = dp.Growth(beta=beta, gamma=gamma, delta=0.1)
    result = dp.solve_grid(model, grid=np.linspace(0.05, 9, 60), search=search, howard=howard)
    assert result.value == pytest.approx(
        exact_solution(model, result.grid), abs=2 * result.error_bound
    )


def test_the_bellman_operator_is_exact_for_any_value_function():
    rng, model = np.random.default_rng(1), dp.Growth(gamma=2, shocks=dp.MarkovChain.rouwenhorst(2))
    grid = np.sort(rng.uniform(0.05, 0.9, 80))
    for scale in (1e-3, 1, 100):
        V = np.log(grid) + scale * rng.normal(size=(2, 80))
        options, step = action_values(model, grid, V), dp.bellman_operator(model, grid, V)
        assert step.value == pytest.approx(options.max(axis=2), rel=1e-12)
        assert np.array_equal(step.policy, grid[options.argmax(axis=2)])


@pytest.mark.parametrize("search", SEARCHES[1:])
@rough
def test_a_poverty_trap_is_solved_though_the_search_alone_would_miss(search):
    from dpteach_widgets.parts.examples import EXAMPLES

    model = dp.CustomGrowth(**EXAMPLES["Poverty trap"])
    ours, brute = (dp.solve_grid(model, points=200, search=s) for s in (search, "brute"))
    assert np.array_equal(ours.policy, brute.policy)


@pytest.mark.parametrize("gamma", [1 - 1e-13, 1 + 1e-9])
def test_policies_are_continuous_through_log_utility(gamma):
    near, at = (
        dp.solve_grid(dp.Growth(beta=0.9, gamma=g), points=2000, howard=20) for g in (gamma, 1)
    )
    assert np.array_equal(near.policy, at.policy)


@pytest.mark.parametrize(
    ("grid", "cause"),
    [(np.linspace(0, 1, 9), "above zero"), ([2, 3], "enough to eat"), ([0.2, 0.1], "increasing")],
)
def test_a_bad_grid_is_refused(grid, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.solve_grid(dp.Growth(), grid=grid)


def test_a_narrow_grid_and_an_early_stop_are_reported():
    with pytest.warns(dp.ConvergenceWarning, match="upper edge"):
        assert dp.solve_grid(dp.Growth(), grid=np.linspace(0.05, 0.15, 30)).caveat
    needed = dp.solve_grid(dp.Growth(beta=0.8)).iterations
    assert dp.solve_grid(dp.Growth(beta=0.8), max_iter=needed).converged
    with pytest.warns(dp.ConvergenceWarning, match="max_iter"):
        dp.solve_grid(dp.Growth(beta=0.8), max_iter=needed - 1)


def test_passing_shocks_stay_inside_the_default_grid():
    model = dp.Growth(
        beta=0.95, gamma=2, delta=0.03, shocks=dp.MarkovChain.rouwenhorst(5, 0.9, 0.08)
    )
    assert not dp.solve_grid(model, points=4000, search="monotone", howard=30).caveat


@rough
def test_memory_is_linear_in_the_grid():
    dp.solve_grid(dp.Growth(), points=9, howard=30)
    tracemalloc.start()
    dp.solve_grid.quietly(dp.Growth(), points=3000, search="brute", max_iter=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000 * 8 * 40


def test_a_result_can_be_pickled():
    result = dp.solve_grid(dp.Growth(), howard=20)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).objective(9), result.objective(9))
