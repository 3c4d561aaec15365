from itertools import product

import numpy as np
import pytest

import dpteach as dp
from dpteach.papers.decomposition import MARKOV
from tests.decomposition.conditions import growth_residual


@pytest.mark.parametrize(("T", "value", "deviation"), [(50, 69.38, 0.54), (100, 109.72, 0.71)])
def test_check_values(T, value, deviation):
    result = dp.solve_scenarios(MARKOV, T=T, scenarios=500, terminal="barrier")
    assert result.expected_value == pytest.approx(value, abs=4 * result.standard_error)
    assert result.values.std() == pytest.approx(deviation, rel=0.1)
    assert result.values == pytest.approx(result.c**0.4 / 0.4 @ 0.99 ** np.arange(T + 1), rel=1e-11)
    for path in zip(result.c, result.k, result.theta, strict=True):
        assert growth_residual(MARKOV, *path, epsilon=1e-4) < 1e-10


def test_the_interval_covers_the_true_mean_95_times_in_100():
    """With T = 5 every future can be listed, so the true mean is known."""
    chain, true_c, true_value = MARKOV.shocks, 0, 0
    for future in product(range(3), repeat=5):
        states = (1, *future)
        chance = chain.transition[states[:-1], states[1:]].prod()
        c = dp.solve_path(MARKOV, T=5, theta=chain.values[list(states)], method="newton").c
        true_c += chance * c[3]
        true_value += chance * 0.99 ** np.arange(6) @ c**0.4 / 0.4
    covered = []
    for seed in range(1000):
        result = dp.solve_scenarios(MARKOV, T=5, seed=seed, method="newton")
        band, interval = result.confidence_band("c"), result.confidence_band("values")
        covered.append(
            [band.low[3] < true_c < band.high[3], interval.low < true_value < interval.high]
        )
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.025)


def test_bands_and_moments():
    result = dp.solve_scenarios(dp.Growth(shocks=dp.AR1()), T=20, scenarios=400)
    low, centre, high = result.confidence_band("k", 0.9)
    assert centre == pytest.approx(result.k.mean(axis=0))
    assert high - centre == pytest.approx(1.6448536 * np.sqrt(result.variance("k") / 400), abs=1e-9)
    low, _, high = result.quantile_band("c", 0.8)
    assert ((low < result.c) & (result.c < high)).mean() == pytest.approx(0.8, abs=0.005)
    assert result.confidence_band("euler_errors").high.shape == (20,)


@pytest.mark.parametrize("model", [MARKOV, dp.Growth(shocks=dp.AR1()), dp.International()])
def test_more_scenarios_keep_the_earlier_ones(model):
    few, many = (dp.solve_scenarios(model, T=20, scenarios=n, seed=3) for n in (7, 40))
    assert np.array_equal(few.k, many.k[:7])
    assert not np.array_equal(few.k, dp.solve_scenarios(model, T=20, scenarios=7, seed=4).k)


def test_rule_11_doubles_the_sample_until_it_is_stable():
    values = dp.solve_scenarios(MARKOV, T=10, scenarios=12_800, method="newton").values
    sizes = 50 * 2 ** np.arange(9)
    changes = np.array([abs(values[: n // 2].mean() / values[:n].mean() - 1) for n in sizes])
    for stability in (0.01, 2e-4):
        result = dp.solve_scenarios(
            MARKOV, T=10, scenarios="auto", stability=stability, method="newton"
        )
        assert len(result.c) == result.enough_scenarios(stability) == sizes[changes < stability][0]
    with pytest.warns(dp.ConvergenceWarning, match="had not settled"):
        dp.solve_scenarios(MARKOV, T=10, scenarios="auto", stability=1e-12, method="newton")


def test_failures_are_counted_and_kept_out_of_the_statistics():
    with pytest.warns(dp.ConvergenceWarning, match=r"\d+ of 100 scenarios failed"):
        result = dp.solve_scenarios(
            MARKOV, T=10, max_iter=dp.solve_scenarios(MARKOV, T=10).iterations - 2
        )
    assert 0 < result.failures < 100 and not result.converged
    assert result.mean("c") == pytest.approx(result.c[result.solved].mean(axis=0))
    assert result.expected_value == pytest.approx(result.values[result.solved].mean())


def test_with_no_solved_scenario_there_are_no_statistics():
    result = dp.solve_scenarios.quietly(MARKOV, max_iter=1, terminal="barrier")
    assert "0 of 100" in repr(result)
    with pytest.raises(dp.InputError, match="no solved scenario"):
        result.mean()


def test_bands_stay_finite_when_the_planner_starves():
    model = dp.Growth(beta=0.8, shocks=dp.AR1())
    result = dp.solve_scenarios(model, T=1350, terminal="barrier", method="newton", scenarios=4)
    assert np.isfinite(result.confidence_band("euler_errors")).all()


def test_one_scenario_claims_no_precision():
    printed = repr(dp.solve_scenarios(MARKOV, scenarios=1))
    assert "too few" in printed and "±" not in printed
