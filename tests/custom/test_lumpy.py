"""CustomModel, against QuantEcon's DiscreteDP on rewards that are written out afresh here."""

import itertools
import math
import pickle
import tracemalloc

import numpy as np
import pytest
from quantecon.markov import DiscreteDP, backward_induction
from scipy.optimize import brentq

import dpteach as dp
from dpteach_widgets.parts import examples

DEMAND = dp.MarkovChain(range(5), np.tile([0.1, 0.2, 0.4, 0.2, 0.1], (5, 1)))
PRICES = dp.MarkovChain([0.7, 1.3], [[0.8, 0.2], [0.4, 0.6]])
OFFERS = dp.MarkovChain(range(1, 11), np.full((10, 10), 0.1))


def inventory(x, x_next, theta, p, c, K, h):
    order = x_next - max(x - theta, 0)
    if order < 0:
        return -math.inf
    return p * min(x, theta) - h * x_next - (K + c * order if order > 0 else 0)


def replacement(age, new_age, theta, m, K):
    return {0: -m * age - K * theta, age + 1: -m * age}.get(new_age, -math.inf)


def job(wage, new_wage, theta, b):
    if wage:
        return wage if new_wage == wage else -math.inf
    return b if new_wage == 0 else theta if new_wage == theta else -math.inf


CASES = {
    "inventory": (examples.INVENTORY, inventory, 31, DEMAND, {"p": 2, "c": 1, "K": 4, "h": 0.03}),
    "replacement": (examples.REPLACEMENT, replacement, 13, PRICES, {"m": 0.5, "K": 10}),
    "job": (examples.JOB_SEARCH, job, 11, OFFERS, {"b": 2.5}),
}


def model_of(name, typed=True, states=None):
    formula, function, n, shocks, values = CASES[name]
    reward, states = formula if typed else function, range(states or n)
    return dp.CustomModel(reward=reward, states=states, parameters=values, beta=0.97, shocks=shocks)


def peer(name):
    _, function, n, shocks, values = CASES[name]
    states = itertools.product(shocks.values, range(n))
    R = np.array([[function(x, a, theta, **values) for a in range(n)] for theta, x in states])
    Q = np.repeat([np.kron(row, np.eye(n)) for row in shocks.transition], n, axis=0)
    return DiscreteDP(R, Q, 0.97)


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("name", CASES)
def test_the_values_are_quantecons(name, typed):
    model, theirs = model_of(name, typed), peer(name)
    ours, solved = dp.solve_grid(model), theirs.solve("policy_iteration")
    assert ours.value.ravel() == pytest.approx(solved.v, abs=1e-8)
    assert (ours.policy.ravel() == solved.sigma).all()
    terminal = np.sqrt(model.states)
    values, choices = backward_induction(theirs, 9, np.tile(terminal, len(model.shocks.values)))
    finite = dp.solve_backward(model, T=8, terminal=terminal)
    assert finite.value.reshape(9, -1) == pytest.approx(values[:-1], abs=1e-11)
    assert (finite.policy.reshape(9, -1) == choices).all()
    if name != "job":
        (shares,) = solved.mc.stationary_distributions
        assert ours.stationary().ravel() == pytest.approx(shares, abs=1e-9)


def test_job_search_has_the_reservation_wage_of_its_own_equation():
    w = OFFERS.values
    reservation = brentq(lambda r: r - 2.5 - 0.97 / 0.03 * np.maximum(w - r, 0).mean(), 0, 10)
    result = dp.solve_grid(model_of("job"))
    assert 0.03 * result.value[0, 0] == pytest.approx(reservation, rel=1e-9)
    assert result.next_capital(0, theta=w) == pytest.approx(np.where(w > reservation, w, 0))
    accepted = np.r_[0, w > reservation]
    assert result.stationary(k0=0).sum(axis=0) == pytest.approx(accepted / accepted.sum())
    with pytest.warns(UserWarning, match="depends on the start"):
        assert result.stationary().sum() == pytest.approx(1)


def test_a_cycle_has_a_stationary_distribution():
    model = dp.CustomModel(reward="-x - 6 (x' = 0) if x' = 0 or x' = x + 1", states=range(6))
    assert dp.solve_grid(model).stationary()[0] == pytest.approx([1 / 4] * 4 + [0, 0])


@pytest.mark.parametrize("search", ["rapid", "bracketing", "monotone"])
@pytest.mark.parametrize("name", CASES)
def test_a_quick_search_is_corrected_and_its_misses_are_counted(name, search):
    right, quick = (
        dp.solve_grid(model_of(name)),
        dp.solve_grid.quietly(model_of(name), search=search),
    )
    assert quick.converged and quick.value == pytest.approx(right.value, abs=1e-8)
    assert quick.caveat == ("But the" in quick.message) >= (quick.misses > 0)
    if search == "rapid":
        misses = 0
        for shock, point in np.ndindex(right.value.shape):
            row = right.objective(point, shock)
            misses += not dp.trace_search.quietly(
                row, start=int(np.isfinite(row).argmax())
            ).converged
        assert quick.misses == misses and (misses > 0 or name != "inventory")


def test_rgs_misses_nothing_where_there_is_one_peak():
    model = dp.CustomModel(reward=examples.MINE, states=range(101), parameters={"p": 1}, beta=0.9)
    assert "missed at none" in dp.solve_grid(model, search="rapid").message


