"""Cake, AK and saving: limits and ranges, against closed forms and the Euler equation."""

import math
import pickle

import numpy as np
import pytest

import dpteach as dp

INCOME = dp.MarkovChain([0.5, 1.5], [[0.9, 0.1], [0.1, 0.9]])
NO_INCOME = dp.MarkovChain([0, 1], [[0.5, 0.5], [0.05, 0.95]])
EXPECTED = np.array([[0.5, 0.74298, 1.11195], [0.99382, 1.09485, 1.37797]])
BOTH = [[0], [1]]


def cake(gamma, A=1.0, **options):
    options = {"least_capital": 0, "capital_range": (0, 10), "beta": 0.9} | options
    values = {"γ": gamma, "A": A}
    return dp.CustomGrowth(utility="c^(1-γ)/(1-γ)", resources="A k", parameters=values, **options)


def saving(R=1.02, limit=0, top=20, shocks=INCOME, **options):
    options = {"least_capital": limit, "capital_range": (limit, top), "beta": 0.95} | options
    options = {"utility": "-1/c", "resources": "R k + θ"} | options
    return dp.CustomGrowth(parameters={"R": R}, shocks=shocks, **options)


def saved_share(gamma, A):
    return (0.9 * A ** (1 - gamma)) ** (1 / gamma)


LINEAR = [(0.5, 1), (1, 1), (2, 1), (2, 1.2), (1, 1.2), (1, 1.05), (0.5, 0.9)]


@pytest.mark.parametrize(("gamma", "A"), LINEAR)
def test_cake_and_ak_match_their_closed_form(gamma, A):
    k, model = np.linspace(2, 10, 17), cake(gamma, A)
    exact = (1 - saved_share(gamma, A)) * A * k
    assert dp.solve_endogenous_grid(model).consumption(k) == pytest.approx(exact, rel=1e-7)
    assert dp.solve_grid(model, search="monotone").consumption(k) == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize("ends", [(0, 1), (0.01, 1)])
@pytest.mark.parametrize("limit", [0, None])
def test_a_cake_needs_only_a_range_and_its_value_is_right(ends, limit):
    model = cake(1, least_capital=limit, capital_range=ends)
    result = dp.solve_grid(model)
    exact = (np.log(0.1 * result.grid[1:]) + 9 * math.log(0.9)) / 0.1
    assert result.value[0, 0] == -np.inf and model.domain() == ends
    assert abs(result.value[0, 1:] - exact)[2000:].max() < 0.02
    assert dp.solve_grid(model, start=result.value).iterations < result.iterations + 5
    assert dp.solve_endogenous_grid(model).consumption([0, 1]) == pytest.approx([0, 0.1], abs=1e-8)


def test_a_coarse_grid_says_how_far_off_the_cake_is():
    result, k = dp.solve_grid.quietly(cake(2), points=300), np.linspace(2, 8, 400)
    error = abs(result.consumption(k) / ((1 - 0.9**0.5) * k) - 1).max()
    assert result.caveat and "edge" not in result.message
    assert result.accuracy().policy_error == pytest.approx(error, rel=0.01)


@pytest.mark.parametrize("top", [12, 20, 50, 100])
def test_saving_with_a_borrowing_limit(top):
    result = dp.solve_endogenous_grid(saving(top=top))
    assert result.consumption([0, 1, 5], shock=BOTH) == pytest.approx(EXPECTED, abs=1e-4)
    assert result.next_capital(0, shock=0) == 0 and result.accuracy().euler_error < 1e-5


def test_grid_search_and_dpnlp_solve_saving_too():
    grid = dp.solve_grid(saving())
    assert grid.consumption([0, 1, 5], shock=BOTH) == pytest.approx(EXPECTED, abs=2e-3)
    with pytest.warns(dp.ConvergenceWarning, match="kink.*off by up to"):
        smooth = dp.solve_dpnlp(saving())
    assert smooth.converged and "edge" not in smooth.message
    assert smooth.consumption([0, 1, 5], shock=BOTH) == pytest.approx(EXPECTED, abs=2e-3)


