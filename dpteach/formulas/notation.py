"""Reads a formula as a textbook prints it: with dates on its variables, and as an equation."""

import math
import re
from collections.abc import Collection
from itertools import accumulate

from dpteach.formulas.tokens import LAST, NEXT, Formula, Token

# The left sides that say what a formula is, by its first variable.
LEFT_SIDES = {
    "c": r"[uU](\(c\))?",
    "k": r"c\+k_next|k_next\+c|k_next|[fF](\(k(,theta)?\))?",
    "x": r"[rRuUF](\(x,x_next(,theta)?\))?",
}
REARRANGE = (
    "the budget must have the form c + k′ = resources. If saving earns interest, let k′ be what is "
    "saved before interest, as in c + k′ = (1 + r) k + θ"
)
TOMORROW = {
    "c": "utility is that of one period, so it may depend on today's c alone",
    "k": "resources are all that today's k and θ provide, before they are split into c and k′",
    "x": "a reward may depend on x, x′ and today's θ",
}


def plain(
    formula: Formula, tokens: list[Token], variables: tuple[str, ...], parameters: Collection[str]
) -> list[Token]:
    """The right-hand side, with k_t as k."""
    dated = variables if "x" in variables else ("c", "k", "theta")

    def undated(token: Token) -> Token:
        if token.kind != "name" or token.value in parameters:
            return token
        if token.value == "inf" and "x" in variables:
            return token._replace(kind="number", value=math.inf)
        today = token.value.removesuffix("_t")
        return token._replace(value=today) if today in dated else token

    tokens = _right_side(formula, list(map(undated, tokens)), variables[0])
    for token in tokens:
        name = token.value if token.kind == "name" else ""
        if LAST in name:
            problem = f"date the state t and the choice t+1: write {variables[0]}_t here"
            raise formula.mistake(token.position, problem)
        typed_so = name.removesuffix(NEXT) in dated or not token.spelling.endswith(NEXT)
        if name.endswith(NEXT) and typed_so and name not in (*variables, *parameters):
            problem = f"this is tomorrow's {name.removesuffix(NEXT)}, but {TOMORROW[variables[0]]}"
            raise formula.mistake(token.position, problem)
    return tokens


def _outermost(tokens: list[Token]) -> list[int]:
    """The positions of the tokens that are in no bracket."""
    depths = accumulate((t.kind in tuple("([{")) - (t.kind in tuple(")]}")) for t in tokens)
    return [i for i, depth in enumerate(depths) if depth == 0]


def _right_side(formula: Formula, tokens: list[Token], variable: str) -> list[Token]:
    sign = next(i for i in [*_outermost(tokens), -1] if tokens[i].kind in ("=", "if", "end"))
    if tokens[sign].kind != "=":
        return tokens
    left = "".join(t.value if t.kind == "name" else t.kind for t in tokens[:sign])
    if not re.fullmatch(LEFT_SIDES[variable], left):
        budget = variable == "k" and "k_next" in left
        problem = REARRANGE if budget else "write only the right-hand side, without “=”"
        raise formula.mistake(tokens[sign].position, problem)
    right = tokens[sign + 1 :]
    if left != "k_next":
        return right
    for i in _outermost(right)[:-2]:  # k′ = resources − c
        if (right[i].kind, right[i + 1].value) == ("-", "c") and right[i + 2].kind in (
            *"+-",
            "end",
        ):
            return right[:i] + right[i + 2 :]
    raise formula.mistake(tokens[sign].position, REARRANGE)
