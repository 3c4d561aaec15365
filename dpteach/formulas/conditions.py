"""Comparisons and cases, built from the branching nodes that Python's `if` gives too."""

import math

from dpteach.formulas.tokens import RELATIONS, Token
from dpteach.formulas.tree import ONE, ZERO, Node

NOT_ALLOWED = Node("number", value=-math.inf)
_KINDS = {"<": "if_less", ">": "if_less", "≤": "if_at_most", "≥": "if_at_most"}


def _node(kind: str, token: Token, *children: Node) -> Node:
    return Node(kind, children, spelling=token.kind, position=token.position)


def compared(sign: Token, left: Node, right: Node) -> Node:
    """1 where the comparison holds, and 0 elsewhere."""
    sides = (right, left) if sign.kind in ">≥" else (left, right)
    outcomes = (ZERO, ONE) if sign.kind == "≠" else (ONE, ZERO)
    return _node(_KINDS.get(sign.kind, "if_equal"), sign, *sides, *outcomes)


def joined(word: Token, left: Node, right: Node) -> Node:
    return _node("min" if word.kind == "and" else "max", word, left, right)


def case(word: Token, value: Node, test: Node, otherwise: Node | None) -> Node:
    return _node("if_equal", word, test, ONE, value, otherwise or NOT_ALLOWED)


def is_test(node: Node) -> bool:
    return node.spelling in (*RELATIONS, "and", "or")


def bare(tree: Node) -> Node | None:
    """A comparison that is a whole formula's value. "x − K x′ > x" is almost never meant so."""
    if tree.spelling == "if":
        return bare(tree.children[2]) or bare(tree.children[3])
    return tree if is_test(tree) and not tree.brackets else None


def as_typed(node: Node) -> list[tuple[str, Node]]:
    """The parts of a comparison or a case, each with the word before it; of other nodes, none."""
    if node.spelling == "if":
        test, _, value, otherwise = node.children
        return [("", value), ("if", test), *[("else", otherwise)] * (otherwise is not NOT_ALLOWED)]
    if not is_test(node):
        return []
    left, right = node.children[1::-1] if node.spelling in ">≥" else node.children[:2]
    return [("", left), (node.spelling, right)]
