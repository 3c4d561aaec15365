"""The value of what is left after the last date, as the user gave it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dpteach.errors import InputError
from dpteach.formulas import curves
from dpteach.formulas.parser import parse
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tree import evaluate
from dpteach.gridsearch.problem import Problem


@np.errstate(all="ignore")
def on_the_grid(problem: Problem, terminal: Any) -> np.ndarray:
    """V[shock, point]. A formula or a function may name θ and the model's parameters."""
    model = problem.model
    if isinstance(terminal, str) or callable(terminal):
        own = {name: getattr(model, name, None) for name in ("alpha", "beta", "gamma", "delta")}
        known = {name: x for name, x in own.items() if x is not None}
        known |= getattr(model, "parameters", {})
        tabulate = _typed if isinstance(terminal, str) else _called
        terminal = np.fmax(
            np.broadcast_to(tabulate(problem, terminal, known), problem.shape), -np.inf
        )
    return problem.values("terminal", terminal, ruin=True)


def _unknown(name: str, known: dict[str, float]) -> InputError:
    return InputError(f"terminal uses {name}, but it may use only theta and {', '.join(known)}.")


def _typed(problem: Problem, text: str, known: dict[str, float]) -> Any:
    state = "x" if problem.model.discrete else "k"
    tree = parse(Formula("terminal", text), (state, "theta"), known)
    point = {**known, state: problem.grid, "theta": problem.model.chain.values[:, None]}
    for name in tree.names():
        if name not in point:
            raise _unknown(name, known)
    return evaluate(tree, point)


def _called(problem: Problem, given: Callable[..., Any], known: dict[str, float]) -> Any:
    function, names, defaults = curves.positional("terminal", given, "k")
    known = {**known, **defaults}
    for name in names[1:]:
        if name != "theta" and name not in known:
            raise _unknown(name, known)

    def value(k: float, theta: float) -> float:
        try:
            result = function(k, *(theta if name == "theta" else known[name] for name in names[1:]))
            return -math.inf if isinstance(result, complex) else float(result)
        except (ArithmeticError, ValueError):
            return -math.inf
        except Exception as error:
            raise InputError(
                f"terminal must give a number, but at {k:g} it gave {type(error).__name__}: {error}"
            ) from error

    states = (problem.model.states if problem.model.discrete else problem.grid).tolist()
    thetas = problem.model.chain.values[: None if "theta" in names else 1].tolist()
    return np.array([[value(k, theta) for k in states] for theta in thetas])
