"""The same calls on every method give the same economics."""

import pickle
from functools import cache, partial

import numpy as np
import pytest

import dpteach as dp
from tests.released.surface import specimens

# Out of order, so that a position cannot be mistaken for a rank.
CHAIN = dp.MarkovChain([1.0, 0.95, 1.05], [[0.5, 0.25, 0.25], [0.3, 0.7, 0.0], [0.3, 0.0, 0.7]])
MODEL = dp.Growth(beta=0.9, gamma=2, delta=0.2, shocks=CHAIN)
CLOSED = dp.Growth(beta=0.9, gamma=1, shocks=CHAIN)
METHODS = {
    "grid": partial(dp.solve_grid, points=20_000, search="monotone", howard=30),
    "endogenous grid": dp.solve_endogenous_grid,
    "dpnlp": dp.solve_dpnlp,
    "reference": dp.solve_reference,
    "simulation": partial(dp.solve_simulation, degree=4, T=2000),
}
every_method = pytest.mark.parametrize("method", METHODS)
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@cache
def solved(method, model=MODEL):
    return METHODS[method](model)


@every_method
def test_each_way_of_naming_a_shock_gives_the_closed_form(method):
    solution, k = solved(method, CLOSED), CLOSED.steady_state().k * np.array([0.95, 1.0, 1.05])
    for shock, theta in enumerate(CHAIN.values):
        saved = CLOSED.exact_policy(k, theta)
        for given in ({"shock": shock}, {"theta": theta}):
            assert solution.next_capital(k, **given) == pytest.approx(saved, rel=1e-4)
            eaten = solution.consumption(k, **given)
            assert eaten == pytest.approx(theta * k**0.33 - saved, rel=1e-4)
    theta = np.array([[0.96], [1.02]])
    between = solution.next_capital(k, theta=theta)
    assert between == pytest.approx(CLOSED.exact_policy(k, theta), rel=1e-4)
    assert isinstance(solution.consumption(k[0], shock=1), float)
    assert solution.consumption([], shock=1).shape == (0,)


@every_method
def test_simulations_agree_and_keep_the_budget(method):
    k0 = 0.97 * MODEL.steady_state().k
    path, true = (solved(m).simulate(k0, T=40, seed=3, shock=2) for m in (method, "reference"))
    assert path.shock[0] == 2 and (path.theta == CHAIN.values[true.shock]).all()
    assert path.k == pytest.approx(true.k, rel=3e-4) and path.c == pytest.approx(true.c, rel=3e-4)
    output = path.theta * path.k**0.33 + 0.8 * path.k
    assert path.c[:-1] + path.k[1:] == pytest.approx(output[:-1], rel=1e-12)
    start = solved(method).simulate(k0, T=1, theta=1.04)
    assert start.theta[0] == 1.04 and start.c[0] == solved(method).consumption(k0, theta=1.04)


@every_method
def test_accuracy_sees_the_error_against_the_closed_form(method):
    solution = solved(method, CLOSED)
    path = solution.simulate(CLOSED.steady_state().k, T=500)
    true = abs(path.c / ((1 - 0.33 * 0.9) * path.theta * path.k**0.33) - 1).max()
    policy_error, euler_error = solution.accuracy()
    assert policy_error == pytest.approx(true, rel=0.3, abs=1e-10)
    assert euler_error < 10 * true + 1e-10


@every_method
@pytest.mark.parametrize(
    ("k", "shocks", "cause"),
    [
        (1e3, {"shock": 0}, "covers only|leave its bounds"),
        (1e-5, {"shock": 0}, "covers only|leave its bounds"),
        (1.0, {"theta": 1.2}, "theta holds 1.2.*ends of its chain"),
        (1.0, {"shock": 3}, "shock = 3"),
        (1.0, {"shock": 0.5}, "shock = 0.5"),
        (1.0, {"shock": 0, "theta": 1.0}, "not both"),
        ([1.0, 1.1], {"shock": [0, 1, 2]}, "broadcast"),
        ("k", {"shock": 0}, "numbers only"),
    ],
)
def test_where_there_is_no_answer_every_method_says_so(method, k, shocks, cause):
    for ask in (solved(method).consumption, solved(method).next_capital):
        with pytest.raises(dp.InputError, match=cause):
            ask(k, **shocks)


@pytest.mark.parametrize("method", list(METHODS)[:-1])
def test_leaving_out_one_of_several_shocks_warns_where_it_was_left_out(method):
    with pytest.warns(UserWarning, match="Give shock= or theta=") as caught:
        assert solved(method).consumption(1.0) == solved(method).consumption(1.0, shock=0)
    assert [warning.filename for warning in caught] == [__file__]
    assert METHODS[method](dp.Growth(beta=0.9, delta=0.2)).consumption(1.0) > 0


def test_an_ar1_has_the_same_shocks_by_position_in_every_method():
    model = dp.Growth(beta=0.9, gamma=2, delta=0.2, shocks=dp.AR1(0.8, 0.02))
    k = model.steady_state().k
    answers = [solved(method, model).consumption(k, shock=4) for method in METHODS]
    assert answers == pytest.approx([answers[3]] * 5, rel=2e-4)


def test_two_stocks_can_be_simulated_and_judged():
    sectors = dp.solve_simulation(dp.TwoSector(), T=1000, degree=3)
    path = sectors.simulate([9.5, 9.6], T=5, theta=[1.01, 1, 1, 1])
    assert (path.k.shape, path.theta.shape, path.shock) == ((6, 2), (6, 4), None)
    assert path.k[1, 0] / path.k[1, 1] == pytest.approx(1.01 ** (0.95 / 0.67), rel=1e-3)
    assert 0 < sectors.accuracy().euler_error < sectors.accuracy().policy_error < 1e-3
    countries = dp.solve_dpnlp(dp.TwoCountry())
    worst = countries.errors(dp.solve_reference(dp.TwoCountry())).consumption
    assert worst / 30 < countries.accuracy().policy_error <= worst


def test_every_result_pickles():
    results = [thing for thing in specimens().values() if hasattr(thing, "converged")]
    custom = dp.CustomGrowth(utility="ln c", resources="θ k^a", parameters={"a": 0.3}, beta=0.9)
    results += [dp.solve_dpnlp(custom), dp.solve_simulation.quietly(dp.TwoSector(), T=200)]
    assert len(results) == 13
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result)
        arrays = [x for x in vars(copy).values() if isinstance(x, np.ndarray)]
        assert not any(array.flags.writeable for array in arrays)
        if hasattr(result, "accuracy"):
            assert copy.accuracy() == result.accuracy()
    path = pickle.loads(pickle.dumps(solved("dpnlp").simulate(1.0, T=3)))
    assert path.c.shape == (4,)
