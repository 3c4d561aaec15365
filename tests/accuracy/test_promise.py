"""A result that is converged, with no caveat, is right. Each case has its own oracle."""

import re
from dataclasses import replace

import numpy as np
import pytest

import dpteach as dp
from dpteach.results import unchecked
from tests.accuracy import draws
from tests.accuracy.draws import true_error
from tests.accuracy.oracle import Oracle, rouwenhorst

QUARTERLY = {"alpha": 0.36, "beta": 0.99, "gamma": 1, "delta": 0.025}
DISASTER = [1, 0.6], [[0.983, 0.017], [0.5, 0.5]]


def stated(solution):
    """The error that the caveat gives."""
    return float(re.search(r"off by up to ([\d.]+)%", solution.message)[1]) / 100


@pytest.mark.parametrize("seed", [0, 2, 3, 5, 8, 11, 12, 24, 35, 50])
@pytest.mark.slow
def test_a_sample_of_the_random_calibrations(seed):
    for name, outcome in draws.outcomes(seed).items():
        assert not (outcome.clean and outcome.error > draws.METHODS[name][1]), (name, outcome)
        assert not outcome.misjudged, (name, outcome)
        assert outcome.clean or name not in ("DPNLP", "Endogenous grid"), (name, outcome)


def test_the_oracle_itself_against_the_closed_form():
    for shocks in ({"chain": DISASTER}, {"ar1": (0.9, 0.05)}):
        oracle = Oracle(0.33, 0.9, 1, 1, **shocks)
        theta = (lambda z: z) if oracle.ar1 else np.array(DISASTER[0]).__getitem__
        assert oracle.error(lambda k, z, theta=theta: (1 - 0.33 * 0.9) * theta(z) * k**0.33) < 1e-9


def test_a_small_euler_error_does_not_excuse_simulation():
    model = dp.Growth(**QUARTERLY, shocks=dp.AR1(0.95, 0.007))
    oracle = Oracle(**QUARTERLY, ar1=(0.95, 0.007))
    with pytest.warns(dp.ConvergenceWarning, match="off by up to .* Try degree=3"):
        rough = dp.solve_simulation(model, T=2000)
    assert rough.euler_errors.mean() < 1e-3 and true_error(rough, oracle) > 0.01
    assert stated(rough) == pytest.approx(true_error(rough, oracle), rel=0.25)
    better = dp.solve_simulation(model, T=2000, degree=3)
    assert true_error(better, oracle) < 1e-4 and "estimated policy error" in better.summary()

    k = model.steady_state().k
    with pytest.raises(dp.InputError, match="leave its bounds"):
        better.consumption(10 * k)
    with pytest.warns(UserWarning, match="beyond the simulated states") as caught:
        better.consumption(0.25 * k)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("irreversible", [False, True])
def test_a_coarse_grid_says_how_far_off_it_is_and_its_advice_works(irreversible):
    parameters, chain = QUARTERLY, (np.ones(1), np.ones((1, 1)))
    if irreversible:
        parameters = {"alpha": 0.22, "beta": 0.9, "gamma": 1.5, "delta": 0.05, "irreversible": True}
        chain = rouwenhorst(7, 0, 0.1)
    model = dp.Growth(**parameters, shocks=dp.MarkovChain(*chain))
    oracle, fast = Oracle(**parameters, chain=chain), {"search": "monotone", "howard": 30}
    coarse = dp.solve_grid.quietly(model, **fast)
    assert coarse.converged and coarse.caveat and len(coarse.grid) == 500
    assert stated(coarse) == pytest.approx(true_error(coarse, oracle), rel=0.4)
    points = int(re.search(r"Use about ([\d,]+) points", coarse.message)[1].replace(",", ""))
    assert true_error(dp.solve_grid(model, points=points, **fast), oracle) < 0.01


def rescaled(utility):
    return dp.CustomGrowth(
        utility=utility,
        resources="A k^0.33 + 0.9 k",
        parameters={"γ": 4, "A": 30_000**0.67},
        beta=0.9,
    )


@pytest.mark.parametrize("solve", [dp.solve_grid, dp.solve_dpnlp, dp.solve_reference])
def test_a_constant_in_utility_changes_the_value_and_nothing_else(solve):
    shifted, plain = solve(rescaled("(c^(1-γ)-1)/(1-γ)")), solve(rescaled("c^(1-γ)/(1-γ)"))
    oracle, k = Oracle(0.33, 0.9, 4, 0.1, unit=30_000), np.linspace(*plain.domain, 9)
    assert true_error(shifted, oracle) < shifted.promise
    assert shifted.consumption(k) == pytest.approx(plain.consumption(k), rel=1e-9)
    value = shifted.value if solve is dp.solve_grid else shifted.value(k)
    assert value == pytest.approx(1 / 3 / 0.1, rel=1e-12)


