"""CustomGrowth: what it finds out about a model, and its agreement with Growth."""

import dataclasses
import pickle

import numpy as np
import pytest

import dpteach as dp
from dpteach.methods import METHODS
from dpteach_widgets.parts.examples import EXAMPLES

CRRA, COBB_DOUGLAS = "c^(1-γ)/(1-γ)", "θk^α + (1-δ)k"
CHAIN = dp.MarkovChain([0.9, 1.1], [[0.8, 0.2], [0.3, 0.7]])
ALL_BUT_GRID = set(METHODS) - {"grid"}


def twins(alpha=0.33, gamma=0.6, delta=0.1, **common):
    values = {"alpha": alpha, "gamma": gamma, "delta": delta}
    custom = dp.CustomGrowth(utility=CRRA, resources=COBB_DOUGLAS, parameters=values, **common)
    return custom, dp.Growth(**values, **common)


def test_it_finds_what_growth_knows():
    rng = np.random.default_rng(0)
    for shocks in [None, CHAIN, dp.AR1(0.9, 0.05), dp.MarkovChain([4, 5], np.eye(2))] * 15:
        alpha, gamma, delta, beta = rng.uniform([0.05, 0.1, 0, 0.5], [0.9, 8, 1, 0.999])
        custom, growth = twins(alpha, gamma, delta, beta=beta, shocks=shocks)
        assert custom.steady_state() == pytest.approx(growth.steady_state(), rel=1e-10, abs=0)
        assert custom.domain() == pytest.approx(growth.domain(), rel=1e-10, abs=0)
        assert (custom.objections(), custom._least_consumption) == ({}, 0)


@pytest.mark.parametrize("gamma", [0.5, 0.6, 2, 5])
def test_the_same_primitives_and_paths_as_growth(gamma):
    custom, growth = twins(gamma=gamma, beta=0.95, shocks=CHAIN)
    x = np.geomspace(1e-55, 1e5, 30)
    np.testing.assert_allclose(custom.u(x), growth.u(x), rtol=1e-13)
    np.testing.assert_allclose(custom.F(x, 1.1), growth.F(x, 1.1), rtol=1e-13)
    ours, theirs = (dp.solve_scenarios(m, T=30, scenarios=4, seed=1) for m in (custom, growth))
    np.testing.assert_allclose(ours.c, theirs.c, rtol=1e-9)


@pytest.mark.parametrize(
    ("solver", "options", "answer"),
    [
        ("solve_grid", {"points": 200}, lambda result, k: result.policy),
        ("solve_dpnlp", {}, lambda result, k: result.consumption(k, shock=0)),
        ("solve_simulation", {"T": 1000}, lambda result, k: result.consumption(k, 1.0)),
        ("solve_endogenous_grid", {}, lambda result, k: result.consumption(k, shock=0)),
    ],
)
def test_the_same_policy_as_growth(solver, options, answer):
    models = twins(delta=0.8, beta=0.9, shocks=dp.AR1(0.8, 0.02))
    k = models[1].steady_state().k * np.array([0.95, 1, 1.05])
    ours, theirs = (getattr(dp, solver).quietly(model, **options) for model in models)
    assert (ours.converged, ours.caveat) == (True, theirs.caveat)
    np.testing.assert_allclose(answer(ours, k), answer(theirs, k), rtol=1e-8)


def test_changing_a_parameter_or_a_spelling_does_not_recompile():
    model, _ = twins()
    other = dataclasses.replace(
        model, resources="theta*k**alpha+(1-delta)*k", parameters={"α": 0.2, "γ": 3, "δ": 0}
    )
    assert other.primitives.utility is model.primitives.utility
    assert other.primitives.resources is model.primitives.resources
    assert other.F(32.0, 1.0).value == pytest.approx(34)


def test_it_is_a_frozen_value():
    values = {"a": 0.3}
    model = dp.CustomGrowth(resources="k^a", parameters=values)
    values["a"] = 0.5
    model.F(1.0, 1.0)
    copy = pickle.loads(pickle.dumps(model))
    assert (copy, hash(copy), copy.parameters) == (model, hash(model), {"a": 0.3})
    assert copy.steady_state() == model.steady_state()
    with pytest.raises(TypeError):
        model.parameters["a"] = 0.5


def test_beta_in_a_formula_is_the_models():
    model = dp.CustomGrowth(resources="2√(k) / β", beta=0.7)
    assert model.steady_state().k == pytest.approx(1)
    assert model.F(1.0, 1.0).value == pytest.approx(2 / 0.7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"parameters": {"β": 0.9}}, "beta="),
        ({"parameters": {"α": 0.3, "alpha": 0.3}}, "twice"),
        ({"parameters": {"a": float("nan")}}, "a = nan"),
        ({"parameters": [0.3]}, "parameters"),
        ({"beta": 1.01}, "beta"),
        ({"shocks": 3}, "shocks"),
        ({"utility": 3}, "formula or a function"),
        ({"utility": "ln(2)"}, "must depend on c"),
        (
            {
                "resources": "k+" + "+".join("abdfghijlmnop"),
                "parameters": dict.fromkeys("abdfghijlmnop", 1),
            },
            "limit is 12",
        ),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(dp.InputError, match=message):
        dp.CustomGrowth(**arguments)


