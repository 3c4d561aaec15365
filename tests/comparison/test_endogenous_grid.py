"""Newton steps and the formulas for CRRA change the endogenous grid's time, not its answer."""

import numpy as np
import pytest

import dpteach as dp
from dpteach.accuracy.estimate import measure
from dpteach.endogenous_grid import iteration
from dpteach.endogenous_grid.benchmark import on_a_fine_grid
from dpteach.endogenous_grid.iteration import Iteration
from dpteach.results import unchecked

CRRA = "c^(1-γ)/(1-γ)"


def household(rng, utility=CRRA, gamma=2.0, R=1.02):
    income = dp.MarkovChain.rouwenhorst(rng.integers(1, 5), rng.uniform(-0.5, 0.97), 0.15)
    limit, top = rng.choice([0, -1.0]), rng.choice([5, 300])
    if rng.random() < 0.25:
        income, limit = dp.MarkovChain([0, 1], [[0.5, 0.5], [0.05, 0.95]]), 0
    return dp.CustomGrowth(
        utility=utility, resources="R k + θ", parameters={"γ": gamma, "R": R}, shocks=income,
        beta=rng.uniform(0.85, 0.97), least_capital=limit, capital_range=(limit, top),
    )  # fmt: skip


def draw(rng):
    gamma, kind = rng.choice([0.5, 2, 3.3, 8]), rng.integers(4)
    if kind == 0:
        shocks = dp.MarkovChain.rouwenhorst(rng.integers(1, 4), 0.9, 0.04)
        return dp.Growth(beta=0.96, gamma=gamma, delta=rng.choice([0.03, 1]), shocks=shocks)
    if kind == 1:
        values = {"γ": gamma, "R": rng.uniform(1, 1.15) if gamma > 1 else 1}
        return dp.CustomGrowth(
            utility=CRRA, resources="R k", parameters=values, beta=0.9, capital_range=(0, 5)
        )
    return household(rng, CRRA if kind == 2 else "-exp(-γ c / 40)", gamma, rng.uniform(1, 1.03))


def test_random_models_end_where_plain_iteration_does(monkeypatch):
    rng = np.random.default_rng(0)
    jobs = [(draw(rng), rng.integers(20, 150)) for _ in range(40)]
    quick = [unchecked(dp.solve_endogenous_grid, model, points=n) for model, n in jobs]
    monkeypatch.setattr(iteration, "NEWTON_BELOW", 0.0)
    plain = [unchecked(dp.solve_endogenous_grid, model, points=n) for model, n in jobs]
    for ours, theirs in zip(quick, plain, strict=True):
        assert (ours.converged, ours.caveat) == (theirs.converged, theirs.caveat)
        assert ours.rule.needed == pytest.approx(theirs.rule.needed, rel=1e-7, abs=1e-9)
        assert ours.iterations <= theirs.iterations + 2
    assert 5 * sum(r.iterations for r in quick) < sum(r.iterations for r in plain)


@pytest.mark.parametrize("gamma", [1, 2, 3.3])
def test_crra_is_recognised_and_a_multiple_of_it_has_the_same_policy(gamma):
    typed, doubled = (
        household(np.random.default_rng(0), utility, gamma)
        for utility in (CRRA, f"2 {CRRA}" if gamma != 1 else "2 γ ln c")
    )
    assert (typed.primitives.p.gamma, doubled.primitives.p.gamma) == (gamma, 0)
    ours, theirs = (unchecked(dp.solve_endogenous_grid, m, points=60) for m in (typed, doubled))
    assert ours.policy == pytest.approx(theirs.policy, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize(
    "utility",
    ["ln(c + 1e-9)", "ln(c) + 1", "min(ln c, ln(c)/2 + 9)", "-1/c + c/1e15", "-1/(c - 1)"],
)
def test_what_is_only_nearly_crra_is_not_taken_for_it(utility):
    from dpteach.formulas import curves, survey

    assert survey.power_of(curves.read("utility", utility, {}, 1.0)) == 0


def test_the_iteration_gives_up_on_a_household_that_would_never_eat(monkeypatch):
    """u′(0) is finite and βR > 1, so V′ grows by βR in every step."""
    model = dp.CustomGrowth(
        utility="-exp(-γ c / 40)", resources="R k + θ", parameters={"γ": 0.5, "R": 1.13}, beta=0.9,
        least_capital=0, capital_range=(0, 5),
    )  # fmt: skip
    method, steps = Iteration(model, (0, 5), 30, True), []
    monkeypatch.setattr(method, "_step", lambda step=method._step: steps.append(1) or step())
    assert not method.settles(1e-9) and len(steps) == 1000


def test_the_benchmark_ends_in_the_same_place_whatever_it_measures():
    model, found = household(np.random.default_rng(0)), []
    for measured in (
        unchecked(dp.solve_grid, model, points=30, search="auto"),
        unchecked(dp.solve_endogenous_grid, model, points=4),
        unchecked(dp.solve_endogenous_grid, model, max_iter=1),
        unchecked(dp.solve_endogenous_grid, model),
    ):
        model.memo.clear()
        rule = on_a_fine_grid(model, measured.rule)
        found.append(rule.needed - rule.grid)
    for other in found[1:]:
        assert other == pytest.approx(found[0], rel=1e-7)


@pytest.mark.parametrize("seed", [1, 9, 24, 31])
def test_a_coarser_benchmark_is_enough_for_grid_search(seed):
    solution = dp.solve_grid.quietly(household(np.random.default_rng(seed)), search="auto")
    finest = measure(solution.rule, lambda: None, promise=1e-4)
    assert solution.accuracy().policy_error == pytest.approx(finest.usual, rel=0.05)