def test_every_reported_value_includes_a_large_constant():
    def model(utility):
        return dp.CustomGrowth(utility=utility, beta=0.8, shocks=dp.AR1(0.5, 0.01))

    grid = np.linspace(0.1, 0.2, 9)
    for lifetime, value in (
        (5, lambda m: dp.solve_dpnlp(m).coefficients[:, 0]),
        (5, lambda m: dp.solve_simulation(m, T=200).coefficients[0]),
        (5, lambda m: dp.solve_simulation(m, T=200).value(0.15)),
        (5, lambda m: dp.solve_grid.quietly(m, points=9, tol=1e-9).objective(4, 3)[4]),
        (1, lambda m: dp.bellman_operator(m, grid, 0.0).value),
        (1.8, lambda m: dp.solve_scenarios(m, T=1, k0=0.15, scenarios=2).values),
    ):
        gap = value(model("ln(c) + 1e4")) - value(model("ln(c)"))
        assert gap == pytest.approx(1e4 * lifetime, abs=1e-4)


@pytest.mark.parametrize(
    "utility",
    [
        "c^(1-γ)/(1-γ)",
        "(c^(1-γ) - 1)/(1-γ)",
        "1/(1-γ) * c^(1-γ)",
        "c^(1 - 1/γ)/(1 - 1/γ)",
        lambda c, gamma: (c ** (1 - gamma) - 1) / (1 - gamma),
    ],
)
@pytest.mark.parametrize("gamma", [1, 1 + 1e-12])
def test_typed_crra_at_one_is_the_logarithm(utility, gamma):
    model = dp.CustomGrowth(utility=utility, parameters={"γ": gamma}, beta=0.9)
    exact, k = dp.Growth(beta=0.9, gamma=1), np.array([0.1, 0.2])
    solution = dp.solve_dpnlp(model)
    assert solution.next_capital(k) == pytest.approx(exact.exact_policy(k), rel=1e-6)
    assert solution.value(k) == pytest.approx(exact.exact_value(k)[0], rel=1e-6)


@pytest.mark.parametrize("utility", ["ln(c)/(1-γ)", "c/(1-γ)", "c^(1-γ)/(1-γ)^2"])
def test_a_division_by_zero_that_has_no_limit_is_still_refused(utility):
    with pytest.raises(dp.InputError, match="no finite value"):
        dp.CustomGrowth(utility=utility, parameters={"γ": 1})


@pytest.mark.parametrize(
    "parameters",
    [
        {"alpha": 0.33, "beta": 0.96, "gamma": 4, "delta": 0.1},
        {"alpha": 0.36, "beta": 0.99, "gamma": 4, "delta": 0.025},
    ],
)
def test_saving_against_disaster_stays_in_the_domain_and_is_solved(parameters):
    model = dp.Growth(**parameters, shocks=dp.MarkovChain(*DISASTER))
    oracle, (low, high) = Oracle(**parameters, chain=DISASTER), model.domain()
    assert low < oracle.states[0].min() and oracle.states[0].max() < high
    for solve in (dp.solve_dpnlp, dp.solve_endogenous_grid):
        assert true_error(solve(model), oracle) < 1e-3


def test_the_estimate_is_sharp_even_if_the_worst_shocks_lead_out_of_every_domain():
    parameters, shocks = {"alpha": 0.29, "beta": 0.96, "gamma": 9.5, "delta": 0.03}, (0.6, 0.1)
    model = dp.Growth(**parameters, shocks=dp.AR1(*shocks))
    solution = dp.solve_simulation.quietly(model, degree=3, T=2000)
    error = true_error(solution, Oracle(**parameters, ar1=shocks))
    assert solution.caveat and stated(solution) == pytest.approx(error, rel=0.3)


def test_dpnlp_takes_logarithms_only_if_it_is_left_to_choose_and_keeps_the_shape_in_k():
    model = dp.Growth(beta=0.96, gamma=4, delta=0.1, shocks=dp.MarkovChain(*DISASTER))
    solution, k = dp.solve_dpnlp(model), np.geomspace(*model.domain(), 50)
    slope, curvature = (solution.value(k, 0, derivative) for derivative in (1, 2))
    assert solution.basis.log and (slope > 0).all() and (curvature < 0).all()
    true = dp.solve_reference(model)
    assert slope == pytest.approx(true.value(k, 0, 1), rel=1e-3)
    assert curvature == pytest.approx(true.value(k, 0, 2), rel=1e-2)
    for given in ({"degree": 14}, {"nodes": 57}):
        kept = dp.solve_dpnlp.quietly(model, **given)
        assert not kept.basis.log and kept.degree == 14 and "log=True" in kept.message
    assert not dp.solve_dpnlp.quietly(model, log=False).basis.log


