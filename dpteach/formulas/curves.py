"""Utility or resources as the user gave it, ready to be evaluated or compiled."""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dpteach.errors import InputError
from dpteach.formulas import compiler, constants
from dpteach.formulas.parser import VARIABLES, parse
from dpteach.formulas.tokens import Formula, canonical
from dpteach.formulas.tracing import trace
from dpteach.formulas.tree import Node, evaluate

# Every scale at which a model might live, with the usual ones in detail.
SCALES = 10 ** np.r_[np.arange(-300, -40) / 10, np.arange(-800, 800) / 200, np.arange(40, 301) / 10]


class Curve(ABC):
    """A function of x, which is c or k, and perhaps of θ. Evaluating it compiles nothing."""

    def __init__(self, role: str, names: list[str], parameters: Mapping[str, float]) -> None:
        self.role, self.variables = role, VARIABLES[role]
        self.names = names
        self.parameters = {name: parameters[name] for name in names if name not in self.variables}

    @abstractmethod
    def values(self, x: np.ndarray, theta: Any = 1.0) -> np.ndarray:
        """Not finite where the function is undefined."""

    @abstractmethod
    def compiled(self, slots: compiler.Slots) -> Any: ...

    def slopes(self, x: np.ndarray, theta: Any = 1.0, least: float = 0.0) -> np.ndarray:
        """Derivatives in x, using only values above `least`."""
        h = compiler.STEP * (x - least)
        return compiler.five_points([self.values(x + i * h, theta) for i in range(-2, 3)], h)[1]

    def without_constant(self) -> tuple["Curve", float]:
        """The part that varies, and the constant that is added to it."""
        return self, 0.0

    def switches(self) -> list["Curve"]:
        """Functions that change sign where this one may jump or have a kink, as far as is known."""
        return []

    def _point(self, x: Any, theta: Any) -> dict[str, Any]:
        return {**self.parameters, "theta": theta, self.variables[0]: x}


class TreeCurve(Curve):
    def __init__(self, role: str, tree: Node, parameters: Mapping[str, float]) -> None:
        super().__init__(role, tree.names(), parameters)
        self.tree = (role == "utility" and constants.limit(tree, parameters)) or tree

    def without_constant(self) -> tuple[Curve, float]:
        varying, constant = constants.split(self.tree)
        return TreeCurve(self.role, varying, self.parameters), float(
            evaluate(constant, self.parameters)
        )

    def switches(self) -> list[Curve]:
        gaps = []
        for node in self.tree.walk():
            if node.kind in ("min", "max", "if_less", "if_at_most"):
                gaps.append(Node("subtract", node.children[:2]))
            elif node.kind == "abs":
                gaps.append(node.children[0])
        varying = [gap for gap in dict.fromkeys(gaps) if self.variables[0] in gap.names()]
        return [TreeCurve(self.role, gap, self.parameters) for gap in varying]

    def values(self, x: np.ndarray, theta: Any = 1.0) -> np.ndarray:
        return evaluate(self.tree, self._point(x, theta)) + np.zeros(np.broadcast(x, theta).shape)

    def slopes(self, x: np.ndarray, theta: Any = 1.0, least: float = 0.0) -> np.ndarray:
        """By a complex step: f(x + ih) = f(x) + ih f′(x), exact to rounding when h is tiny."""
        h = 1e-20 * abs(x)
        exact = self.values(x + 1j * h, theta).imag / h
        if np.isnan(exact).any():  # complex numbers do not recover from an overflow, as 1/∞ does
            return np.where(np.isnan(exact), super().slopes(x, theta, least), exact)
        return exact

    def compiled(self, slots: compiler.Slots) -> Any:
        return compiler.from_tree(self.tree, self.variables, slots)


class FunctionCurve(Curve):
    def __init__(
        self, role: str, function: Any, names: list[str], parameters: Mapping[str, float]
    ) -> None:
        super().__init__(role, names, parameters)
        self.function = function

    def values(self, x: np.ndarray, theta: Any = 1.0) -> np.ndarray:
        return np.vectorize(self._value, otypes=[float])(x, theta)

    def _value(self, x: float, theta: float) -> float:
        point = self._point(float(x), float(theta))
        try:
            result = self.function(*(point[name] for name in self.names))
            return math.nan if isinstance(result, complex) else float(result)
        except (ArithmeticError, ValueError, AssertionError):
            return math.nan
        except Exception as error:
            raise InputError(
                f"The {self.role} function must return a number, but at {self.names[0]} = {x:g} "
                f"it gave {type(error).__name__}: {error}"
            ) from error

    def compiled(self, slots: compiler.Slots) -> Any:
        try:
            seen = inspect.getclosurevars(self.function)
            surroundings = repr((seen.globals, seen.nonlocals))
            arguments = tuple(self.names)
            return compiler.from_function(
                self.function, arguments, self.variables, slots, surroundings
            )
        except Exception as error:
            raise InputError(
                f"The {self.role} function can be neither differentiated nor compiled by numba. "
                "Write it with arithmetic, `if`, and the functions of math or numpy, or give a "
                "formula."
            ) from error


def read(role: str, given: Any, parameters: Mapping[str, float], theta: float) -> Curve:
    """The curve of a formula or a function, which must be defined somewhere at this θ."""
    with np.errstate(all="ignore"):
        if isinstance(given, str):
            return _from_text(Formula(role, given), parameters, theta)
        if callable(given):
            return _from_function(role, given, parameters, theta)
    raise InputError(f"{role} is a {type(given).__name__}, but it must be a formula or a function.")