def test_a_limit_below_zero_is_a_shift_of_income():
    """With debt limit −5, k + 5 obeys the same budget with 5 (R − 1) less income."""
    poorer = dp.MarkovChain(INCOME.values - 0.1, INCOME.transition)
    k = np.array([0, 0.5, 5, 9])
    shifted = dp.solve_endogenous_grid(saving(shocks=poorer, top=25)).consumption(k, shock=BOTH)
    for solve, tolerance in ((dp.solve_endogenous_grid, 1e-8), (dp.solve_grid, 3e-3)):
        result = solve(saving(limit=-5))
        assert result.consumption(k - 5, shock=BOTH) == pytest.approx(shifted, abs=tolerance)
        assert -5 <= result.simulate(0, T=300).k.min() < -4
    rough = dp.solve_dpnlp.quietly(saving(limit=-5))
    assert rough.consumption(k - 5, shock=BOTH) == pytest.approx(shifted, rel=0.03)


@pytest.mark.parametrize(
    "model",
    [
        saving(shocks=NO_INCOME),
        saving(limit=-25),
        saving(utility="-exp(-c)", shocks=NO_INCOME, R=1.01),
        saving(utility="ln(c - 0.3)", capital_range=(-0.1, 20)),
        saving(resources=lambda k, theta, R: R * math.hypot(k + 1, 0) - R + theta),
    ],
    ids=["no income", "natural limit", "finite u′(0)", "below the limit", "finite differences"],
)
def test_the_euler_equation_holds_or_the_limit_binds(model):
    result, R = dp.solve_endogenous_grid(model), model.parameters["R"]
    k = model.limit + np.linspace(0.3, 15, 50)
    for shock, chances in enumerate(model.shocks.transition):
        k_next, c = result.next_capital(k, shock=shock), result.consumption(k, shock=shock)
        tomorrow = result.consumption(k_next, shock=BOTH).clip(1e-12)
        ratio = 0.95 * R * chances @ model.u(tomorrow).slope / model.u(c).slope
        free = k_next > model.limit
        assert ratio[free] == pytest.approx(1, abs=1e-3) and (ratio[~free] < 1).all()
        coarse = dp.solve_grid.quietly(model, points=4000, search="monotone")
        assert coarse.consumption(k, shock=shock) == pytest.approx(c, abs=0.02)


def test_a_limit_in_a_model_with_a_steady_state():
    growth = {"resources": "k^0.33 + 0.9 k", "beta": 0.95}
    free, idle = dp.CustomGrowth(**growth), dp.CustomGrowth(**growth, least_capital=0)
    assert (idle.domain(), idle.objections()) == (free.domain(), {})
    held = dp.CustomGrowth(**growth, least_capital=4)  # the steady state is 3.16
    for solve in (dp.solve_grid, dp.solve_endogenous_grid):
        assert solve(held).simulate(5.5, T=60).k[-1] == pytest.approx(4)
    from_zero = dp.solve_endogenous_grid(dp.CustomGrowth(**growth, capital_range=(0, 6)))
    assert from_zero.consumption(2) == pytest.approx(dp.solve_reference(free).consumption(2), 1e-4)


@pytest.mark.parametrize("R", [1 / 0.95, 1.06])
@pytest.mark.parametrize("solve", [dp.solve_endogenous_grid, dp.solve_grid, dp.solve_dpnlp])
def test_patience_that_beats_the_return_is_named(solve, R):
    with pytest.warns(dp.ConvergenceWarning, match="βR ≥ 1.*grows without bound"):
        result = solve(saving(R))
    if solve is not dp.solve_dpnlp:
        with pytest.raises(dp.InputError, match=r"no stationary distribution.*βR"):
            result.stationary()


