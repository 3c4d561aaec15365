"""A reward r(x, x′, θ) as the user gave it, evaluated at every state and choice."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dpteach.errors import InputError
from dpteach.formulas import curves
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tracing import trace
from dpteach.formulas.tree import ONE, OPERATIONS, ZERO, Node, evaluate

WORTH_TRACING = 15_000  # calls of a Python function
SPOT_CHECKS = 500


def _margin(a: Any) -> Any:
    """On states 0.1 apart, x′ = x + 0.1 must hold although rounding says otherwise."""
    return 1e-12 * (0.5 + np.minimum(abs(a), 1e300))


def _less(a: Any, b: Any) -> Any:
    """Each side is moved by itself, since it is usually a row or a column, and not a table."""
    return a + _margin(a) < b - _margin(b)


def _at_most(a: Any, b: Any) -> Any:
    return a - _margin(a) <= b + _margin(b)


FORGIVING = OPERATIONS | {
    "if_less": lambda a, b, yes, no: np.where(_less(a, b), yes, no),
    "if_at_most": lambda a, b, yes, no: np.where(_at_most(a, b), yes, no),
    "if_equal": lambda a, b, yes, no: np.where(_at_most(a, b) & _at_most(b, a), yes, no),
}


class TypedReward:
    """`names` are all that it uses, and `parameters` the values of those that are no variable."""

    def __init__(self, text: str, parameters: Mapping[str, float]) -> None:
        formula = Formula("reward", text)
        self.tree = curves.complete(formula, parameters, "x_next")
        for node in self.tree.walk():
            fixed = node.kind == "divide" and set(node.children[1].names()) <= set(parameters)
            if fixed and evaluate(node.children[1], parameters) == 0:
                problem = "this divides by zero; for CRRA utility with γ = 1, write ln(...)"
                raise formula.mistake(node.position, problem)
        self.names = self.tree.names()
        self.parameters = {name: parameters[name] for name in self.names if name in parameters}

    def __call__(self, x: np.ndarray, x_next: np.ndarray, theta: float) -> np.ndarray:
        """For arrays that broadcast. It is NaN where it is undefined."""
        point = {**self.parameters, "x": 1.0 * x, "x_next": 1.0 * x_next, "theta": theta}
        values = evaluate(self.tree, point, FORGIVING)
        return np.broadcast_to(values, np.broadcast_shapes(x.shape, x_next.shape))


class FunctionReward:
    """A function of numbers. A large table comes from its tree, if it has one that agrees."""

    def __init__(self, given: Callable[..., Any], parameters: Mapping[str, float]) -> None:
        self.function, names, defaults = curves.positional(
            "reward", getattr(given, "py_func", given)
        )
        if len(names) < 2 or names[1] in ("theta", *parameters):
            raise InputError("The reward function's first two arguments must be x and x_next.")
        self.names, parameters = ["x", "x_next", *names[2:]], {**defaults, **parameters}
        for name in self.names[2:]:
            if name != "theta" and name not in parameters:
                raise InputError(f"In the reward function, {curves.needs_value(name)}.")
        self.parameters = {name: parameters[name] for name in self.names[2:] if name != "theta"}

    def __call__(self, x: np.ndarray, x_next: np.ndarray, theta: float) -> np.ndarray:
        point = {"x": 1.0 * x, "x_next": 1.0 * x_next, "theta": theta}
        x, x_next = np.broadcast_arrays(x, x_next)
        if x.size > WORTH_TRACING and (tree := self.tree):
            values = np.broadcast_to(evaluate(tree, {**self.parameters, **point}), x.shape)
            some = np.random.default_rng(0).integers(x.size, size=SPOT_CHECKS)
            called = self._call(x.flat[some], x_next.flat[some], theta)
            ours, theirs = np.fmax([values.flat[some], called], -np.inf)
            if np.allclose(ours, theirs, 1e-12, 1e-14):
                return values
        return self._call(x.ravel(), x_next.ravel(), theta).reshape(x.shape)

    def _call(self, x: np.ndarray, x_next: np.ndarray, theta: float) -> np.ndarray:
        shock = int(theta) if x.dtype.kind == "i" and theta == int(theta) else float(theta)
        rest = [self.parameters.get(name, shock) for name in self.names[2:]]

        def one(state: float, choice: float) -> float:
            try:
                result = self.function(state, choice, *rest)
                return math.nan if isinstance(result, complex) else float(result)
            except (ArithmeticError, ValueError, AssertionError):
                return math.nan
            except Exception as error:
                raise InputError(
                    f"The reward function must return a number, but at x = {state:g}, x_next = "
                    f"{choice:g} and θ = {theta:g} it gave {type(error).__name__}: {error}"
                ) from error

        return np.fromiter(map(one, x.tolist(), x_next.tolist()), float, len(x))

    @cached_property
    def tree(self) -> Node | None:
        return trace(self.function, tuple(self.names))


def beyond_a_pole(
    reward: TypedReward | FunctionReward, x: np.ndarray, x_next: np.ndarray, theta: float
) -> np.ndarray:
    """Where something that depends on the choice is negative, and is divided by. −1/c is large
    when c is just below zero, which a solver will exploit."""
    point = {**reward.parameters, "x": 1.0 * x, "x_next": 1.0 * x_next, "theta": theta}
    found = np.zeros(len(x), bool)

    def visit(node: Node, used: np.ndarray) -> None:
        parts = node.children
        if node.kind in ("divide", "power"):
            below = parts[node.kind == "divide"]
            divides = node.kind == "divide" or evaluate(parts[1], point) < 0
            found[used & divides & (evaluate(below, point) < 0) & ("x_next" in below.names())] = 1
        if node.kind.startswith("if_"):
            holds = evaluate(Node(node.kind, (*parts[:2], ONE, ZERO)), point, FORGIVING) == 1
            visit(parts[2], used & holds)
            visit(parts[3], used & ~holds)
        else:
            for part in parts:
                visit(part, used)

    if reward.tree and any(node.kind in ("divide", "power") for node in reward.tree.walk()):
        visit(reward.tree, ~found)
    return found


def read(given: Any, parameters: Mapping[str, float]) -> TypedReward | FunctionReward:
    if isinstance(given, str):
        return TypedReward(given, parameters)
    if callable(given):
        return FunctionReward(given, parameters)
    raise InputError(f"reward is a {type(given).__name__}, but it must be a formula or a function.")
