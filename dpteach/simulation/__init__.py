"""The value function by simulation: Maliar and Maliar (2005).

The paper calls the coefficients β and the discount factor δ. Here they are `b` and `beta`.
Inside this package time is the last axis: capital is k[stock, t] and the shocks theta[shock, t].
"""

from dpteach.core.assumptions import Assumption
from dpteach.core.method import Method

METHOD = Method(
    name="simulation",
    title="Simulation",
    needs=(
        Assumption.CONCAVITY,
        Assumption.EULER_EQUATION,
        Assumption.DOMAIN,
        Assumption.POSITIVE_STATES,
    ),
    package=__name__,
)
