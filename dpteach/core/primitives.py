"""How a growth model hands its preferences and technology to the kernels.

    utility(c, p)           -> u(c), u′(c), and relative risk aversion −c u″/u′
    resources(k, theta, p)  -> F, ∂F/∂k, ∂²F/∂k², where c + k′ = F(k, θ)

Both are compiled to one fixed signature and `p` is a record of parameters. So a kernel compiles
once for all parameter values and for users' own models. Risk aversion stands in for u″, which
overflows long before u′ does when consumption is tiny. In a kernel, a tuple that holds these
functions must not start with one, or numba warns of an experimental feature.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numba
import numpy as np

from dpteach.numerics.jit import cached, inner, kernel
from dpteach.numerics.roots import EXACT, falling_root

Triple = tuple[float, float, float]
Utility = Callable[[float, Any], Triple]
Resources = Callable[[float, float, Any], Triple]

MOST_PARAMETERS = 12
PARAMETERS = np.dtype(
    [
        ("least_consumption", float),  # utility is defined above this
        ("constant", float),  # left out of utility, and added to the values that are reported
        ("least_scale", float),  # of k, for finite differences where k passes through zero
        ("alpha", float),
        ("gamma", float),  # if it is not 0, utility is c^(1−γ)/(1−γ), or ln c
        ("delta", float),
        ("own", float, (MOST_PARAMETERS,)),  # those of a user's formulas
    ]
)


class Primitives(NamedTuple):
    """The two compiled functions, and their parameters."""

    utility: Utility
    resources: Resources
    p: Any


def parameters(**values: Any) -> Any:
    """The record `p`. Fields that are not given are zero."""
    record = np.zeros(1, np.dtype((np.record, PARAMETERS)))
    for name, value in values.items():
        record[name] = value
    return record[0]


def compiled(function: Callable[..., Triple], keep: bool = False) -> Any:
    """`function` in the form that kernels take, kept in the disk cache if `keep`."""
    if numba.config.DISABLE_JIT:
        return function
    numbers = [numba.float64] * (function.__code__.co_argcount - 1)
    signature = numba.types.UniTuple(numba.float64, 3)(*numbers, numba.from_dtype(PARAMETERS))
    decorator = partial(numba.cfunc, signature)
    pointer = cached(decorator, function) if keep else decorator(error_model="numpy")(function)
    pointer._numba_type_ = numba.typeof(pointer)  # saves looking it up at every call
    return pointer


@inner
def crra_of_log(log_c: float, gamma: float) -> float:
    """(c^(1−γ) − 1)/(1−γ), which tends to ln c as γ tends to 1."""
    return log_c if gamma == 1 else math.expm1((1 - gamma) * log_c) / (1 - gamma)


@inner
def crra(c: float, gamma: float) -> tuple[float, float]:
    """u = c^(1−γ)/(1−γ) and u′. Within 0.005 of γ = 1 the constant 1/(1−γ), which would swamp all
    differences between choices, is taken off, so that u tends to ln c."""
    if gamma == 2:
        return -1 / c, 1 / (c * c)
    if gamma == 1:
        return math.log(c), 1 / c
    if abs(gamma - 1) < 0.005:
        u = crra_of_log(math.log(c), gamma)
        return u, (1 + (1 - gamma) * u) / c
    power = c ** (1 - gamma)
    return power / (1 - gamma), power / c


def consumption_equivalent(u: float, gamma: float) -> float:
    """The c that `crra` gives the utility u."""
    if gamma == 1:
        return math.exp(u)
    return float(((1 - gamma) * u + (abs(gamma - 1) < 0.005)) ** (1 / (1 - gamma)))


def _crra_utility(c: float, p: Any) -> Triple:
    u, marginal = crra(c, p.gamma)
    return u, marginal, p.gamma


def _cobb_douglas(k: float, theta: float, p: Any) -> Triple:
    output = theta * k**p.alpha
    rental = p.alpha * output / k
    return output + (1 - p.delta) * k, rental + (1 - p.delta), (p.alpha - 1) * rental / k


@cache
def _standard_functions() -> tuple[Utility, Resources]:
    return compiled(_crra_utility, keep=True), compiled(_cobb_douglas, keep=True)


def standard(**values: float) -> Primitives:
    """CRRA utility and Cobb–Douglas production, with these parameters."""
    return Primitives(*_standard_functions(), parameters(**values))


@inner
def marginal_utility(utility: Utility, p: Any, c: float) -> float:
    """u′(c). CRRA is spelled out, since the call would cost more than it does."""
    if p.gamma == 1 or p.gamma == 2:
        return 1 / c if p.gamma == 1 else 1 / (c * c)
    return c**-p.gamma if p.gamma else utility(c, p)[1]


@inner
def risk_aversion(utility: Utility, p: Any, c: float) -> float:
    """−c u″/u′."""
    return p.gamma if p.gamma else utility(c, p)[2]


@inner
def _excess_marginal_utility(c: float, data: Any) -> tuple[float, float]:
    p, utility, target = data
    _, marginal, risk_aversion = utility(c, p)
    return math.log(marginal / target), -risk_aversion


@inner
def consumption_at(utility: Utility, p: Any, marginal: float, guess: float) -> float:
    """The c at which u′(c) = `marginal`. With CRRA utility the first step is exact."""
    data = (p, utility, marginal)
    return falling_root(_excess_marginal_utility, data, guess, p.least_consumption, math.inf, EXACT)


@kernel
def utility_table(utility: Utility, p: Any, c: np.ndarray) -> np.ndarray:
    """`utility` at each c, as three rows."""
    table = np.empty((3, len(c)))
    for i in range(len(c)):
        if c[i] > p.least_consumption:
            table[0, i], table[1, i], table[2, i] = utility(c[i], p)
        else:
            table[0, i], table[1, i], table[2, i] = -math.inf, math.inf, math.nan
    return table


@kernel
def utility_at_subsistence(utility: Utility, p: Any) -> float:
    return utility(p.least_consumption, p)[0]


@kernel
def resources_table(resources: Resources, p: Any, k: np.ndarray, theta: np.ndarray) -> np.ndarray:
    """`resources` at each state, as three rows."""
    table = np.empty((3, len(k)))
    for i in range(len(k)):
        table[0, i], table[1, i], table[2, i] = resources(k[i], theta[i], p)
        if k[i] == 0:  # derivatives are computed as k F′ / k, so they are taken just above it
            _, table[1, i], table[2, i] = resources(1e-100, theta[i], p)
    return table
