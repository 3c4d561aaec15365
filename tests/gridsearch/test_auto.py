"""search="auto", against value iteration by brute force."""

import numpy as np
import pytest

import dpteach as dp
from dpteach.gridsearch.updates import howard_steps
from dpteach.results import unchecked
from dpteach_widgets.parts import examples

# Each formula is compiled once, whatever its parameters.
CRRA, BUMPY = examples.CRRA, "ln(c) + A c^6 / (1 + c^6)"
TRAP, HUMP = examples.EXAMPLES["Poverty trap"]["resources"], "θ k^α + (1 - δ) k - q k^2"


def chain(rng, sigma):
    return dp.MarkovChain.rouwenhorst(rng.integers(1, 4), rng.uniform(-0.3, 0.95), sigma)


def growth(rng):
    options = {"gamma": rng.choice([0.3, 1, 2, 5, 10]), "irreversible": rng.random() < 0.4}
    model = dp.Growth(
        beta=rng.uniform(0.5, 0.97), delta=rng.uniform(0.1, 1), shocks=chain(rng, 0.05), **options
    )
    return model, np.linspace(*model.domain(), rng.integers(20, 90)), "monotone"


def saving(rng):
    limit, values = (
        rng.choice([0, -1.0]),
        {"γ": rng.choice([0.5, 2, 3.5]), "R": rng.uniform(1, 1.03)},
    )
    model = dp.CustomGrowth(
        utility=CRRA, resources="R k + θ", parameters=values, beta=rng.uniform(0.8, 0.96),
        shocks=chain(rng, 0.2), least_capital=limit, capital_range=(limit, 9),
    )  # fmt: skip
    return model, limit + np.r_[0, np.sort(rng.uniform(0, 9, 70))], "monotone"


def cake(rng):
    values = {"γ": rng.choice([0.5, 2]), "R": rng.uniform(0.95, 1.05)}
    model = dp.CustomGrowth(
        utility=CRRA, resources="R k", parameters=values, beta=0.85, capital_range=(0, 5)
    )
    return model, np.linspace(0, 5, rng.integers(20, 90)), "monotone"


def technology(rng, resources, utility=CRRA, **values):
    values |= {"α": 0.33, "δ": rng.uniform(0.1, 0.3)} | ({"γ": 2} if utility == CRRA else {})
    options = {"beta": rng.uniform(0.8, 0.95), "shocks": chain(rng, 0.05)}
    model = dp.CustomGrowth(utility=utility, resources=resources, parameters=values, **options)
    return model, np.linspace(0.3, 14, rng.integers(20, 90))


def trap(rng):
    return *technology(rng, TRAP, A=rng.uniform(0.7, 2), kappa=rng.uniform(3, 6)), "monotone"


def falling_resources(rng):
    return *technology(rng, HUMP, q=rng.uniform(0.04, 0.05)), "rapid"


def bumpy_utility(rng):
    return *technology(rng, HUMP, BUMPY, A=rng.uniform(2, 4), q=0), "brute"


def inventory(rng):
    values = {"p": 2, "c": 1, "K": rng.uniform(0, 12), "h": rng.uniform(0.01, 0.2)}
    demand = dp.MarkovChain([0, 2, 5], rng.dirichlet(np.ones(3), 3))
    model = dp.CustomModel(
        reward=examples.INVENTORY, states=range(40), parameters=values, shocks=demand
    )
    return model, None, "brute"


@pytest.mark.parametrize(
    "draw", [growth, saving, cake, trap, falling_resources, bumpy_utility, inventory]
)
def test_random_models_get_brute_forces_answer(draw):
    rng = np.random.default_rng(0)
    for _ in range(8):
        model, grid, search = draw(rng)
        auto = unchecked(dp.solve_grid, model, grid=grid, search="auto")
        brute = unchecked(dp.solve_grid, model, grid=grid, search="brute", howard=0)
        assert auto.converged and f"search={search!r}" in auto.message
        assert auto.caveat == brute.caveat
        error = auto.error_bound + brute.error_bound
        assert auto.value == pytest.approx(brute.value, abs=error, rel=1e-12)
        assert np.array_equal(auto.policy, brute.policy)


def test_where_v_may_have_several_peaks_every_step_is_exact():
    model, grid = dp.CustomGrowth(**examples.EXAMPLES["Poverty trap"]), np.linspace(0.3, 14, 200)
    settings = {"grid": grid, "howard": 0, "start": "zero", "max_iter": 12}
    auto, alone, brute = (
        unchecked(dp.solve_grid, model, search=s, **settings) for s in ("auto", "monotone", "brute")
    )
    assert np.array_equal(auto.value, brute.value) and (alone.value < brute.value).any()
    assert "every maximum was verified" in auto.message


@pytest.mark.parametrize(
    ("given", "chosen"),
    [
        ({}, {"howard": 8, "start": "stay"}),
        ({"howard": 0}, {"start": "stay"}),
        ({"start": "zero", "memory": True}, {"howard": 8}),
        ({"howard": 3, "start": -1.0}, {}),
        ({"points": 4000}, {"howard": 8, "start": "coarse"}),
    ],
)
def test_it_names_what_it_chose_and_keeps_what_was_given(given, chosen):
    model, chosen = dp.Growth(beta=0.8), {"search": "monotone"} | chosen
    auto = dp.solve_grid(model, search="auto", **given)
    named = dp.solve_grid(model, **given, **chosen)
    listed = ", ".join(f"{name}={value!r}" for name, value in chosen.items())
    assert auto.message == f"{named.message} Chosen for speed: {listed}."
    assert auto.evaluations == named.evaluations and np.array_equal(auto.value, named.value)


def test_a_coarse_start_gives_way_if_the_thin_grid_has_no_solution():
    model = dp.Growth(beta=0.8, delta=0.01, irreversible=True)
    grid = np.linspace(0.5, 12_000, 4000)
    with pytest.raises(dp.InputError, match="enough to eat"):
        dp.solve_grid(model, grid=grid[::16])
    assert unchecked(dp.solve_grid, model, grid=grid, search="auto").converged


def test_the_papers_economies_take_it_too():
    auto, rapid = (
        dp.solve_life_cycle.quietly(dp.LifeCycle(), points=129, search=s) for s in ("auto", "rapid")
    )
    assert auto.capital == rapid.capital and auto.evaluations < rapid.evaluations / 3
    assert "search='monotone'" in auto.message
    auto, rapid = (
        dp.solve_epstein_zin(dp.EpsteinZin(), states=5, search=s) for s in ("auto", "rapid")
    )
    assert np.array_equal(auto.value, rapid.value) and "search='rapid'" in auto.message


def test_a_wrong_name_is_told_of_auto():
    with pytest.raises(dp.InputError, match="'monotone', 'auto'"):
        dp.solve_grid(dp.Growth(), search="fast")


@pytest.mark.parametrize("rows", [[0, 0, 0], [0, 1, 1], [0, 1, 2]])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
def test_howard_steps_that_end_early_give_the_policys_exact_value(rows, scale):
    rng = np.random.default_rng(0)
    P, n = rng.dirichlet(np.ones(3), 3)[rows], 20
    policy, u = rng.integers(4, size=(3, n), dtype=np.int32), scale * (1 + rng.random((3, n)))
    moves = np.einsum("st,sij->sitj", P, np.eye(n)[policy]).reshape(3 * n, 3 * n)
    exact = np.linalg.solve(np.eye(3 * n) - 0.999 * moves, u.ravel())
    howard_steps(0.999 * P, 0.999, policy, u, value := np.zeros((3, n)), 10_000)
    assert value.ravel() == pytest.approx(exact, rel=1e-11)
