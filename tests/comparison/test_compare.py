from itertools import pairwise

import numpy as np
import pytest

import dpteach as dp
from dpteach.accuracy.reference import Reference
from dpteach.core.rule import DecisionRule
from dpteach_widgets.lessons.compare.value_of_foresight import cost_of_foresight
from dpteach_widgets.parts.examples import EXAMPLES

CHAIN = dp.MarkovChain.rouwenhorst(3, 0.8, 0.02)
KINKED = dp.Growth(
    beta=0.95,
    gamma=0.5,
    delta=0.02,
    irreversible=True,
    shocks=dp.MarkovChain.rouwenhorst(3, 0.9, 0.04),
)


@pytest.mark.parametrize(
    "model",
    [
        dp.Growth(beta=0.95, gamma=1),
        dp.Growth(beta=0.95, gamma=1, shocks=CHAIN),
        dp.CustomGrowth(**EXAMPLES["CES production"]),
    ],
)
def test_errors_fall_with_resolution_and_the_methods_agree(model):
    race = dp.compare(model)
    assert len(race.table) == 5 and not race.refusals
    for method in race.table:
        errors = [trial.policy_error for trial in race.trials if trial.method == method]
        assert all(finer < rough or finer < 1e-8 for rough, finer in pairwise(errors)), (
            method,
            errors,
        )
    k = model.steady_state().k * np.linspace(0.97, 1.03, 7)
    shock = 1 if model.shocks else 0
    truth = (1 - 0.33 * 0.95) * k**0.33 if isinstance(model, dp.Growth) else race.reference(k)
    for trial in race.table.values():
        assert trial.policy_error < 1e-3
        assert abs(trial.consumption(k, shock) / truth - 1).mean() < 5 * trial.policy_error + 1e-8


def test_a_spelled_out_growth_model_gives_the_same_answers_in_every_method():
    shared = {"beta": 0.9, "shocks": CHAIN}
    custom = dp.CustomGrowth(
        utility="c^(1-g)/(1-g)", resources="θ k^0.33 + 0.8 k", parameters={"g": 3}, **shared
    )
    ours, theirs = (
        dp.compare(m, effort=2).table for m in (dp.Growth(gamma=3, delta=0.2, **shared), custom)
    )
    k = np.array([1.0, 1.2])
    for method, trial in ours.items():
        assert theirs[method].consumption(k, 1) == pytest.approx(trial.consumption(k, 1), rel=1e-7)


def test_the_three_errors_of_a_policy_whose_cost_is_known():
    """With log utility, saving the share s for ever has a closed form."""
    best, s = 0.33 * 0.95, 0.33 * 0.95 + 0.002
    model = dp.Growth(beta=0.95, gamma=1)

    class Thrifty(DecisionRule):
        def choose(self, k, z):
            return s * k**0.33

    errors = Reference(model).scores(Thrifty(model, model.domain()))
    loss = np.log((1 - best) / (1 - s)) + best / (1 - best) * np.log(best / s)
    assert errors == pytest.approx((0.002 / (1 - best), s / best - 1, loss), rel=1e-5)


def test_a_kink_is_taken_by_three_methods_and_refused_by_two():
    with pytest.warns(dp.ConvergenceWarning, match="dpnlp"):
        race = dp.compare(KINKED)
    assert set(race.refusals) == {"simulation", "decomposition"} and "cannot take" in repr(race)
    assert (
        min(race.table.values(), key=lambda trial: trial.policy_error).method == "endogenous grid"
    )
    assert race.table["grid"].policy_error < 1e-3 and race.table["dpnlp"].policy_error < 1e-3


def test_the_endogenous_grid_respects_irreversibility_as_grid_search_does():
    ours, grid = (
        dp.solve_endogenous_grid(KINKED),
        dp.solve_grid(KINKED, points=20_000, search="auto"),
    )
    investment = ours.policy - 0.98 * ours.grid
    assert investment.min() > -1e-14 and (investment < 1e-14).mean() > 0.05
    for shock in range(3):
        # A grid rounds the constraint up, which ripples V and makes single points noisy.
        gap = ours.consumption(ours.grid, shock) / grid.consumption(ours.grid, shock) - 1
        assert abs(gap).mean() < 2e-4