def test_without_risk_and_with_beta_r_of_one_the_interest_is_eaten():
    for solve in (dp.solve_endogenous_grid, dp.solve_grid, dp.solve_dpnlp):
        assert solve(saving(1 / 0.95, shocks=None)).consumption(19) == pytest.approx(2, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: saving(limit=-30), "natural limit, -25"),
        (lambda: saving(limit=-1, shocks=NO_INCOME), "natural limit, 0"),
        (lambda: cake(1, 0.9, least_capital=1, capital_range=(1, 2)), "cannot be kept up"),
        (lambda: saving(least_capital=None, capital_range=(-1, 9)), "least_capital"),
        (lambda: saving(least_capital=5, capital_range=(0, 4)), "not above least_capital"),
        (lambda: saving(capital_range=(3, 1)), "low < high"),
        (lambda: saving(least_capital="0"), "least_capital"),
        (lambda: dp.solve_grid(saving(capital_range=None)), "capital_range"),
        (lambda: dp.solve_endogenous_grid(cake(1, capital_range=None)), "capital_range"),
        (lambda: dp.solve_backward(cake(1, capital_range=None), T=3), "capital_range"),
        (lambda: dp.solve_simulation(saving()), "only as an inequality"),
        (lambda: dp.solve_path(cake(1)), "no steady state"),
        (lambda: dp.solve_reference(saving()), "Use solve_endogenous_grid"),
        (lambda: dp.solve_dpnlp(cake(1)), "no polynomial"),
        (lambda: dp.solve_dpnlp(saving(), log=True), "no ln k"),
        (lambda: dp.solve_grid(cake(0.5, 1.3)), "adds utility for ever"),
        (lambda: dp.solve_endogenous_grid(cake(2, 0.8)), "worth −∞"),
        (
            lambda: dp.solve_grid(
                dp.CustomGrowth(utility="ln(c - 1)", resources="k", capital_range=(5, 9))
            ),
            "above 1 for ever.*solve_backward",
        ),
        (lambda: dp.Growth(shocks=NO_INCOME), "productivity"),
        (lambda: dp.LaborGrowth(shocks=NO_INCOME), "productivity"),
    ],
)
def test_what_cannot_be_solved_is_told_why(call, cause):
    with pytest.raises(dp.InputError, match=cause):
        call()


@pytest.mark.parametrize("solve", [dp.solve_endogenous_grid, dp.solve_grid])
def test_the_edge_of_a_range_is_a_fault_though_a_limit_is_not(solve):
    assert "Widen capital_range" in solve.quietly(saving(top=4)).message
    assert "say so with least_capital" in solve.quietly(saving(least_capital=None)).message


def test_an_edge_that_is_never_reached_is_no_fault():
    luck = dp.MarkovChain([0.8, 1.2], [[0.5, 0.5]] * 2)
    risky = dp.CustomGrowth(
        utility="ln c", resources="θ k", beta=0.9, shocks=luck, capital_range=(0, 10)
    )
    for solve in (dp.solve_endogenous_grid, dp.solve_grid):
        assert solve(risky).consumption(5, shock=[0, 1]) == pytest.approx([0.4, 0.6], rel=3e-3)
    patient = saving(1.04, top=100, shocks=dp.AR1(0.6, 0.16), utility="ln c", beta=0.96)
    assert "near there it is less exact" in dp.solve_endogenous_grid(patient).message


def test_a_penalty_for_eating_nothing_stands_for_minus_infinity():
    options = {"resources": "k", "beta": 0.9, "capital_range": (0, 10)}
    model = dp.CustomGrowth(utility=lambda c: math.log(c) if c > 0 else -1e10, **options)
    assert dp.solve_grid(model).consumption(3) == pytest.approx(0.3, rel=3e-3)


def test_the_race_takes_a_model_with_a_limit():
    race = dp.compare.quietly(saving(), effort=3)
    assert set(race.refusals) == {"simulation", "decomposition"}
    assert race.table["endogenous grid"].policy_error < race.table["grid"].policy_error < 0.02


def test_the_stationary_distribution_is_what_a_long_life_goes_through():
    model, rng = saving(), np.random.default_rng(1)
    exact = dp.solve_endogenous_grid(model)
    k, shock = np.zeros(20_000), np.zeros(20_000, int)
    for _ in range(250):
        k, shock = exact.next_capital(k, shock=shock), shock ^ (rng.random(len(k)) < 0.1)
    for result in (exact, dp.solve_grid(model, points=4001), dp.solve_grid(model, points=12_001)):
        shares = pickle.loads(pickle.dumps(result)).stationary()
        assert shares.sum(axis=1) == pytest.approx(0.5, abs=1e-8) and shares.min() >= 0
        assert shares[0] @ result.grid == pytest.approx((k * (shock == 0)).mean(), abs=0.04)
        assert shares[:, 0].sum() == pytest.approx((k == 0).mean(), abs=0.012)
        assert (shares * result.policy).sum() == pytest.approx(shares.sum(0) @ result.grid, 1e-7)