def test_a_large_table_from_a_function_is_the_formulas():
    typed, called = (dp.solve_grid(model_of("inventory", t, 300)) for t in (True, False))
    assert called.value == pytest.approx(typed.value, abs=1e-9)


@pytest.mark.parametrize("search", ["brute", "rapid", "monotone"])
@pytest.mark.parametrize("condition", ["x' >= x - θ", "x' <= x", "abs(x' - x) < 9 or x' = 120"])
def test_a_table_in_several_blocks_leaves_out_no_allowed_choice(condition, search):
    x, V = np.arange(400.0), np.random.default_rng(0).normal(size=(2, 400))
    model = dp.CustomModel(reward=f"θ √x - x' / 99 if {condition}", states=x, shocks=PRICES)
    whole = np.array([model.rewards(x[:, None], x, theta) for theta in PRICES.values])
    whole += 0.95 * (PRICES.transition @ V)[:, None]
    step = dp.solve_grid.quietly(model, search=search, start=V, tol=1e9)
    assert step.iterations == 1 and np.array_equal(step.policy, whole.argmax(axis=2))
    assert step.value == pytest.approx(whole.max(axis=2), rel=1e-13)


def test_choices_that_are_not_allowed_take_no_memory():
    model = model_of("inventory", states=1000)
    dp.solve_grid(model_of("inventory"))
    tracemalloc.start()
    dp.solve_grid(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.6 * 8 * 5 * 1000**2


@pytest.mark.parametrize("kind", ["f8", "f4"])
def test_conditions_forgive_rounding(kind):
    states = np.linspace(0, 1, 11, dtype=kind)
    model = dp.CustomModel(reward="x' if x' = x + 0.1 or x' = 0", states=states)
    assert dp.solve_grid(model).policy[0, :-1] == pytest.approx(model.states[1:])


def test_a_solution_answers_at_its_states_and_nowhere_else():
    result = pickle.loads(pickle.dumps(dp.solve_grid(model_of("inventory"))))
    assert result.model == model_of("inventory") and hash(result.model) == hash(result.model)
    path = result.simulate(0, T=50)
    assert path.c is None and path.k[1:] == pytest.approx(
        result.next_capital(path.k, path.shock)[:-1]
    )
    periods = zip(path.k, path.k[1:], path.theta, strict=False)
    assert path.reward[:-1] == pytest.approx([inventory(*x, 2, 1, 4, 0.03) for x in periods])
    step = dp.bellman_operator(result.model, result.grid, result.value)
    assert step.value == pytest.approx(result.value) and "31 points" in repr(result)
    for call, cause in [
        (lambda: result.next_capital(2.5, shock=0), "not one of the model's states"),
        (lambda: result.next_capital(2, theta=0.5), "none of the chain's values"),
        (lambda: result.consumption(2, shock=0), "no consumption"),
    ]:
        with pytest.raises(dp.InputError, match=cause):
            call()


def test_negative_consumption_that_looks_good_gets_a_caveat():
    states = np.linspace(0.05, 0.5, 20)
    wrong = dp.CustomModel(reward="(x^0.3 - x')^-1 / -1", states=states)
    assert "divide by something negative" in dp.solve_grid.quietly(wrong).message
    called = dp.CustomModel(reward=lambda x, y: -1 / (x**0.3 - y), states=states)
    assert "divide by something negative" in dp.solve_grid.quietly(called).message
    assert dp.solve_grid(
        dp.CustomModel(reward=lambda x, y: -1 / (x**0.3 - y) if y < x**0.3 else -1e9, states=states)
    )
    assert dp.solve_grid(dp.CustomModel(reward="-1/(x^0.3 - x') if x' < x^0.3", states=states))


def test_a_cake_of_whole_pieces_lasts_only_so_long():
    model = dp.CustomModel(reward="ln(x - x')", states=range(8), beta=0.5)
    result = dp.solve_backward(model, T=2)
    assert result.simulate(7).k.tolist() == [7, 3, 1] and "3 of 8 states" in result.message
    with pytest.raises(dp.InputError, match="At x = 0 and θ = 1 no choice is allowed"):
        dp.solve_grid(model)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"states": [1, 0]}, "increasing"),
        ({"states": "abc"}, "numbers only"),
        ({"reward": "x"}, "must depend on x_next"),
        ({"reward": "a x'"}, "a has no value"),
        ({"reward": "1/(x - x')"}, r"\+∞ at x = 0"),
        ({"reward": "x'^(1-g)/(1-g)", "parameters": {"g": 1}}, "write ln"),
        ({"reward": 3}, "formula or a function"),
        ({"reward": lambda x: x}, "x and x_next"),
        ({"reward": lambda x, y, cost: x}, "cost has no value"),
        ({"reward": lambda x, y: None}, "must return a number"),
        ({"parameters": {"x": 1}}, "it is the state"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.solve_grid(dp.CustomModel(**{"reward": "x - x'", "states": range(3)} | arguments))


@pytest.mark.parametrize("solve", [dp.solve_dpnlp, dp.solve_endogenous_grid, dp.solve_path])
def test_other_methods_say_why_they_cannot(solve):
    with pytest.raises(dp.InputError, match=r"first-order condition.*Use solve_grid"):
        solve(model_of("job"))


def test_sizes_are_refused_before_anything_is_allocated():
    large = model_of("inventory", states=2000)
    tracemalloc.start()
    for call in (lambda: model_of("job", states=10**9), lambda: dp.solve_backward(large, T=900)):
        with pytest.raises(dp.InputError, match="but the limit is"):
            call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6
