"""Formulas that can be solved, but probably do not say what was meant."""

from collections.abc import Collection
from typing import Any

import numpy as np

from dpteach.formulas import constants
from dpteach.formulas.curves import Curve, TreeCurve
from dpteach.formulas.tree import ONE, Node
from dpteach.messages import Message, phrase

LABOUR = ("l", "L", "ell", "labor", "labour", "leisure", "hours")
PERHAPS_LABOUR = ("n", "N", "h", "H")  # h in ln(c − h) is a habit
SHOCKS = ("z", "Z", "A", "a", "y", "s", "w", "epsilon", "eps")


def labour(utility: Curve) -> str:
    """Hours that look like a choice, and are only a number."""
    apart: list[str] = []  # names in a term, a power or a logarithm that has no c
    if isinstance(utility, TreeCurve):
        parts = [n.children[0] for n in utility.tree.walk() if n.kind in ("power", "log")]
        apart = [name for part in parts if "c" not in part.names() for name in part.names()]
        apart += constants.split(utility.tree)[1].names()
    for name, value in utility.parameters.items():
        stem = name.removesuffix("_t")
        if stem in LABOUR or (stem in PERHAPS_LABOUR and name in apart):
            return Message(
                f"In utility, {name} is a parameter, fixed at {value:g}: labour is not chosen "
                "here, only consumption is. ",
                phrase("LaborGrowth", "The model of the lesson on DPNLP"),
                " has a choice of labour. If a fixed number is what you mean, give it another "
                "name.",
            )
    return ""


def idle_shocks(role: str, names: Collection[str]) -> str:
    """For a model that has shocks."""
    if "theta" in names:
        return ""
    notice = f"The shocks have no effect: {role} has no theta."
    for name in (name for shock in SHOCKS for name in (shock, f"{shock}_t") if name in names):
        return f"{notice} {name} is a parameter, and never moves; if it is the shock, write θ."
    return f"{notice} Write θ where the shock belongs."


def _is_bare_number(node: Node, value: float | None = None) -> bool:
    return node.kind == "number" and not node.brackets and value in (None, node.value)


def missing_brackets(role: str, tree: Node) -> str:
    """c^1-γ, c^(1-γ)/1-γ and k^2/3. Nobody means a first power or a division by one."""
    end = max(node.position for node in tree.walk())
    for node in tree.walk():
        if node.spelling not in ("^", "**", "/"):
            continue
        last = node.children[-1]
        if node.spelling == "/" and _is_bare_number(last, 1) and last.position < end:
            return f"In {role}, something is divided by 1 alone. Write /(1 - γ), with brackets."
        if node.spelling != "/" and _is_bare_number(last, 1) and last.position < end:
            return (
                f"In {role}, an exponent is 1 alone, and what follows is no part of it. Put a "
                "longer exponent in brackets, as in c^(1 - γ) or k^(1/3)."
            )
        if role != "the reward" and _is_fraction_as_exponent(node):
            return (
                f"In {role}, a power is divided by {last.spelling}. If a fraction is meant as the "
                "exponent, put it in brackets, as in k^(2/3)."
            )
    return ""


def _is_fraction_as_exponent(node: Node) -> bool:
    """k^2/3, but not c^2/2, k^2 / 3 or (k - 1)^2/4."""
    power, divisor = node.children[0], node.children[-1]
    while power.kind in ("multiply", "negative") and not power.brackets:
        power = power.children[-1]
    if node.spelling != "/" or power.kind != "power" or power.brackets:
        return False
    base, exponent = power.children
    if not (base.kind == "name" and _is_bare_number(exponent) and _is_bare_number(divisor)):
        return False
    close_up = divisor.position == exponent.position + len(exponent.spelling) + 1
    return bool(close_up and exponent.value.is_integer() and exponent.value < divisor.value)


def misused_shock(role: str, tree: Node, shocks: Any) -> str:
    """θ taken for a logarithm; or, without shocks, for a parameter."""
    for node in tree.walk():
        last = node.children[-1] if node.children else node
        is_theta = last.kind == "name" and last.value == "theta"
        if node.kind == "exp" and is_theta and _is_around_one(shocks):
            return (
                f"In {role}, θ is exponentiated, but it is already a level, near 1: an AR(1) is "
                "for ln θ. Write θ in place of e^θ."
            )
        is_share = node.kind == "subtract" and is_theta and node.children[0] == ONE
        is_exponent = node.kind in ("power", "exp") and "theta" in last.names()
        if shocks is None and (is_share or is_exponent):
            return (
                f"In {role}, θ is the shock, and without shocks it is 1. If it is meant as a "
                "parameter, such as a capital share, give it another name."
            )
    return ""


def _is_around_one(shocks: Any) -> bool:
    """As are an AR(1), and the chains that are made from one."""
    if not hasattr(shocks, "values"):
        return shocks is not None
    logs = np.log(shocks.values) if shocks.values.min() > 0 else np.ones(1)
    return bool(abs(logs.min() + logs.max()) <= 0.2 * np.ptp(logs))


def wrong_case(role: str, tree: Node, variable: str) -> str:
    """A term with K, and without k. In k/K or k > K, it is a parameter on purpose."""
    for term in _terms(tree):
        capitals = [
            name for name in term.names() if name in (variable.upper(), f"{variable.upper()}_t")
        ]
        if capitals and variable not in term.names():
            return (
                f"In {role}, {capitals[0]} is a parameter, and only {variable}, in lower case, is "
                f"the variable. If a fixed number is what you mean, give it another name."
            )
    return ""


def _terms(tree: Node) -> list[Node]:
    if tree.kind not in ("add", "subtract") or tree.brackets:
        return [tree]
    return [term for child in tree.children for term in _terms(child)]


def on_formula(role: str, tree: Node, variable: str, shocks: Any) -> list[str]:
    """All that apply to any kind of formula."""
    found = missing_brackets(role, tree), misused_shock(role, tree, shocks)
    return [notice for notice in (*found, wrong_case(role, tree, variable)) if notice]
