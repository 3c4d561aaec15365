"""A formula as a tree, and its value over arrays."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Node:
    """A "number", a "name", or one of `OPERATIONS` applied to `children`.

    Two trees are equal if they do the same arithmetic, however they were spelled.
    """

    kind: str
    children: tuple["Node", ...] = ()
    value: Any = None
    spelling: str = field(default="", compare=False)
    brackets: str = field(default="", compare=False)
    position: int = field(default=0, compare=False)

    def __eq__(self, other: object) -> bool:
        # As tuples, in which `math.nan` equals itself. From Python 3.13 on, a dataclass's own
        # comparison finds it unequal, and a formula that holds it would be compiled every time.
        if not isinstance(other, Node):
            return NotImplemented
        return (self.kind, self.children, self.value) == (other.kind, other.children, other.value)

    def walk(self) -> Iterator["Node"]:
        """Every node, from left to right, children before their parent."""
        for child in self.children:
            yield from child.walk()
        yield self

    def with_name_replaced(self, name: str, tree: "Node") -> "Node":
        if self.kind == "name" and self.value == name:
            return tree
        children = tuple(child.with_name_replaced(name, tree) for child in self.children)
        return replace(self, children=children)

    def names(self) -> list[str]:
        return list(dict.fromkeys(node.value for node in self.walk() if node.kind == "name"))


ZERO, ONE = Node("number", value=0.0), Node("number", value=1.0)

# Comparisons look at real parts, so that `curves` can differentiate with a complex step.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "power": np.power,
    "negative": np.negative,
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "tanh": np.tanh,
    "abs": lambda a: np.where(a.real < 0, -a, a),
    "min": lambda a, b: np.where(a.real < b.real, a, b),
    "max": lambda a, b: np.where(a.real < b.real, b, a),
    "if_less": lambda a, b, yes, no: np.where(a.real < b.real, yes, no),
    "if_at_most": lambda a, b, yes, no: np.where(a.real <= b.real, yes, no),
    "if_equal": lambda a, b, yes, no: np.where(a.real == b.real, yes, no),
}


def evaluate(node: Node, values: Mapping[str, Any], operations: Any = OPERATIONS) -> Any:
    """The tree's value in floating point, which is NaN or infinite where it is undefined."""
    if node.kind == "number":
        return np.float64(node.value)
    if node.kind == "name":
        return np.asarray(values[node.value])
    return operations[node.kind](*[evaluate(child, values, operations) for child in node.children])
