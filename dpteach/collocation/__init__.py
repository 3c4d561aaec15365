"""Collocation on the Euler equation: the most accurate method for a smooth model.

It is the benchmark for the other methods, and so is not itself among those that `compare` races.
"""

from dpteach.core.assumptions import Assumption

NEEDS = (
    Assumption.CONCAVITY,
    Assumption.EULER_EQUATION,
    Assumption.DOMAIN,
    Assumption.POSITIVE_STATES,
)
