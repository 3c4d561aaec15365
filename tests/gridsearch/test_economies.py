import dataclasses
from pathlib import Path

import numpy as np
import pytest

import dpteach as dp

# Survival and efficiency of İmrohoroğlu, İmrohoroğlu and Joines (1999), as kept with their program
# in the GitHub repository xunx/cultural_ss.
AUTHORS_SERIES = Path(__file__).with_name("life_cycle_1999.csv")


def test_the_1999_economy_and_the_papers_count():
    result = dp.solve_life_cycle(dp.LifeCycle(), search="bracketing")
    assert result.iterations == 7
    assert (result.capital, result.interest_rate) == pytest.approx((1.875, 0.0765), rel=1e-3)
    assert result.evaluations == pytest.approx(1.48898e8, rel=0.01)
    assert dp.solve_life_cycle(dp.LifeCycle()).evaluations == pytest.approx(6.09e7, rel=0.01)


def test_the_authors_own_series():
    survival, efficiency = dp.read_life_table(AUTHORS_SERIES)
    result = dp.solve_life_cycle(
        dp.LifeCycle(survival=survival, efficiency=efficiency), search="monotone"
    )
    assert result.capital == pytest.approx(1.8694, abs=1e-4)


def test_the_1995_economy_and_where_welfare_peaks():
    old, new = (
        [
            dp.solve_life_cycle(
                dp.LifeCycle(calibration=year, replacement=n / 10), search="monotone"
            )
            for n in range(6)
        ]
        for year in ("1995", "1999")
    )
    assert (old[0].capital, old[3].capital) == pytest.approx((5.36, 4.13), rel=0.005)
    assert old[0].interest_rate < 0.012, "below the growth rate, which is possible without land"
    assert np.argmax([result.welfare for result in old]) == 3
    assert (np.diff([result.welfare for result in new]) < 0).all()


def test_every_search_gives_brute_forces_equilibrium():
    brute, *others = (
        dp.solve_life_cycle(dp.LifeCycle(), points=513, search=search)
        for search in ("brute", "bracketing", "rapid", "monotone")
    )
    assert all(other.assets == pytest.approx(brute.assets, rel=2e-3, abs=1e-3) for other in others)


def goods_market_gap(result):
    """Walras's law, which the solver never imposes: output is eaten or invested."""
    model = result.model
    G = (1 + model.growth) * (1 + model.population_growth)
    eaten = model.cohorts @ (result.consumption / (1 + model.growth) ** np.arange(65))
    invested = (G - 1 + {"1999": 0.069, "1995": 0.08}[model.calibration]) * result.capital
    return (eaten + invested) / result.output - 1


def test_random_economies_clear_the_goods_market():
    rng = np.random.default_rng(0)
    for _ in range(60):
        model = dp.LifeCycle(
            calibration=str(rng.choice(["1995", "1999"])), beta=rng.uniform(0.94, 1.03),
            gamma=rng.choice([1, rng.uniform(0.5, 5)]), replacement=rng.uniform(0, 1),
            longevity=rng.uniform(0.4, 3), max_assets=60,
        )  # fmt: skip
        result = dp.solve_life_cycle.quietly(model, points=2049, search="monotone")
        assert result.converged and abs(goods_market_gap(result)) < 3e-3
        assert result.distribution.sum() == pytest.approx(1) and result.consumption.min() > 0


def test_with_land_the_interest_rate_stays_above_the_growth_rate():
    model = dp.LifeCycle(population_growth=0.07, beta=1.05, replacement=0, max_assets=80)
    result = dp.solve_life_cycle.quietly(model, search="monotone")
    assert result.converged and abs(goods_market_gap(result)) < 3e-3
    assert 1 + result.interest_rate > 1.07 * 1.0165


@pytest.mark.parametrize("search", ["bracketing", "rapid", "monotone"])
def test_zero_income(search):
    """Nobody dies early, so there are no bequests, and a retiree without assets would starve."""
    immortal = dp.LifeCycle(replacement=0, survival=np.ones(65), max_assets=30)
    ours, brute = (dp.solve_life_cycle(immortal, points=385, search=s) for s in (search, "brute"))
    assert ours.capital == pytest.approx(brute.capital, rel=2e-3)
    with pytest.raises(dp.InputError, match="zero income"):
        dp.solve_life_cycle(
            dp.LifeCycle(benefit=0, survival=np.ones(65)), points=385, search=search
        )


@pytest.mark.parametrize(
    ("model", "points", "cause"),
    [(dp.LifeCycle(), 65, "coarse"), (dp.LifeCycle(max_assets=8), 513, "upper edge")],
)
def test_a_poor_grid_is_reported(model, points, cause):
    with pytest.warns(dp.ConvergenceWarning, match=cause):
        dp.solve_life_cycle(model, points=points)


@pytest.mark.parametrize("search", ["bracketing", "rapid", "radial"])
@pytest.mark.parametrize(
    ("settings", "omega", "R"),
    [
        ({}, 0.36, 0.94 + 0.3 * 0.36**0.36 * 0.64**0.64),
        ({"returns": (1.03, 1.06)}, 0, 1.06),
        ({"returns": (1.02, 1.0), "psi": 1.5}, 1, 1.02),
    ],
)
def test_epstein_zin_against_its_closed_form(search, settings, omega, R):
    model = dp.EpsteinZin(**settings)
    result, m = (
        dp.solve_epstein_zin(model, states=40, search=search),
        1 - 0.95**model.psi * R ** (model.psi - 1),
    )
    assert settings or m == pytest.approx(0.069019, abs=1e-6)
    assert abs(result.consumption / result.wealth - m).max() < 2e-4
    assert abs(result.omega - omega).max() < 2e-4
    assert result.value / result.wealth == pytest.approx(m ** (1 / (1 - model.psi)), rel=2e-4)


def test_epstein_zin_by_plain_iteration_and_by_brute_force():
    quick, plain, brute = (
        dp.solve_epstein_zin.quietly(dp.EpsteinZin(), states=3, points=129, **how)
        for how in ({}, {"evaluate_policy": False}, {"search": "brute"})
    )
    assert plain.iterations > 5 * quick.iterations
    assert plain.value == pytest.approx(quick.value, rel=1e-6) and np.array_equal(
        brute.value, quick.value
    )
    assert dp.trace_search(quick.objective(0)).best[1] / 128 == quick.omega[0]


def test_an_economy_that_would_never_consume_is_refused():
    with pytest.raises(dp.InputError, match="no solution"):
        dp.EpsteinZin(psi=3)


def test_a_consumption_share_below_one_grid_step_is_not_converged():
    with pytest.warns(dp.ConvergenceWarning, match="too small a share"):
        assert not dp.solve_epstein_zin(dp.EpsteinZin(psi=1.5, beta=0.9698), states=3).converged


def test_changing_the_calibration_changes_what_it_had_filled_in():
    changed = dataclasses.replace(dp.LifeCycle(replacement=0.2), calibration="1995")
    assert changed == dp.LifeCycle(calibration="1995", replacement=0.2) and changed.beta == 1.011
