"""What the constraints do, how failures are reported, and the checks on input."""

import pickle
from typing import Any

import numpy as np
import pytest
from scipy.optimize import linprog

import dpteach as dp
from dpteach.dpnlp import highs
from dpteach.papers.dpnlp import CASES, SHOCKS

solve = dp.solve_dpnlp.quietly
CURVED = dp.LaborGrowth(beta=0.9, gamma=8.0, eta=5.0)
FRAGILE = dp.LaborGrowth(beta=0.99, gamma=8.0, eta=0.2)
K = np.linspace(0.3, 2.0, 171)


@pytest.mark.parametrize(
    ("beta", "degree", "without", "with_shape"),
    [(0.9, 2, 0.26, 0.074), (0.99, 2, 4.9, 0.25), (0.9, 3, 0.115, 0.167), (0.9, 7, 0.013, 0.0028)],
)
def test_teaching_cases(beta: float, degree: int, without: float, with_shape: float) -> None:
    model = dp.LaborGrowth(beta=beta, gamma=8.0, eta=5.0)
    for shape, error in ((False, without), (True, with_shape)):
        result = solve(model, degree=degree, nodes=19, shape=shape)
        y = result.shape_nodes
        worst = max(-result.value(y, derivative=1).min(), result.value(y, derivative=2).max())
        assert (worst < 1e-8) == shape
        assert result.outcome == "degree too low"
        assert result.errors(dp.solve_reference(model))[0] == pytest.approx(error, rel=0.03)


def test_the_two_switches_are_separate() -> None:
    assert solve(CURVED, degree=2, nodes=19, monotone=False).value(2.0, derivative=1) < 0
    assert solve(CURVED, degree=2, nodes=19, concave=False).monotone_binding.any()
    assert solve(CURVED, degree=7, nodes=19, concave=False).value(2.0, derivative=2) > 3
    assert solve(CURVED, degree=7, nodes=19, shape=False, concave=True).concave_binding.any()


@pytest.mark.parametrize("degree", [2, 7])
def test_multipliers_satisfy_the_first_order_conditions(degree: int) -> None:
    result = solve(CURVED, degree=degree, nodes=19)
    k, y, terms = result.nodes[:, None], result.shape_nodes[:, None], result.basis.matrix
    balance = (
        result.bellman_multipliers @ (terms(k) - CURVED.beta * terms(result.next_capital(k)))
        - result.monotone_multipliers @ terms(y, 1)
        + result.concave_multipliers @ terms(y, 2)
    )
    np.testing.assert_allclose(balance[0], terms(k).sum(axis=0), atol=1e-4)
    assert result.bellman_binding.sum() == degree  # and one shape constraint


def test_unbounded_programme() -> None:
    with pytest.warns(dp.ConvergenceWarning, match="unbounded"):
        result = dp.solve_dpnlp(FRAGILE, nodes=18, shape=False)
    assert (result.converged, result.outcome) == (False, "unbounded")
    assert np.isfinite([result.value(K), result.consumption(K), result.labor(K)]).all()


def test_eighteen_nodes_are_unlucky_and_reported() -> None:
    wrong = 0
    for model, _ in CASES[1]:
        result = solve(model, nodes=18, continuation=True)
        right = result.errors(dp.solve_reference(model)).consumption < 1e-5
        assert result.outcome == ("solved" if right else "spurious optimum")
        assert result.concave_binding.any() != right
        wrong += not right
    assert wrong == 16


def test_the_iteration_limit_and_the_edge_are_reported() -> None:
    stopped = solve(CURVED, max_iter=2)
    assert not stopped.converged
    assert "Raise max_iter" in stopped.message
    with pytest.warns(dp.ConvergenceWarning, match="Widen the domain"):
        assert dp.solve_dpnlp(dp.Growth(), domain=(0.5, 0.9)).caveat


