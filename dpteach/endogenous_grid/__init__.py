"""Carroll's (2006) endogenous grid method.

Fix tomorrow's capital on a grid. The Euler equation then gives today's consumption, and the budget
the resources that lead there, with no search and no root to find.
"""

from dpteach.core.assumptions import Assumption
from dpteach.core.method import Method

METHOD = Method(
    name="endogenous grid",
    title="Endogenous grid",
    needs=(Assumption.CONCAVITY, Assumption.DOMAIN),
    package=__name__,
)
