"""Whatever the parameters, the answer is a finite result that tells the truth about itself."""

import numpy as np
import pytest

import dpteach as dp


def random_problem(rng):
    common = {
        "alpha": rng.uniform(0.03, 0.95),
        "beta": 1 - 10 ** rng.uniform(-3, -0.1),
        "delta": rng.choice([0, 1, rng.random(), 0.1 * rng.random()]),
    }
    rho, sigma = rng.choice([0, 0.99, rng.uniform(-0.99, 0.99)]), 10 ** rng.uniform(-7, -0.3)
    settings = {
        "T": 430,
        "seed": int(rng.integers(100)),
        "max_iter": 120,
        "mu": rng.choice([None, 1.0, rng.uniform(0.01, 1)]),
        "fit": rng.choice([None, "level", "envelope"]),
        "degree": rng.choice([None, 2, 3]),
    }
    if rng.random() < 0.4:
        settings["bounds"] = (10 ** -rng.uniform(0.001, 3), 10 ** rng.uniform(0.001, 3))
    if rng.random() < 0.35:
        settings["start"] = str(rng.choice(["printed", "repaired", "favour k", "favour h"]))
        return dp.TwoSector(rho=rho, sigma=sigma, **common), settings
    settings["degree"] = rng.choice([None, 1, 2, 3, 4, 5])
    if rng.random() < 0.3:
        settings |= {"method": "pea", "fit": None}
    states = int(rng.integers(1, 8))
    chain = dp.MarkovChain(rng.lognormal(0, 0.2, states), rng.dirichlet([0.3] * states, states))
    shocks = rng.choice([None, dp.AR1(rho, sigma), dp.AR1(rho, sigma), chain])
    return dp.Growth(gamma=10 ** rng.uniform(-1.3, 1.5), shocks=shocks, **common), settings


def check(seed):
    model, settings = random_problem(np.random.default_rng(seed))
    try:
        result = dp.solve_simulation.quietly(model, **settings)
    except dp.InputError as error:
        assert any(cause in str(error) for cause in ("floating-point", "broke down", "Lower sigma"))
        return None
    for numbers in (result.coefficients, result.target, result.fitted, *result.history.values()):
        assert np.isfinite(numbers).all()
    assert (result.c > 0).all() and (result.k > 0).all() and (result.k <= result.box[1]).all()
    assert np.isfinite(result.value(result.k, result.theta) if result.fit else 0).all()
    assert "nan" not in repr(result)
    assert result.converged == (result.change < result.tol)
    if result.converged and not result.caveat:
        assert result.euler_errors.mean() <= 1e-3 and result.bound_share == 0
    return result


@pytest.mark.parametrize("seed", range(100))
def test_random_problems(seed):
    check(seed)