def test_only_grid_search_runs_on_a_poverty_trap():
    race = dp.compare(dp.CustomGrowth(**EXAMPLES["Poverty trap"]), effort=3)
    assert list(race.table) == ["grid"] and len(race.refusals) == 4
    assert race.table["grid"].policy_error < 0.01


def test_an_ar1_is_discretised_once_and_that_error_is_shown_apart():
    logarithmic, prudent = (
        dp.compare(
            dp.Growth(beta=0.9, gamma=gamma, shocks=dp.AR1(0.9, 0.03)), methods=["dpnlp"], effort=1
        )
        for gamma in (1, 4)
    )
    assert len(prudent.model.shocks.values) == 5
    assert logarithmic.discretisation_error < 1e-7, "this policy does not depend on the process"
    assert 1e-6 < prudent.discretisation_error < 1e-3


def test_foresight_is_worth_something_unless_the_policy_ignores_the_future():
    useless = cost_of_foresight(dp.Growth(beta=0.9, gamma=1, shocks=CHAIN))
    assert abs(useless.gain) < 1e-6 and abs(useless.extra_saving) < 1e-8
    useful = cost_of_foresight(dp.Growth(beta=0.9, gamma=3, delta=0.1, shocks=CHAIN))
    assert useful.gain > 5 * useful.standard_error > 0
    assert useful.extra_saving > max(0, 3 * useful.extra_saving_with_foresight)


def custom(utility, **more):
    return dp.CustomGrowth(utility=utility, resources="θ k^0.3 + 0.9 k", beta=0.95, **more)


def test_the_endogenous_grid_where_eating_nothing_is_best():
    model = custom("-exp(-0.01 c)", shocks=dp.MarkovChain([0.6, 1.4], [[0.9, 0.1], [0.1, 0.9]]))
    grid = dp.solve_grid.quietly(model, points=20_000, search="auto")
    ours = dp.solve_endogenous_grid.quietly(model, points=2000)
    k = np.linspace(*model.domain(), 200)
    assert abs(ours.consumption(k, 0) - grid.consumption(k, 0)).max() < 0.01


def test_the_endogenous_grid_settles_on_a_coarse_grid_with_a_kink():
    model = dp.Growth(beta=0.95, delta=0.02, gamma=2, irreversible=True, shocks=dp.AR1(0.9, 0.1))
    assert dp.solve_endogenous_grid.quietly(model, points=20).converged


@pytest.mark.parametrize("utility", ["-exp(-0.01 c)", "c", "ln(c) + c^2"])
def test_awkward_models_still_get_a_reference_and_a_row(utility):
    assert "grid" in dp.compare.quietly(custom(utility), methods=["grid"], effort=1).table


def test_a_solvers_doubt_or_refusal_reaches_the_message():
    with pytest.warns(dp.ConvergenceWarning, match="warning from: dpnlp"):
        dp.compare(KINKED, methods=["dpnlp"])
    with pytest.warns(dp.ConvergenceWarning, match="No method ran.*cannot take"):
        dp.compare(KINKED, methods=["simulation"])


@pytest.mark.parametrize(
    ("model", "solver"),
    [
        (dp.CustomModel(reward="x - x'", states=range(3)), "solve_grid"),
        (dp.EpsteinZin(), "solve_epstein_zin"),
        (dp.International(), "solve_path"),
        (dp.LaborGrowth(), "solve_dpnlp"),
        (dp.LifeCycle(), "solve_life_cycle"),
        (dp.TwoCountry(), "solve_dpnlp"),
        (dp.TwoSector(), "solve_simulation"),
    ],
)
def test_a_model_with_no_race_is_sent_to_a_solver_that_takes_it(model, solver):
    with pytest.raises(dp.InputError, match=rf"{type(model).__name__}, because .* Use dp.{solver}"):
        dp.compare(model)
    assert next(getattr(dp, solver).steps(model)).iterations <= 1
