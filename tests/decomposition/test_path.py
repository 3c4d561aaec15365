import numpy as np
import pytest

import dpteach as dp
from dpteach.papers.decomposition import solve_with_scipy
from tests.decomposition.conditions import growth_residual

METHODS = ["sequential", "parallel", "newton"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("subproblem", ["full", "step"])
@pytest.mark.parametrize("start", ["gradual", "flat"])
def test_check_values(method, subproblem, start):
    how = {"method": method, "subproblem": subproblem, "start": start}
    assert dp.solve_path(dp.Growth(beta=0.8), T=1350, **how).c[0] == pytest.approx(
        0.7781707964, abs=1e-10
    )
    assert dp.solve_path(dp.Growth(), T=100, **how).c[0] == pytest.approx(0.7156855044, abs=1e-10)
    barrier = dp.solve_path(dp.Growth(), T=100, terminal="barrier", **how)
    assert barrier.c[-1] == pytest.approx(0.5351, abs=5e-5)
    assert barrier.k[-1] == pytest.approx(1.87737e-4, abs=5e-10)


@pytest.mark.parametrize("method", METHODS)
def test_the_closed_form_with_log_utility_and_any_shocks(method):
    model, T = dp.Growth(alpha=0.4, beta=0.95, gamma=1), 30
    theta = np.random.default_rng(0).uniform(0.8, 1.2, T + 1)
    path = dp.solve_path(model, T=T, theta=theta, terminal="barrier", epsilon=0.01, method=method)
    saved_per_eaten = [0.01 / 0.95**T]
    for _ in range(T):
        saved_per_eaten.append(0.38 * (1 + saved_per_eaten[-1]))
    assert path.k[1:] / path.c == pytest.approx(saved_per_eaten[::-1], rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("beta", [0.8, 0.99])
def test_residuals_are_small_through_the_last_of_13500_periods(method, beta):
    path = dp.solve_path(dp.Growth(beta=beta), T=13_500, method=method)
    assert (path.c.shape, path.k.shape) == ((13_501,), (13_502,))
    assert growth_residual(path.model, path.c, path.k) < 1e-10


def test_newton_solves_the_starving_planner():
    model = dp.Growth(beta=0.8)
    assert dp.solve_path(model, T=75, terminal="barrier", method="newton").c[-1] == pytest.approx(
        3.558e-6, rel=2e-4
    )
    path = dp.solve_path(model, T=1350, terminal="barrier", method="newton")
    assert (path.c < 1e-3).sum() == 217
    assert growth_residual(model, path.c, path.k, epsilon=1e-4) < 1e-10


def test_a_general_purpose_solver_agrees():
    model = dp.Growth(beta=0.95, gamma=2, delta=0.5)
    assert solve_with_scipy(model, 12) == pytest.approx(dp.solve_path(model, T=12).c, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (
            dp.Growth(beta=0.8),
            {"T": 75, "terminal": "barrier", "method": "sequential"},
            "Diverged.*spectral radius is 2.7",
        ),
        (
            dp.Growth(beta=0.8),
            {"T": 13_500, "terminal": "barrier", "method": "newton"},
            "barrier outweighs",
        ),
        (dp.Growth(delta=0.02), {"T": 5}, "No feasible path.*Raise T"),
        (dp.Growth(), {"max_iter": 3}, "max_iter"),
        (dp.Growth(), {"stop": "objective", "method": "parallel"}, r"Rule \(5\) stopped"),
        (dp.Growth(), {"tol": 1e-19, "method": "newton"}, "Raise tol"),
    ],
)
def test_failure_is_explained(model, settings, cause):
    with pytest.warns(dp.ConvergenceWarning, match=cause):
        path = dp.solve_path(model, **settings)
    assert not path.converged
    assert np.isfinite(path.c).all() and np.isfinite(path.k).all()


@pytest.mark.parametrize("method", METHODS)
def test_converging_on_the_last_allowed_iteration_counts(method):
    needed = dp.solve_path(dp.Growth(), method=method).iterations
    assert dp.solve_path(dp.Growth(), method=method, max_iter=needed).converged
    assert not dp.solve_path.quietly(dp.Growth(), method=method, max_iter=needed - 1).converged


@pytest.mark.parametrize("gap", [1e-13, 1e-7, 0.004, 0.006])
def test_policies_are_continuous_through_log_utility(gap):
    below, at, above = (dp.solve_path(dp.Growth(gamma=1 + d, delta=0.5)).c for d in (-gap, 0, gap))
    assert max(abs(below - at).max(), abs(above - at).max()) < gap + 1e-10


def test_the_history_holds_the_papers_measures():
    *_, before, path = dp.solve_path.steps(
        dp.Growth(), method="parallel", terminal="barrier", tol=1e-3
    )
    old, new = (
        0.99 ** np.arange(101) @ p.c**0.4 / 0.4 + 1e-4 * np.log(p.k[-1]) for p in (before, path)
    )
    marginal = path.c**-0.6
    errors = (
        abs(marginal[:-1] - 0.99 * 0.33 * path.k[1:-1] ** -0.67 * marginal[1:])
        / (marginal * path.c)[:-1]
    )
    assert path.history["objective"][-1] == pytest.approx(new, rel=1e-12)
    assert path.history["rule"][-1] == pytest.approx(abs(new - old) / (1 + abs(old)), rel=1e-5)
    assert path.history["normalised_euler"][-1] == pytest.approx(errors.max(), rel=1e-7)
    assert path.euler_errors == pytest.approx(errors, abs=1e-12)


@pytest.mark.parametrize("method", ["sequential", "parallel"])
@pytest.mark.parametrize(("T", "terminal"), [(8, "fixed"), (8, "barrier"), (150, "fixed")])
def test_the_spectral_radius_is_the_observed_rate(method, T, terminal):
    model = dp.Growth(beta=0.97, delta=0.05, gamma=2)
    path = dp.solve_path(
        model, T=T, k0=6, method=method, terminal=terminal, epsilon=0.01, tol=1e-12
    )
    residual = np.maximum(path.history["euler"], path.history["resource"])
    sweeps = np.arange(len(residual))[len(residual) // 4 :]
    rate = np.polyfit(sweeps, np.log(residual[sweeps]), 1)[0]
    assert rate == pytest.approx(np.log(path.spectral_radius), rel=0.1)


def test_random_settings_give_a_verified_path_or_a_cause():
    rng, solved = np.random.default_rng(0), dict.fromkeys(METHODS, 0)

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    for _ in range(200):
        model = dp.Growth(
            alpha=rng.uniform(0.1, 0.7),
            beta=rng.uniform(0.7, 0.995),
            gamma=spread(0.2, 8),
            delta=spread(0.02, 1),
        )
        epsilon = spread(1e-10, 1) if rng.random() < 0.5 else None
        settings = {
            "T": int(spread(2, 2000)),
            "k0": spread(0.01, 20),
            "epsilon": epsilon,
            "max_iter": 1500,
        }
        settings |= {
            "terminal": "barrier" if epsilon else "fixed",
            "start": str(rng.choice(["flat", "gradual"])),
        }
        settings["subproblem"] = str(rng.choice(["full", "step"]))
        for method in METHODS:
            path = dp.solve_path.quietly(model, method=method, **settings)
            assert np.isfinite(np.r_[path.c, path.k, path.euler_errors]).all()
            if path.converged:
                assert growth_residual(model, path.c, path.k, epsilon=epsilon) < 1e-8
                solved[method] += 1
            else:
                assert any(word in path.message for word in ("Use", "Raise", "Lower", "Bring"))
    assert solved["newton"] >= 175 and min(solved.values()) >= 110


def test_only_a_truly_unreachable_end_is_called_so():
    assert dp.solve_path(
        dp.Growth(), T=3, theta=[1, 1, 1, 0.3], start="flat", method="newton"
    ).converged
    with pytest.warns(dp.ConvergenceWarning, match="Productivity ends too low"):
        dp.solve_path(dp.Growth(), T=3, theta=[1, 1, 1, 0.1])


def test_newton_takes_over_where_the_default_sweeps_fail_but_not_where_they_were_asked_for():
    model = dp.Growth(alpha=0.39, gamma=0.5, delta=0.02)
    path = dp.solve_path(model)
    assert (
        "Newton's method took over" in path.message
        and growth_residual(model, path.c, path.k) < 1e-10
    )
    assert np.array_equal(list(dp.solve_path.steps(model))[-1].c, path.c)
    swept = dp.solve_path.quietly(model, method="sequential")
    assert not swept.converged and swept.spectral_radius > 1
    sample = dp.solve_scenarios(model, scenarios=3)
    assert "failed in 3" in sample.message and np.allclose(sample.c, path.c, rtol=1e-9)


@pytest.mark.parametrize(("alpha", "T"), [(0.4, 100), (0.39, 100), (0.4, 300)])
def test_the_spectral_radius_of_a_slow_transition_is_the_observed_rate(alpha, T):
    path = dp.solve_path.quietly(dp.Growth(alpha=alpha, delta=0.02), T=T, method="sequential")
    residual = path.history["resource"]
    sweeps = np.arange(len(residual))[len(residual) // 4 :]
    rate = np.polyfit(sweeps, np.log(residual[sweeps]), 1)[0]
    assert np.log(path.spectral_radius) == pytest.approx(rate, rel=0.1)