def constant(formula: Formula, tree: Node, parameters: Mapping[str, float]) -> float:
    """The value of a part of a formula that has parameters only."""
    for node in tree.walk():
        if node.kind == "name" and node.value not in parameters:
            raise formula.mistake(node.position, needs_value(node.value))
    with np.errstate(all="ignore"):
        return float(evaluate(tree, parameters))


def in_units_of(price: Node, utility: Curve, parameters: Mapping[str, float]) -> Curve:
    """Utility as a function of c / price."""
    if not isinstance(utility, TreeCurve):
        raise InputError("A budget with a price on k′ needs utility as a formula.")
    spending = Node("multiply", (price, Node("name", value="c")))
    tree = utility.tree.with_name_replaced("c", spending)
    return TreeCurve("utility", tree, {**parameters, **utility.parameters})


def needs_value(name: str) -> str:
    indicator = "; for an indicator, write 1{...}" if name == "I" else ""
    return f"{name} has no value; give one with parameters={{{name!r}: ...}}{indicator}"


def complete(formula: Formula, parameters: Mapping[str, float], needed: str) -> Node:
    """The tree of a formula that depends on `needed`, and whose parameters all have values."""
    variables = VARIABLES[formula.label]
    tree = parse(formula, variables, parameters)
    if needed not in tree.names():
        raise formula.mistake(0, f"it must depend on {needed} (in lower case)")
    for node in tree.walk():
        if node.kind == "name" and node.value not in (*variables, *parameters):
            raise formula.mistake(node.position, needs_value(node.value))
    return tree


def _without_idle_condition(tree: Node, parameters: Mapping[str, float]) -> Node:
    """As in "c^(1-γ)/(1-γ), γ > 0", where it would hide the limit at γ = 1."""
    if tree.spelling != "if":
        return tree
    test, _, value, _ = tree.children
    only_parameters = set(test.names()) <= set(value.names()) - {"c"}
    return value if only_parameters and evaluate(test, parameters) == 1 else tree


def _from_text(formula: Formula, parameters: Mapping[str, float], theta: float) -> Curve:
    variables = VARIABLES[formula.label]
    tree = complete(formula, parameters, variables[0])
    if formula.label == "utility":
        tree = _without_idle_condition(tree, parameters)

    def is_undefined(node: Node) -> bool:
        values = TreeCurve(formula.label, node, parameters).values(SCALES, theta)
        return not np.isfinite(values).any()

    if not is_undefined(tree):
        return TreeCurve(formula.label, tree, parameters)
    while undefined := next(filter(is_undefined, tree.children), None):
        tree = undefined
    problem = f"this has no finite value at any {variables[0]} > 0"
    raise formula.mistake(tree.position, problem)


def _from_function(role: str, given: Any, parameters: Mapping[str, float], theta: float) -> Curve:
    function, names, defaults = positional(role, getattr(given, "py_func", given))
    parameters = {**defaults, **parameters}
    for name in names[1:]:
        if name in ("c", "k", "theta") and name not in VARIABLES[role][1:]:
            order = ", ".join(VARIABLES[role])
            raise InputError(f"The arguments of {role} must be {order}, and then its parameters.")
        if name != "theta" and name not in parameters:
            raise InputError(f"In the {role} function, {needs_value(name)}.")
    plain = FunctionCurve(role, function, names, parameters)
    x, thetas = SCALES[200:-200:7, None], theta * np.array([0.8, 1.0, 1.3])
    expected = plain.values(x, thetas)
    defined = np.isfinite(expected)
    if tree := trace(function, tuple(names)):
        traced = TreeCurve(role, tree, parameters)
        if traced.tree is not tree:  # a limit, where the function itself divides by zero
            return traced
        if defined.any() and np.allclose(
            traced.values(x, thetas)[defined], expected[defined], 1e-10, 1e-14
        ):
            return traced
    if not defined.any():
        raise InputError(f"The {role} function has no finite value at any {names[0]} > 0.")
    return plain


def positional(
    role: str, function: Any, variable: str = ""
) -> tuple[Callable[..., Any], list[str], dict[str, float]]:
    """A function that takes all its arguments in order; their names; and their defaults."""
    variable = variable or VARIABLES[role][0]
    if isinstance(function, np.ufunc) or inspect.isbuiltin(function):  # such as math.log
        return (lambda x: function(x)), [variable], {}
    try:
        arguments = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        arguments = []
    if not arguments or any(a.kind in (a.VAR_POSITIONAL, a.VAR_KEYWORD) for a in arguments):
        raise InputError(f"The {role} function must name each argument, starting with {variable}.")
    names = [variable, *(canonical(a.name) for a in arguments[1:])]
    defaults = {
        name: float(a.default)
        for name, a in zip(names, arguments, strict=True)
        if isinstance(a.default, (int, float))
    }
    keywords = [a.name for a in arguments if a.kind == a.KEYWORD_ONLY]
    if not keywords:
        return function, names, defaults
    split = len(names) - len(keywords)

    def in_order(*values: Any) -> Any:
        return function(*values[:split], **dict(zip(keywords, values[split:], strict=True)))

    return in_order, names, defaults
