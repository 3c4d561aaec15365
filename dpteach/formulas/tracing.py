"""Turns a Python function into a tree, by calling it on symbols that record what is done to them.

At an `if`, the function is run again for the other answer, so that both branches are recorded.
"""

import builtins
import contextlib
import math
from collections.abc import Callable
from functools import partial
from types import CellType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from dpteach.formulas.tree import Node

MOST_NODES = 150  # along one branch
MOST_BRANCHES = 16


class Untraceable(Exception):
    """The function does something that a tree cannot express."""


class _Undecided(BaseException):
    """Stops a run at a comparison for which it has been given no answer."""


class Symbol:
    """Stands in for a number. `answers` holds the outcome of each comparison in this run."""

    def __init__(self, node: Node, answers: dict[Node, bool], size: int = 1) -> None:
        if size > MOST_NODES:
            raise Untraceable
        self.node, self.answers, self.size = node, answers, size

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *arguments: Any) -> Any:
        return _FUNCTIONS[ufunc.__name__](*arguments)

    def __bool__(self) -> bool:
        return not _compare("if_equal", self, 0)


def _tree(x: Any) -> Node:
    return x.node if isinstance(x, Symbol) else Node("number", value=float(x))


def _apply(kind: str, *arguments: Any) -> Any:
    symbols = [x for x in arguments if isinstance(x, Symbol)]
    size = 1 + sum(x.size for x in symbols)
    return Symbol(Node(kind, tuple(map(_tree, arguments))), symbols[0].answers, size)


def _compare(kind: str, a: Any, b: Any) -> bool:
    question = _apply(kind, a, b)
    if question.node not in question.answers:
        raise _Undecided(question.node)
    return question.answers[question.node]


# By their names in numpy and in math.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{kind: partial(_apply, kind) for kind in ("add", "subtract", "multiply", "divide")},
    **{kind: partial(_apply, kind) for kind in ("negative", "exp", "sqrt", "tanh")},
    **dict.fromkeys(("power", "pow", "float_power"), partial(_apply, "power")),
    **dict.fromkeys(("absolute", "fabs"), partial(_apply, "abs")),
    "minimum": partial(_apply, "min"),
    "maximum": partial(_apply, "max"),
    "positive": lambda a: a,
    "square": lambda a: a * a,
    "log": lambda a, base=None: _apply("log", a) / np.log(base) if base else _apply("log", a),
    "log2": lambda a: _apply("log", a) / math.log(2),
    "log10": lambda a: _apply("log", a) / math.log(10),
    "log1p": lambda a: _apply("log", 1 + a),
    "expm1": lambda a: _apply("exp", a) - 1,
    "less": partial(_compare, "if_less"),
    "less_equal": partial(_compare, "if_at_most"),
    "greater": lambda a, b: _compare("if_less", b, a),
    "greater_equal": lambda a, b: _compare("if_at_most", b, a),
    "equal": partial(_compare, "if_equal"),
    "not_equal": lambda a, b: not _compare("if_equal", a, b),
}
_OPERATORS = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
_OPERATORS |= {"pow": "power", "neg": "negative", "pos": "positive", "abs": "absolute"}
_OPERATORS |= {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal"}
_OPERATORS |= {"eq": "equal", "ne": "not_equal"}
for _method, _name in _OPERATORS.items():
    setattr(Symbol, f"__{_method}__", lambda *operands, f=_FUNCTIONS[_name]: f(*operands))
for _method in ("add", "sub", "mul", "truediv", "pow"):
    setattr(Symbol, f"__r{_method}__", lambda b, a, f=_FUNCTIONS[_OPERATORS[_method]]: f(a, b))


def _symbolic_math(name: str, *arguments: Any) -> Any:
    has_symbol = any(isinstance(x, Symbol) for x in arguments)
    return (_FUNCTIONS[name] if has_symbol else getattr(math, name))(*arguments)


_MATH = {name: partial(_symbolic_math, name) for name in _FUNCTIONS if hasattr(math, name)}


def _stand_in(thing: Any, depth: int = 3) -> Any:
    """`math` accepts only real numbers. This gives a copy of a function, and of those that it
    calls, that sees a `math` which accepts symbols too. The originals are not touched."""
    if thing is math:
        return SimpleNamespace(**(vars(math) | _MATH))
    for name, replacement in _MATH.items():
        if thing is getattr(math, name):
            return replacement
    if isinstance(thing, np.ufunc) or not callable(thing) or depth == 0:
        return thing
    thing = getattr(thing, "py_func", thing)  # the Python behind a numba function
    if isinstance(thing, partial):
        return partial(_stand_in(thing.func, depth), *thing.args, **thing.keywords)
    if not isinstance(thing, FunctionType):
        return thing
    scope = dict(thing.__globals__)
    for name in scope.keys() & thing.__code__.co_names:
        scope[name] = _stand_in(scope[name], depth - 1)
    scope["__builtins__"] = vars(builtins) | {"__import__": lambda *x: _stand_in(__import__(*x))}
    cells = [CellType(_stand_in(c.cell_contents, depth - 1)) for c in thing.__closure__ or ()]
    copy = FunctionType(thing.__code__, scope, None, thing.__defaults__, tuple(cells))
    copy.__kwdefaults__ = thing.__kwdefaults__
    return copy


def trace(function: Callable[..., Any], names: tuple[str, ...]) -> Node | None:
    """The tree of `function(*names)`, or None if it has none. The caller must verify it."""
    runs = iter(range(2 * MOST_BRANCHES - 1))

    def explore(copy: Callable[..., Any], answers: dict[Node, bool]) -> Node:
        if next(runs, None) is None:
            raise Untraceable
        try:
            result = copy(*(Symbol(Node("name", value=name), answers) for name in names))
            return _tree(result.item() if isinstance(result, np.ndarray) else result)
        except _Undecided as stop:
            question = stop.args[0]
        except (ValueError, AssertionError):  # the function refuses the arguments of this branch
            return _tree(math.nan)
        branches = [explore(copy, answers | {question: answer}) for answer in (True, False)]
        return Node(question.kind, (*question.children, *branches))

    with contextlib.suppress(Exception):
        return explore(_stand_in(function), {})
    return None
