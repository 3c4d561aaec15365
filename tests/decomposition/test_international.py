import numpy as np
import pytest

import dpteach as dp
from benchmarks.peers.paths_ipopt import world_by_ipopt
from dpteach.papers.decomposition import WORLDS
from tests.decomposition.conditions import world_residual

METHODS = ["newton", "krylov", "sequential", "parallel"]
K0 = [0.7, 1.0, 1.4]


def largest_residual(result, epsilon=None):
    paths = zip(
        *(series[result.solved] for series in (result.c, result.k, result.theta)), strict=True
    )
    return max((world_residual(result.model, *path, epsilon) for path in paths), default=0)


@pytest.mark.parametrize("terminal", ["fixed", "barrier"])
@pytest.mark.parametrize(("phi", "xi"), [(0, 2), (0.5, 2), (10, 2), (5, 3), (2, 2.5)])
def test_the_methods_agree(terminal, phi, xi):
    model = dp.International(countries=3, phi=phi, xi=xi)
    settings = {"T": 30, "scenarios": 2, "k0": K0, "terminal": terminal}
    results = [dp.solve_scenarios(model, method=method, **settings) for method in METHODS]
    results.append(dp.solve_scenarios(model, method="sequential", subproblem="step", **settings))
    for result in results:
        assert (result.c.shape, result.k.shape) == ((2, 31, 3), (2, 32, 3))
        assert largest_residual(result, 1e-8 if terminal == "barrier" else None) < 1e-9
        assert abs(result.k - results[0].k).max() < 1e-7


@pytest.mark.parametrize("epsilon", [None, 1e-2])
@pytest.mark.parametrize("phi", [0, 2, 10])
def test_ipopt_agrees_on_the_problem_as_printed(phi, epsilon):
    model = dp.International(countries=3, phi=phi)
    ours = dp.solve_scenarios(
        model, T=25, scenarios=1, k0=K0, epsilon=epsilon, terminal="barrier" if epsilon else "fixed"
    )
    c, k = world_by_ipopt(model, 25, K0, epsilon)(ours.theta[0])
    assert abs(c - ours.c[0]).max() < 1e-7 and abs(k - ours.k[0]).max() < 1e-6


@pytest.mark.parametrize("terminal", ["fixed", "barrier"])
def test_one_country_without_friction_is_the_growth_model(terminal):
    world = dp.International(countries=1, phi=0)
    ours = dp.solve_scenarios(world, T=40, scenarios=1, k0=0.8, terminal=terminal, epsilon=1e-3)
    # The growth model has no A, so measure goods in units that absorb it.
    unit, model = world.A ** (1 / 0.64), dp.Growth(alpha=0.36, delta=0.025)
    path = dp.solve_path(
        model,
        T=40,
        k0=0.8 / unit,
        theta=ours.theta[0, :, 0],
        terminal=terminal,
        epsilon=1e-3 / unit**0.4,
        method="newton",
    )
    assert path.k * unit == pytest.approx(ours.k[0, :, 0], rel=1e-8)


@pytest.mark.parametrize(("N", "phi"), [cell[:2] for cell in WORLDS])
def test_every_cell_of_table_3(N, phi):
    result = dp.solve_scenarios(dp.International(countries=N, phi=phi))
    assert largest_residual(result) < 1e-9
    assert result.expected_value == pytest.approx(-103.4, abs=0.5)

    printed = dp.International(countries=N, phi=phi, alpha=0.025, sigma=0.95)
    wild = dp.solve_scenarios.quietly(printed, scenarios=6, max_iter=60)
    assert largest_residual(wild) < 1e-8 and np.isfinite(wild.k).all()
    assert wild.converged != (f"{wild.failures} of 6 scenarios failed" in wild.message)


@pytest.mark.parametrize(
    ("phi", "parallel", "sequential"),
    [(0, 0.9937, 0.9874), (2, 0.9940, 0.9879), (10, 0.9984, 0.9968)],
)
def test_spectral_radii(phi, parallel, sequential):
    for method, radius in (("parallel", parallel), ("sequential", sequential)):
        path = dp.solve_path(dp.International(phi=phi), k0=[0.95, 1.02], method=method)
        assert path.spectral_radius == pytest.approx(radius, abs=6e-5)
        residual = np.maximum(path.history["euler"], path.history["resource"])
        sweeps = np.arange(len(residual) // 4, len(residual))
        assert np.polyfit(sweeps, np.log(residual[sweeps]), 1)[0] == pytest.approx(
            np.log(radius), rel=0.1
        )


def test_two_hundred_countries():
    assert largest_residual(dp.solve_scenarios(dp.International(countries=200), scenarios=2)) < 1e-9


def test_shocks_are_half_common():
    theta = dp.solve_scenarios(dp.International(), scenarios=200).theta
    news = (np.log(theta[:, 1:]) - 0.95 * np.log(theta[:, :-1])).reshape(-1, 2)
    assert np.cov(news.T) / 0.01**2 == pytest.approx(np.array([[2, 1], [1, 2]]), abs=0.06)


def test_random_settings_give_verified_scenarios_or_counted_failures():
    rng, converged = np.random.default_rng(0), 0
    for _ in range(100):
        N, epsilon = int(rng.integers(1, 9)), 1e-8 if rng.random() < 0.5 else None
        model = dp.International(
            countries=N,
            alpha=rng.uniform(0.025, 0.7),
            phi=rng.choice([0, rng.uniform(0, 20)]),
            rho=rng.uniform(0, 0.99),
            sigma=np.exp(rng.uniform(np.log(0.001), np.log(0.95))),
        )
        result = dp.solve_scenarios.quietly(
            model,
            T=int(rng.integers(10, 150)),
            scenarios=2,
            k0=rng.uniform(0.1, 1.9, N),
            terminal="barrier" if epsilon else "fixed",
            method=str(rng.choice(METHODS[:2])),
            max_iter=100,
        )
        assert np.isfinite(result.k).all() and largest_residual(result, epsilon) < 1e-8
        assert result.converged or "failed" in result.message
        converged += result.converged
    assert converged >= 80
