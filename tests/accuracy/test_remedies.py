"""Advice can be followed, and helps."""

from dataclasses import replace

import pytest

import dpteach as dp
from dpteach.messages import remedies
from tests.accuracy import following
from tests.accuracy.following import Call

CAKE = dp.CustomGrowth(utility="ln c", resources="k", beta=0.95, capital_range=(0, 1))
FATES = dp.MarkovChain([0.6, 1, 1.4], [[1, 0, 0], [0.1, 0.8, 0.1], [0, 0, 1]])
FORK = dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=FATES)


def check(seeds):
    outcomes = [following.faults(seed) for seed in seeds]
    assert not [fault for _, faults in outcomes for fault in faults]
    assert sum(followed for followed, _ in outcomes) > 0.6 * len(seeds)


def test_in_one_draw_for_each_solver():
    check(range(12))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(12, 372, 60))
def test_in_hundreds(first):
    check(range(first, first + 60))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (Call("solve_backward", CAKE, {"T": 200}), "the limit is 49,751. Lower T to 100, or use"),
        (Call("solve_reference", dp.TwoCountry(beta=0.96, gamma=0.5, eta=0), {}), "solve_dpnlp"),
        (Call("solve_simulation", dp.TwoSector(rho=0), {"start": "repaired"}), "That is right"),
        (Call("solve_simulation", FORK, {"degree": 3}), "misses some values of θ"),
        (Call("solve_grid", dp.Growth(), {"grid": [0.1, 0.15, 0.2, 0.3]}), "points in the grid"),
    ],
)
def test_where_the_usual_advice_would_be_refused_or_idle(call, words):
    result = call.run()
    assert words in result.message and "repaired" not in result.message
    for remedy in remedies(result.message):
        assert following.is_nearer(result, following.followed(call, result, remedy).run())


def test_where_nothing_would_cure_the_message_says_so():
    feast = replace(
        CAKE, utility="ln c + 0.5 (c > 1.2)", resources="k^0.33 + 0.9 k", capital_range=None
    )
    result = dp.solve_grid.quietly(feast, search="auto")
    assert "no grid will do, and no other method" in result.message and not remedies(result.message)


def test_a_path_of_shocks_is_not_blamed_on_k0():
    solution = dp.solve_endogenous_grid(dp.Growth(shocks=dp.AR1()))
    with pytest.raises(dp.InputError, match=r"theta holds 4 values.*use solve_path"):
        solution.simulate(0.2, T=3, theta=[1, 1.01, 1, 0.99])