@pytest.mark.parametrize("seed", range(12))
def test_the_cheap_ceilings_that_spare_the_estimate_lie_above_the_error(seed):
    rng = np.random.default_rng(seed)
    model = dp.Growth(
        alpha=rng.uniform(0.15, 0.6),
        beta=rng.uniform(0.7, 0.995),
        gamma=float(np.exp(rng.uniform(-2, 2))),
        delta=float(np.exp(rng.uniform(-4, 0))),
        shocks=dp.MarkovChain.rouwenhorst(3, rng.uniform(0, 0.9), 0.02) if seed % 3 else None,
    )
    fast = {"search": "monotone", "howard": 20}
    for solve, settings in (
        (dp.solve_grid, {"points": 300, **fast}),
        (dp.solve_grid, {"points": 8000, **fast}),
        (dp.solve_grid, {"points": 2000, "tol": 0.1, "search": "monotone"}),
        (dp.solve_endogenous_grid, {"points": 15}),
        (dp.solve_endogenous_grid, {"points": 300, "tol": 1e-3}),
        (dp.solve_dpnlp, {"degree": 5, "tol": 0.9}),
        (dp.solve_reference, {"tol": 1e-3}),
    ):
        solution = unchecked(solve, model, **settings)
        assert solution.error_ceiling() + 1e-9 > solution.accuracy().policy_error, settings


@pytest.mark.parametrize(
    ("solve", "settings", "advice"),
    [
        (dp.solve_endogenous_grid, {"points": 5}, "Use about"),
        (dp.solve_endogenous_grid, {"tol": 0.05}, "Lower tol"),
        (dp.solve_dpnlp, {"degree": 3, "tol": 0.9}, "Raise the degree"),
        (dp.solve_grid, {"tol": 5.0}, "Lower tol"),
    ],
)
def test_loose_settings_are_kept_and_get_a_caveat(solve, settings, advice):
    parameters = {"alpha": 0.33, "beta": 0.95, "gamma": 3, "delta": 0.1}
    with pytest.warns(dp.ConvergenceWarning, match=advice):
        solution = solve(dp.Growth(**parameters), **settings)
    *_, last = solve.steps(dp.Growth(**parameters), **settings)
    assert solution.converged and solution.caveat and last.message == solution.message
    assert stated(solution) == pytest.approx(true_error(solution, Oracle(**parameters)), rel=0.25)


def test_compare_goes_on_to_the_next_reference_and_past_one_with_a_caveat():
    chain = [0.95, 1.05], [[0.9, 0.1], [0.1, 0.9]]
    model = dp.CustomGrowth(
        utility="ln(c - 0.9)",
        resources="θ k^0.33 + 0.9 k",
        beta=0.95,
        shocks=dp.MarkovChain(*chain),
    )
    race = dp.compare.quietly(model, effort=2)
    oracle = Oracle(0.33, 0.95, 1, 0.1, chain=chain, floor=0.9)
    assert race.converged and oracle.error(race.reference) < 1e-4


def test_a_periodic_chain_is_judged_at_both_its_shocks():
    model = dp.Growth(beta=0.9, gamma=1, shocks=dp.MarkovChain([0.9, 1.1], [[0, 1], [1, 0]]))
    trial = dp.compare(model, methods=["grid"], effort=1).table["grid"]
    path = dp.solve_reference(model).simulate(0.17, T=51)
    k, theta = path.k[-2:], path.theta[-2:]
    errors = abs(trial.consumption(k, theta=theta) / ((1 - 0.33 * 0.9) * theta * k**0.33) - 1)
    assert np.ptp(errors) > 0.3 * errors.mean()
    assert trial.policy_error == pytest.approx(errors.mean(), rel=0.08)


def test_a_life_table_of_the_wrong_kind_never_gets_a_tick():
    right = dp.LifeCycle().survival_rates[:-1]
    with pytest.raises(dp.InputError, match="probabilities of death"):
        dp.LifeCycle(survival=(1 - right).clip(1e-4))
    with pytest.warns(UserWarning, match="next birthday"):
        dp.LifeCycle(survival=np.r_[right[1:], 0.88])
    for longevity in (1, 4):  # long lives make a cumulative table look more like a yearly one
        with pytest.warns(UserWarning, match="not cumulative"):
            model = dp.LifeCycle(survival=right.cumprod() ** (1 / longevity))
        result = dp.solve_life_cycle.quietly(model, search="monotone")
        assert result.caveat and "not cumulative" in result.message
    assert not dp.solve_life_cycle(replace(model, survival=right), search="monotone").caveat
