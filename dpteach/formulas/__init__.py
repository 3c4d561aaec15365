"""From a user's utility or resources to a compiled function with two derivatives.

    text ──tokens, parser──┐        ┌── curves, survey: values for checking the model
                           ├─ tree ─┼── symbolic, compiler: machine code for the kernels
    function ──tracing─────┘        └── typeset: MathML

A formula is data. Its text goes no further than the parser, and only `symbolic` imports sympy.
"""

from dpteach.formulas.parser import parameter_names
from dpteach.formulas.typeset import mathml

__all__ = ["mathml", "parameter_names"]
