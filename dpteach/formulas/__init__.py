"""From a user's utility, resources or reward to what the solvers take.

    text ──tokens, notation, parser──┐        ┌── curves, survey: values for checking the model
                                     ├─ tree ─┼── symbolic, compiler: machine code for the kernels
    function ──tracing───────────────┘        ├── rewards: a table over states and choices
                                              └── typeset: MathML

A formula is data. Its text goes no further than the parser, and only `symbolic` imports sympy.
"""

from dpteach.formulas.parser import parameter_names
from dpteach.formulas.typeset import mathml

__all__ = ["mathml", "parameter_names"]
