"""Decomposition by time and by scenario: Esteban-Bravo and Nogales (2008).

Everything is in current values: λ_t is u′(c_t), not β^t u′(c_t), which would vanish from every
stopping rule long before the horizon.
"""

from dpteach.core.assumptions import Assumption
from dpteach.core.method import Method

METHOD = Method(
    name="decomposition",
    title="Decomposition",
    needs=(Assumption.CONCAVITY, Assumption.EULER_EQUATION),
    package=__name__,
)