def test_arguments_without_effect_are_reported():
    with pytest.warns(UserWarning, match="uses gama"):
        dp.CustomGrowth(parameters={"gama": 2})
    with pytest.warns(UserWarning, match="no effect"):
        dp.CustomGrowth(resources="k^0.3", shocks=CHAIN)


@pytest.mark.parametrize("level", [0.1, 0.37, 1.0])
@pytest.mark.parametrize("gamma", [0.5, 1, 2, 3, 4, 4.5])
def test_subsistence_is_found_even_where_the_formula_has_values_below_it(gamma, level):
    utility = f"(c - {level})^(1 - {gamma})/(1 - {gamma})" if gamma != 1 else f"ln(c - {level})"
    model = dp.CustomGrowth(utility=utility, resources="3k^0.3")
    assert (model._least_consumption, model.objections()) == (level, {})


@pytest.mark.parametrize("utility", ["ln(1 + c)", "1 - e^(-2c)", "c/(1 + c)", "c - c²/20", "√c"])
def test_other_utilities_are_accepted(utility):
    model = dp.CustomGrowth(utility=utility)
    assert (model._least_consumption, model.objections()) == (0, {})


@pytest.mark.parametrize("c_min", [0.3, 0.9, 0.98])
def test_every_state_in_the_domain_can_eat(c_min):
    values = {"c_min": c_min, "alpha": 0.33, "delta": 0.1}
    arguments = EXAMPLES["Subsistence consumption"] | {"parameters": values}
    model = dp.CustomGrowth(**arguments, shocks=CHAIN)
    low, high = model.domain()
    assert low < model.steady_state().k < high
    assert (model.F(np.linspace(low, high), 0.9).value - low > c_min).all()


def test_a_shock_that_starves_leaves_no_domain():
    model = dp.CustomGrowth(utility="ln(c - 0.37)", shocks=CHAIN)
    assert set(model.objections()) == ALL_BUT_GRID - {"decomposition"}
    with pytest.raises(dp.InputError, match="worst shock"):
        model.domain()


@pytest.mark.parametrize(
    ("arguments", "reason", "concave"),
    [
        ({"utility": "c^2"}, "utility is not concave", False),
        ({"utility": "(c - 0.2)^3"}, "utility is not concave above c", False),
        ({"utility": "c"}, "linear", True),
        ({"utility": "c - 2c²"}, "utility is not increasing above c = 0.25", True),
        ({"resources": "max(k^0.3, 2 max(k - 0.3, 0)^0.3)"}, "not concave near k = 0.3", True),
        ({"resources": "k^0.3 - 9 max(k - 0.2, 0)"}, "not increasing above k = 0.2", True),
        ({"resources": "1.1k"}, "no steady state", True),
        ({"resources": "k/β"}, "no steady state", True),
        ({"utility": "ln(c - 5)"}, "must exceed 5", True),
    ],
)
def test_objections(arguments, reason, concave):
    model = dp.CustomGrowth(**arguments)
    assert set(model.objections()) == ALL_BUT_GRID
    assert model.concave_utility == concave
    assert "valid methods: grid\n" in repr(model)
    with pytest.raises(dp.InputError, match=reason):
        dp.solve_path(model)


def test_without_a_steady_state_only_asking_for_one_fails():
    model = dp.CustomGrowth(resources="1.1k")
    assert model.steady_states() == ()
    for method in (model.steady_state, model.domain):
        with pytest.raises(dp.InputError, match="no steady state"):
            method()


def test_a_power_of_zero_has_derivatives():
    model = dp.CustomGrowth(resources="k + (k - 1)^2 + max(k - 2, 0)^0.3")
    assert model.F(1.0, 1.0) == (1, 1, 2)


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "Poverty trap"])
def test_the_concave_examples_rest_at_their_steady_state(name):
    model = dp.CustomGrowth(**EXAMPLES[name])
    k, c = model.steady_state()
    assert dp.solve_path(model, T=200, k0=model.domain()[0], method="newton").converged
    assert dp.solve_path(model, T=20, k0=k).c == pytest.approx(c, rel=1e-9)


def test_the_poverty_trap_is_real():
    model = dp.CustomGrowth(**EXAMPLES["Poverty trap"])
    poor, _, rich = model.steady_states()
    assert (model.steady_state(), set(model.objections())) == (rich, ALL_BUT_GRID)
    k = np.linspace(*model.domain(), 400)
    reward = model.u(model.F(k, 1.0)[0][:, None] - k).value
    assert np.isfinite(reward[:, 0]).all()
    value = np.zeros_like(k)
    for _ in range(150):
        value = (reward + model.beta * value).max(axis=1)
    policy, state = (reward + model.beta * value).argmax(axis=1), np.arange(k.size)
    for _ in range(200):
        state = policy[state]
    trapped = abs(k[state] - poor.k) < 0.05
    assert 0.1 < trapped.mean() < 0.5
    assert k[state[~trapped]] == pytest.approx(rich.k, abs=0.05)
