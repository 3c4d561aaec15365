from itertools import product

import numpy as np
import pytest

import dpteach as dp
from tests.marks import rough


def single_peaked(rng, n):
    """With flat stretches anywhere, the peak anywhere, and infeasible points at either end."""
    steps = rng.exponential(size=n) * (rng.random(n) > rng.choice([0, 0.3, 0.9]))
    peak = rng.choice([0, n - 1, rng.integers(n)])
    row = np.cumsum(np.where(np.arange(n) <= peak, steps, -steps))
    if rng.random() < 0.5:
        row[rng.integers(peak, n) + 1 :] = -np.inf
    if rng.random() < 0.3:
        row[: rng.integers(peak + 1)] = -np.inf
    return row


@pytest.mark.parametrize("search", ["brute", "bracketing", "rapid", "monotone"])
@pytest.mark.parametrize("memory", [False, True])
def test_every_search_finds_brute_forces_optimum(search, memory):
    rng = np.random.default_rng(0)
    for n in [*range(2, 40), 64, 65, 100, 257, 1000] * 12:
        row = single_peaked(rng, n)
        trace = dp.trace_search(row, search=search, memory=memory)
        evaluated = [j for past in trace.rounds for j in past.evaluated]
        assert trace.best == row.argmax()
        assert trace.evaluations == np.isfinite(row[evaluated]).sum()
        assert not memory or len(evaluated) == len(set(evaluated))


def test_rapid_search_keeps_bracketings_brackets_and_skips_only_lower_points():
    rng = np.random.default_rng(1)
    for n in rng.integers(5, 3000, 100):
        row = -(abs(np.arange(n) - rng.uniform(0, n)) ** 1.5)
        rapid, plain = (
            dp.trace_search(row, search=s, memory=False) for s in ("rapid", "bracketing")
        )
        for ours, theirs in zip(rapid.rounds, plain.rounds, strict=True):
            assert ours.bracket == theirs.bracket
            assert ours.evaluated + ours.skipped == theirs.evaluated
            assert all(row[j] < row[ours.evaluated[-1]] for j in ours.skipped)


def test_in_a_plane_skipping_never_changes_the_path_of_a_concave_search():
    rng = np.random.default_rng(2)
    for _ in range(60):
        x, y = (
            np.linspace(0, 1, rng.choice([2, 9, 20, 33, 70])) - rng.uniform(-0.2, 1.2) for _ in "xy"
        )
        tilt = rng.uniform(-1.9, 1.9) * (rng.random() < 0.7)
        table = -(x[:, None] ** 2) - y**2 + tilt * x[:, None] * y
        plain = dp.trace_search.quietly(table, search="bracketing", memory=False)
        assert tilt or plain.best == np.unravel_index(table.argmax(), table.shape)
        for search, memory in product(("rapid", "radial"), (False, True)):
            trace = dp.trace_search.quietly(table, search=search, memory=memory)
            points = [point for past in trace.rounds for point in past.evaluated]
            assert [past.bracket for past in trace.rounds] == [
                past.bracket for past in plain.rounds
            ]
            assert trace.best == plain.best and trace.evaluations <= plain.evaluations
            assert not memory or len(points) == len(set(points))


def test_misses_are_reported():
    x = np.linspace(0, 1, 257)
    ridge = -100 * (x - x[:, None] / 4 - 0.3125) ** 2 - (x[:, None] - 0.25) ** 2
    peaks = np.exp(-50 * (x - 0.25) ** 2) + 2 * np.exp(-5000 * (x - 0.875) ** 2)
    for table, optimum in ((ridge, (64, 96)), (peaks, 224)):
        with pytest.warns(dp.ConvergenceWarning, match="brute force finds"):
            assert dp.trace_search(table).optimum == optimum
        assert dp.trace_search(table, search="brute").best == optimum


@pytest.mark.parametrize("search", ["brute", "bracketing", "rapid"])
@pytest.mark.parametrize("memory", [False, True])
@rough
def test_traces_count_what_the_solver_counts(search, memory):
    model, how = dp.Growth(delta=0.2), {"search": search, "memory": memory}
    solved = dp.solve_grid(model, points=77, howard=30)
    once = dp.solve_grid.quietly(model, points=77, start=solved.value, max_iter=1, **how)
    assert once.evaluations == sum(
        dp.trace_search(solved.objective(i), **how).evaluations for i in range(77)
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_large_grid_is_verified_by_halves_as_brute_force_would(seed):
    rng, grid = np.random.default_rng(seed), np.linspace(0.5, 6, 1500)
    model = dp.Growth(gamma=2, delta=0.1, beta=0.9, irreversible=seed % 2 == 1)
    value = np.log(grid) + 0.3 * np.sin(rng.uniform(2, 30) * grid) + 0.01 * rng.random(1500)
    c = (grid**0.33 + 0.9 * grid)[:, None] - grid
    allowed = (c > 0) & (grid >= 0.9 * grid[:, None] * (seed % 2))
    table = np.where(allowed, -1 / np.where(allowed, c, 1) + 0.9 * value, -np.inf)
    step = dp.bellman_operator(model, grid, value)
    assert np.array_equal(step.policy[0], grid[table.argmax(axis=1)])