def test_a_failure_of_the_linear_solver_is_reported(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(highs.OPTIONS, "simplex_iteration_limit", 1)
    result = solve(CURVED)
    assert (result.converged, result.outcome) == (False, "stopped")
    assert np.isfinite(result.consumption(K)).all()


def test_the_default_degree_rises_when_it_must() -> None:
    model = dp.TwoCountry(beta=0.9, gamma=10.0, eta=8.0)
    assert solve(model, degree=10).outcome == "degree too low"
    assert dp.solve_dpnlp(model).degree == 14


def test_steps() -> None:
    steps = list(dp.solve_dpnlp.steps(CURVED))
    assert [step.iterations for step in steps] == list(range(1, len(steps) + 1))
    assert [step.converged for step in steps] == [False] * (len(steps) - 1) + [True]
    assert (np.diff(steps[-1].history["objective"]) > -1e-8).all()
    np.testing.assert_array_equal(steps[-1].coefficients, solve(CURVED).coefficients)
    by_degree = dp.solve_dpnlp.steps(CURVED, nodes=19, continuation=True)
    assert [step.degree for step in by_degree] == list(range(2, 19))


def test_lazy_rows_and_a_small_box_do_not_change_the_optimum() -> None:
    rng = np.random.default_rng(0)
    series = highs.Series(np.arange(3), box=0.01)
    for columns in (4, 4, 6, 9):
        G, h, c = rng.normal(size=(80, columns)), rng.uniform(1, 2, 80), rng.normal(size=columns)
        ours, theirs = series.maximise(G, h, c), linprog(-c, G, h, bounds=(None, None))
        assert ours is not None
        assert ours.bounded
        np.testing.assert_allclose(ours.x, theirs.x, atol=1e-8)
        np.testing.assert_allclose(ours.multipliers, -theirs.ineqlin.marginals, atol=1e-8)


def test_a_series_finds_each_optimum_as_rows_move_and_columns_grow() -> None:
    rng = np.random.default_rng(0)
    for first in (1, 10, 80):
        series, rows = highs.Series(np.arange(first), 1.0), rng.normal(size=(80, 12))
        for columns in (4, 4, 5, 9, 9, 12):
            rows += rng.choice([1e-3, 0.3]) * rng.normal(size=rows.shape)
            G, c = rows[:, :columns].copy(), rng.normal(size=columns)
            h = G @ rng.normal(size=columns) + rng.uniform(1, 2, 80)  # so x = 0 is not feasible
            ours, theirs = series.maximise(G, h, c), linprog(-c, G, h, bounds=(None, None))
            assert ours is not None
            np.testing.assert_allclose(ours.x, theirs.x, atol=1e-8)
            np.testing.assert_allclose(ours.multipliers, -theirs.ineqlin.marginals, atol=1e-8)


def test_shapes_of_arrays() -> None:
    one, two = solve(dp.LaborGrowth(shocks=SHOCKS)), solve(dp.TwoCountry())
    for result in (one, dp.solve_reference(one.model)):
        assert result.consumption(1.0, 0).shape == ()
        assert result.labor([], 0).shape == result.value([], 0).shape == (0,)
        assert result.value(np.ones((3, 2)), 2).shape == (3, 2)
        mixed = result.consumption([1, 1], [0, 2])
        np.testing.assert_allclose(mixed, [result.consumption(1, 0), result.consumption(1, 2)])
    assert one.concave_multipliers.shape == (3, 100)
    k = np.full((4, 3, 2), 0.8)
    assert two.value(k).shape == (4, 3)
    assert two.value(k, derivative=2).shape == two.investment(k).shape == k.shape
    assert two.concave_multipliers.shape == (1, *two.shape_nodes.shape)
    exact = dp.solve_reference(two.model)
    for derivative in (1, 2):
        slopes = [result.value([0.7, 1.2], derivative=derivative) for result in (two, exact)]
        np.testing.assert_allclose(slopes[0], slopes[1], rtol=1e-3)


def test_simulation_and_pickling() -> None:
    result = pickle.loads(pickle.dumps(solve(dp.LaborGrowth(shocks=SHOCKS))))
    k, shock = result.simulate(0.5, T=40, seed=1)
    assert set(shock) == {0, 1, 2}
    np.testing.assert_allclose(k[1:], result.next_capital(k[:-1], shock[:-1]))
    assert "binding" in repr(result)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"degree": 0}, "degree = 0"),
        ({"degree": 2.5}, "degree = 2.5"),
        ({"degree": 10, "nodes": 10}, "at least 11"),
        ({"nodes": 10**9}, "nodes ="),
        ({"shape": "yes"}, "shape ="),
        ({"shape_nodes": 1}, "shape_nodes = 1"),
        ({"domain": (2, 1)}, "domain ="),
        ({"domain": (1e-300, 1e300)}, "Narrow the domain"),
        ({"tol": float("nan")}, "tol ="),
        ({"max_iter": 0}, "max_iter = 0"),
    ],
)
def test_bad_settings(arguments: dict[str, Any], complaint: str) -> None:
    with pytest.raises(dp.InputError, match=complaint):
        solve(CURVED, **arguments)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: dp.LaborGrowth(beta=1.0), "beta = 1.0"),
        (lambda: dp.TwoCountry(eta=-1), "eta = -1"),
        (lambda: dp.LaborGrowth(gamma=1e-4, eta=0, shocks=SHOCKS).domain(), "smaller shocks"),
        (lambda: solve(dp.International()), "LaborGrowth"),
        (lambda: solve(dp.Growth(shocks=dp.MarkovChain.rouwenhorst(100))), "limit"),
        (lambda: solve(dp.Growth(), domain=(2, 3)), "cannot both eat"),
        (lambda: solve(CURVED).consumption(2.5), "in the domain"),
        (lambda: solve(CURVED).consumption(1, shock=1), "shock = 1"),
        (lambda: solve(CURVED).value(1, derivative=3), "derivative = 3"),
        (lambda: solve(CURVED).errors(solve(FRAGILE)), "another model"),
        (lambda: solve(CURVED).errors(solve(CURVED, degree=2)), "did not converge"),
        (lambda: dp.solve_reference(dp.TwoCountry()).value([1, 1, 1]), "length 2"),
        (lambda: dp.solve_reference(dp.Growth(delta=0.1, irreversible=True)), "irreversible"),
    ],
)
def test_bad_calls(call: Any, complaint: str) -> None:
    with pytest.raises(dp.InputError, match=complaint):
        call()
