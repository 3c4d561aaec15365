"""What a method may assume of a model. Models say which of these fail, and methods which they need,
so that neither names the other."""

from enum import Enum, auto


class Assumption(Enum):
    # Choices are continuous, and utility and resources are known to be increasing and concave.
    # So the first-order conditions single out the optimum, and the policy has no jumps.
    CONCAVITY = auto()
    # The Euler equation holds with equality, around a steady state.
    EULER_EQUATION = auto()
    # There is a default range of capital.
    DOMAIN = auto()
    # Capital and consumption are positive throughout that range, and so have logarithms.
    POSITIVE_STATES = auto()
    # V has a finite slope throughout that range.
    FINITE_SLOPE = auto()
