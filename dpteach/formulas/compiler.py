"""Compiles a user's function to the form that kernels take, once for all parameter values."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numba
import numpy as np

from dpteach.core import primitives
from dpteach.formulas.tree import Node
from dpteach.numerics.jit import inner

STEP = 1e-3  # of finite differences, relative to x
REMEMBERED = 256

Slots = tuple[tuple[str, int], ...]  # where in `p.own` each parameter is kept


@inner
def power(a: float, b: float) -> float:
    """a^b, with short cuts for the exponents that economists like best."""
    if b == -1:
        return 1 / a
    if b == 2:
        return a * a
    if b == 0.5:
        return math.sqrt(a)
    return a**b


@inner
def power_of_zero(b: float, first: float, second: float) -> primitives.Triple:
    """a^b and its two derivatives where a = 0, given the two derivatives of a."""
    if b == 1 or (first == 0 and second == 0):
        return 0.0**b, first, second
    slope = b * 0.0 ** (b - 1)
    return 0.0**b, slope * first, b * (b - 1) * 0.0 ** (b - 2) * first * first + slope * second


@inner
def five_points(y: Any, h: Any) -> Any:
    """f, f′ and f″ from the values of f at x − 2h, x − h, x, x + h and x + 2h."""
    slope = (8 * (y[3] - y[1]) - (y[4] - y[0])) / (12 * h)
    curvature = (16 * (y[3] + y[1]) - (y[4] + y[0]) - 30 * y[2]) / (12 * h * h)
    return y[2], slope, curvature


@lru_cache(REMEMBERED)
def from_tree(tree: Node, variables: tuple[str, ...], slots: Slots) -> Any:
    """With exact derivatives."""
    from dpteach.formulas import symbolic  # sympy is slow to import, and needed only here

    source = symbolic.source(tree, variables, dict(slots))
    return _build(source, power=power, power_of_zero=power_of_zero)


@lru_cache(REMEMBERED)
def from_function(
    function: Callable[..., Any],
    arguments: tuple[str, ...],
    variables: tuple[str, ...],
    slots: Slots,
    surroundings: str,
) -> Any:
    """With finite differences. Numba freezes the global values that a function reads, so their
    description, `surroundings`, is part of what the result is remembered by."""
    places = {"theta": "theta"} | {name: f"p.own[{slot:d}]" for name, slot in slots}
    others = "".join(f", {places[name]}" for name in arguments[1:])
    values = ", ".join(f"float(f(x + {i} * h{others}))" for i in range(-2, 3))
    if len(variables) == 1:
        head, room, last = "x, p", "(x - p.least_consumption)", "-x * curvature / slope"
    else:
        head, room, last = "x, theta, p", "max(abs(x), p.least_scale)", "curvature"
    source = (
        f"def function({head}):\n"
        f"    h = {STEP} * {room}\n"
        f"    y, slope, curvature = five_points(({values}), h)\n"
        f"    return y, slope, {last}"
    )
    return _build(source, f=numba.njit(error_model="numpy")(function), five_points=five_points)


def _build(source: str, **helpers: Any) -> Any:
    namespace = {"__name__": __name__, "math": math, "inf": np.inf, "nan": np.nan, **helpers}
    exec(source, namespace)  # our own source, which holds none of the user's text
    return primitives.compiled(namespace["function"])
