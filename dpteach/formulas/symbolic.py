"""Writes the source of a function that returns a tree's value and two derivatives.

Sympy differentiates one operation at a time, and the chain rule joins the pieces. So the code
grows in step with the formula, and each power, logarithm or exponential is computed once for all
three results. What is carried along is (y, x y′, x² y″), which does not overflow when x is tiny.

The source holds only our own names and the `repr` of floats: nothing that a user typed.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import sympy

from dpteach.formulas.tree import Node

A, B, X, Y = sympy.symbols("a b x y")
ZERO = sympy.Integer(0)
LONGEST_INLINE = 6  # operations; sympy can cancel what has not yet been given a name

# Each operation in sympy, and in code.
_RULES = {
    "add": (A + B, "{} + {}"),
    "subtract": (A - B, "{} - {}"),
    "multiply": (A * B, "{} * {}"),
    "divide": (A / B, "{} / {}"),
    "power": (A**B, "power({}, {})"),
    "negative": (-A, "-{}"),
    "log": (sympy.log(A), "math.log({})"),
    "exp": (sympy.exp(A), "math.exp({})"),
    "tanh": (sympy.tanh(A), "math.tanh({})"),
}
_COMPARISONS = {"if_less": "<", "if_at_most": "<=", "if_equal": "=="}


class Term(NamedTuple):
    value: Any
    first: Any = ZERO
    second: Any = ZERO

    @property
    def varies(self) -> bool:
        return self.first != 0 or self.second != 0


def source(tree: Node, variables: tuple[str, ...], slots: Mapping[str, int]) -> str:
    """`function(x, p)` for utility, or `function(x, theta, p)` for resources, as the kernels take
    them. Parameter `name` is read from `p.own[slots[name]]`."""
    writer = _Writer(variables[0], slots)
    y = writer.term(tree)
    if len(variables) == 1:
        arguments, last = "x, p", -y.second / y.first if y.first != 0 else ZERO
    else:
        arguments, last = "x, theta, p", y.second / X**2
    results = ", ".join(map(_code, (y.value, y.first / X, last)))
    return "\n".join([f"def function({arguments}):", *writer.lines, f"    return {results}"])


@cache
def _partial(kind: str, *variables: Any) -> Any:
    """A partial derivative of an operation, reusing its value y if that was costly."""
    rule = _RULES[kind][0]
    derivative = sympy.diff(rule, *variables)
    return derivative.xreplace({rule: Y}) if kind in ("power", "exp", "tanh") else derivative


def _code(expression: Any) -> str:
    if expression.is_Symbol:
        return expression.name
    if expression.is_Number:
        return f"({float(expression)!r})"
    if expression.is_Add:
        return "(" + " + ".join(map(_code, expression.args)) + ")"
    if isinstance(expression, sympy.log):
        return f"math.log({_code(expression.args[0])})"
    above, below = [], []
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.args if factor.is_Pow else (factor, 1)
        above += [_code(base)] * int(exponent)
        below += [_code(base)] * -int(exponent)
    return "(" + " / ".join([" * ".join(above) or "1.0", *below]) + ")"


class _Writer:
    def __init__(self, variable: str, slots: Mapping[str, int]) -> None:
        self.slots = slots
        self.lines: list[str] = []
        self.indent = "    "
        self.count = 0
        self.known = {
            Node("name", value="theta"): Term(sympy.Symbol("theta")),
            Node("name", value=variable): Term(X, X),
        }

    def write(self, line: str) -> None:
        self.lines.append(self.indent + line)

    def fresh(self) -> Any:
        self.count += 1
        return sympy.Symbol(f"v{self.count}")

    def assign(self, code: str) -> Any:
        symbol = self.fresh()
        self.write(f"{symbol.name} = {code}")
        return symbol

    def short(self, expression: Any) -> Any:
        is_short = sympy.count_ops(expression) <= LONGEST_INLINE
        return expression if is_short else self.assign(_code(expression))

    def term(self, node: Node) -> Term:
        if node not in self.known:
            self.known[node] = self.translate(node)
        return self.known[node]

    def translate(self, node: Node) -> Term:
        if node.kind == "number":  # a symbol too, so that sympy never computes 9^9^9^9 exactly
            return Term(self.assign(repr(float(node.value))))
        if node.kind == "name":
            return Term(self.assign(f"p.own[{self.slots[node.value]:d}]"))
        terms = [self.term(child) for child in node.children[:2]]
        a, b = terms[0], terms[-1]
        if node.kind in _COMPARISONS:
            yes, no = node.children[2:]
            test = f"{a.value} {_COMPARISONS[node.kind]} {b.value}"
            return self.branch(test, lambda: self.term(yes), lambda: self.term(no))
        if node.kind in ("min", "max"):
            chosen, other = (a, b) if node.kind == "min" else (b, a)
            return self.branch(f"{a.value} < {b.value}", lambda: chosen, lambda: other)
        if node.kind == "abs":
            return self.branch(f"{a.value} < 0", lambda: self.apply("negative", a), lambda: a)
        if node.kind == "sqrt":
            return self.power(a, Term(self.assign("0.5")))
        return self.power(a, b) if node.kind == "power" else self.apply(node.kind, *terms)

    def apply(self, kind: str, *terms: Term) -> Term:
        """One operation, and the chain rule."""
        y = self.assign(_RULES[kind][1].format(*(term.value for term in terms)))
        arguments = dict(zip((A, B), terms, strict=False))
        values = {symbol: term.value for symbol, term in arguments.items()} | {Y: y}
        varying = {symbol: term for symbol, term in arguments.items() if term.varies}
        first = second = ZERO
        for s, one in varying.items():
            slope = _partial(kind, s).xreplace(values)
            first += slope * one.first
            second += slope * one.second
            for t, other in varying.items():
                second += _partial(kind, s, t).xreplace(values) * one.first * other.first
        return Term(y, self.short(first), self.short(second))

    def power(self, base: Term, exponent: Term) -> Term:
        """The derivative b y / a is 0/0 where a = 0, which x never is, but (x − 1) may be."""
        if base.value == X or not base.varies or exponent.varies:
            return self.apply("power", base, exponent)

        def at_zero() -> Term:
            arguments = ", ".join(map(_code, (exponent.value, base.first, base.second)))
            triple = self.assign(f"power_of_zero({arguments})")
            return Term(*(self.assign(f"{triple}[{i}]") for i in range(3)))

        return self.branch(
            f"{base.value} == 0", at_zero, lambda: self.apply("power", base, exponent)
        )

    def branch(self, test: str, yes: Callable[[], Term], no: Callable[[], Term]) -> Term:
        result = Term(self.fresh(), self.fresh(), self.fresh())
        known, indent, varies = self.known, self.indent, False
        for opening, case in ((f"if {test}:", yes), ("else:", no)):
            self.write(opening)
            self.known, self.indent = dict(known), indent + "    "
            term = case()
            varies |= term.varies
            for symbol, expression in zip(result, term, strict=True):
                self.write(f"{symbol} = {_code(expression)}")
            self.known, self.indent = known, indent
        return result if varies else Term(result.value)
