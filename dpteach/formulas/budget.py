"""A budget constraint as it is printed, solved for what the solvers need.

Any equation will do that is linear in c and k′, with coefficients that do not depend on the state:
a c + b k′ = R(k, θ). Solvers count goods in units of k′. So their resources are R / b, and one
unit of what they leave is b / a units of consumption: the price of k′.
"""

from typing import NamedTuple

from dpteach.formulas import conditions
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tree import ONE, ZERO, Node

CHOICES = ("c", "k_next")
FORM = (
    "the budget must have the form c + q k′ = resources, or be a rearrangement of that, where the "
    "price q depends on parameters alone"
)
LIMITS = (
    "beside the budget may stand c ≥ 0, and k′ ≥ a number or a parameter. For k′ ≥ (1 − δ) k, "
    "Growth has irreversible=True; and a CustomModel takes any condition"
)


class Budget(NamedTuple):
    resources: Node  # in units of k′
    price: Node = ONE
    limit: Node | None = None  # k′ is at least this
    typed: tuple[Node, ...] = ()  # the equation and its conditions, if it was more than resources

    def names(self) -> list[str]:
        trees = [self.resources, self.price, *filter(None, [self.limit])]
        return list(dict.fromkeys(name for tree in trees for name in tree.names()))


class Linear(NamedTuple):
    """rest + c × consumption + saving × k′."""

    rest: Node
    c: Node = ZERO
    saving: Node = ZERO


def _negative(a: Node) -> Node:
    if a == ZERO or a.kind == "negative":
        return a.children[0] if a.children else a
    return Node("negative", (a,), position=a.position)


def _sum(a: Node, b: Node) -> Node:
    if ZERO in (a, b):
        return b if a == ZERO else a
    if b.kind == "negative":
        return Node("subtract", (a, b.children[0]), position=b.position)
    return Node("add", (a, b), position=b.position)


def _scaled(kind: str, a: Node, factor: Node) -> Node:
    """a times the factor, or divided by it."""
    if a == ZERO or factor == ONE:
        return a
    if a.kind == "negative":
        return _negative(_scaled(kind, a.children[0], factor))
    if a == ONE and kind == "multiply":
        return factor
    return Node(kind, (a, factor), position=a.position)


def _is_given(node: Node) -> bool:
    return not set(node.names()) & set(CHOICES)


def _linear(formula: Formula, node: Node, problem: str) -> Linear:
    if _is_given(node):
        return Linear(node)
    if node.kind == "name":
        return Linear(ZERO, c=ONE) if node.value == "c" else Linear(ZERO, saving=ONE)
    first, last = node.children[0], node.children[-1]
    if node.kind == "negative":
        return Linear(*map(_negative, _linear(formula, first, problem)))
    if node.kind in ("add", "subtract"):
        left, right = (_linear(formula, side, problem) for side in (first, last))
        signed = right if node.kind == "add" else map(_negative, right)
        return Linear(*map(_sum, left, signed))
    if node.kind == "multiply" and _is_given(first):
        first, last = last, first
    if node.kind in ("multiply", "divide") and _is_given(last):
        return Linear(*(_scaled(node.kind, x, last) for x in _linear(formula, first, problem)))
    raise formula.mistake(node.position, problem)


def _spending(formula: Formula, relation: Node, problem: str) -> Linear:
    """The relation as c × consumption + saving × k′ ≤ rest."""
    if relation.spelling not in ("=", "≤", "<", "≥", ">"):
        raise formula.mistake(relation.position, problem)
    lesser, greater = (_linear(formula, side, problem) for side in relation.children[:2])
    return Linear(
        _sum(greater.rest, _negative(lesser.rest)),
        _sum(lesser.c, _negative(greater.c)),
        _sum(lesser.saving, _negative(greater.saving)),
    )


def _depends_on_the_state(*trees: Node) -> bool:
    return any(name in ("k", "theta") for tree in trees for name in tree.names())


def solved(formula: Formula, equation: Node, constraints: list[Node]) -> Budget:
    """The `equation` may also be resources alone."""
    limits = [limit for each in constraints if (limit := _limit(formula, each))]
    if len(limits) > 1:
        raise formula.mistake(constraints[-1].position, "give one limit on k′")
    limit, typed = (limits[0] if limits else None), (equation, *constraints)
    if _is_given(equation) and not conditions.bare(equation):
        return Budget(equation, ONE, limit, typed)
    rest, a, b = _spending(formula, equation, FORM)
    if a.kind == b.kind == "negative":
        if equation.spelling != "=":
            problem = "this lets one spend more than one has; turn the inequality round"
            raise formula.mistake(equation.position, problem)
        rest, a, b = map(_negative, (rest, a, b))
    if ZERO in (a, b) or "negative" in (a.kind, b.kind) or _depends_on_the_state(a, b):
        raise formula.mistake(equation.position, FORM)
    return Budget(
        _scaled("divide", rest, b), ONE if a == b else _scaled("divide", b, a), limit, typed
    )


def _limit(formula: Formula, constraint: Node) -> Node | None:
    """The least k′; or None for c ≥ 0, which holds anyway."""
    rest, a, b = _spending(formula, constraint, LIMITS)
    at_least = _negative(ONE)
    if constraint.spelling != "=" and (rest, a, b) == (ZERO, at_least, ZERO):
        return None
    if constraint.spelling == "=" or (a, b) != (ZERO, at_least) or _depends_on_the_state(rest):
        raise formula.mistake(constraint.position, LIMITS)
    return _negative(rest)
