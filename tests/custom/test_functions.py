"""Utility and resources given as Python functions."""

import math
from functools import partial
from math import log

import numba
import numpy as np
import pytest

import dpteach as dp

X = np.geomspace(0.05, 20, 25)


def crra(c, gamma):
    if c <= 0:
        raise ValueError("consumption must be positive")
    if gamma == 1:
        return math.log(c)
    return c ** (1 - gamma) / (1 - gamma)


def resources(k, theta, α, delta=0.1):
    return theta * np.power(k, α) + (1 - delta) * k


def imports_inside(c):
    import math

    return math.log(c)


def keywords(c, *, scale=1.0):
    return scale * log(c)


def opaque(c, gamma):
    return float(c) ** (1 - gamma) / (1 - gamma)


def test_both_branches_are_traced_and_compiled_once():
    models = []
    for gamma in (1, 2.5):
        values = {"alpha": 0.3, "gamma": gamma}
        model = dp.CustomGrowth(utility=crra, resources=resources, parameters=values)
        growth = dp.Growth(**values, delta=0.1)
        np.testing.assert_allclose(model.u(X), growth.u(X), rtol=1e-13)
        np.testing.assert_allclose(model.F(X, 1.2), growth.F(X, 1.2), rtol=1e-13)
        models.append(model)
    assert models[0].primitives.utility is models[1].primitives.utility


@pytest.mark.parametrize(
    "utility",
    [
        math.log,
        np.log,
        lambda x: log(x),
        lambda c: crra(c, 1),
        lambda c: np.where(c > 0, np.log(c), -np.inf),
        lambda c: math.log(c, 2) * math.log(2),
        partial(crra, gamma=1),
        numba.njit(lambda c: np.log(c)),
        imports_inside,
        keywords,
    ],
)
def test_ways_to_write_a_logarithm(utility):
    model = dp.CustomGrowth(utility=utility)
    assert "exact derivatives" in repr(model)
    np.testing.assert_allclose(model.u(X), [np.log(X), 1 / X, np.ones_like(X)], atol=1e-14)


@pytest.mark.parametrize("penalty", [-math.inf, math.nan, -1e10])
def test_a_guard_marks_subsistence(penalty):
    model = dp.CustomGrowth(utility=lambda c: math.log(c - 0.1) if c > 0.1 else penalty)
    assert (model._least_consumption, model.objections()) == (0.1, {})


def test_finite_differences_serve_where_tracing_fails():
    def technology(k, theta):
        return float(theta * k**0.33)

    model = dp.CustomGrowth(utility=opaque, resources=technology, parameters={"gamma": 0.6})
    growth = dp.Growth()
    assert repr(model).count("finite-difference") == 2
    assert model.objections() == {}
    assert model.steady_state() == pytest.approx(growth.steady_state(), rel=1e-10)
    np.testing.assert_allclose(model.u(X), growth.u(X), rtol=1e-7)
    np.testing.assert_allclose(dp.solve_path(model).c, dp.solve_path(growth).c, rtol=1e-9)


def test_a_trace_that_differs_from_the_function_is_not_used():
    model = dp.CustomGrowth(utility=lambda c: np.log(c) if isinstance(c, float) else c)
    assert "finite-difference" in repr(model)


def test_a_function_that_cannot_be_compiled_says_so():
    model = dp.CustomGrowth(utility=lambda c: math.log(float(f"{c:.17g}")))
    with pytest.raises(dp.InputError, match="neither differentiated nor compiled"):
        dp.solve_path(model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"utility": crra}, "gamma has no value"),
        ({"utility": lambda *x: 0}, "name each argument"),
        ({"utility": lambda c: None}, "must return a number"),
        ({"utility": lambda c: math.log(-c)}, "no finite value"),
        ({"utility": lambda c, theta: c}, "arguments of utility"),
        ({"resources": lambda theta, k: k}, "arguments of resources"),
    ],
)
def test_bad_functions(arguments, message):
    with pytest.raises(dp.InputError, match=message):
        dp.CustomGrowth(**arguments)
