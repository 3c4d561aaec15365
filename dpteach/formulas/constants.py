"""Takes the additive constant out of utility, where it would swamp the part that varies.

(c^(1−γ) − 1)/(1−γ) at c = 30,000 and γ = 4 is 1/3 less 1e-14, so rounding leaves two digits of all
that a choice can change. At γ = 1 the constant is infinite, and what remains is ln c.
"""

from collections.abc import Mapping
from dataclasses import replace

from dpteach.formulas.tree import ONE, ZERO, Node, evaluate

NEARLY_ZERO = 1e-7


def _varies(node: Node) -> bool:
    return "c" in node.names()


def _vanishes(node: Node, values: Mapping[str, float]) -> bool:
    return not _varies(node) and bool(abs(evaluate(node, values)) < NEARLY_ZERO)


def split(node: Node) -> tuple[Node, Node]:
    """The part that varies with c, and the constant. They add up to `node`."""
    if not _varies(node):
        return ZERO, node
    scaled = node.kind in ("multiply", "divide") and not _varies(node.children[1])
    scaled |= node.kind == "multiply" and not _varies(node.children[0])
    if not scaled and node.kind not in ("add", "subtract", "negative"):
        return node, ZERO
    parts = [(x, x) if scaled and not _varies(x) else split(x) for x in node.children]
    varying, constant = zip(*parts, strict=True)
    return Node(node.kind, varying), Node(node.kind, constant)


def limit(tree: Node, values: Mapping[str, float]) -> Node | None:
    """If the tree divides by a constant that is zero, or nearly, its limit less any constant.

    As e tends to 0, x^e tends to 1 + e ln x. A parameter is nudged, so that e over the divisor is
    their limit, and all parameters are then frozen at their values.
    """
    divisors = [node.children[1] for node in tree.walk() if node.kind == "divide"]
    names = [name for node in divisors if _vanishes(node, values) for name in node.names()]
    if not names:
        return None
    nudged = {**values, names[0]: values[names[0]] + NEARLY_ZERO / 64}

    def expand(node: Node) -> Node:
        if node.kind == "name" and node.value != "c":
            return Node("number", value=nudged[node.value])
        children = tuple(map(expand, node.children))
        if node.kind == "power" and _varies(children[0]) and _vanishes(node.children[1], values):
            return Node("add", (ONE, Node("multiply", (children[1], Node("log", children[:1])))))
        return replace(node, children=children)

    varying = split(expand(tree))[0]
    # Without a vanishing power to match the divisor, the result would grow as the nudge shrinks.
    before = evaluate(varying, {"c": [0.7, 7.0, 7e3]})
    nudged[names[0]] += NEARLY_ZERO / 64
    after = evaluate(split(expand(tree))[0], {"c": [0.7, 7.0, 7e3]})
    return None if (abs(after / before - 1) > 1e-4).any() else varying
