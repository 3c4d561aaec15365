"""Dynamic programming as one nonlinear programme: Cai, Judd, Lontzek, Michelangeli and Su (2013).

    max Σ_i V(k_i; b)   over the coefficients b and the actions at every node, subject to
    V(k_i; b) ≤ u(k_i, k′_i) + β E V(k′_i; b)   at the nodes,
    V′(y; b) ≥ 0 and V″(y; b) ≤ 0               at the shape nodes.

With the actions fixed it is linear in b (`programme`, `highs`). With b fixed it falls apart into
a small maximisation at each node (`actions`). `search` alternates between the two.
"""

from dpteach.core.assumptions import Assumption
from dpteach.core.method import Method

METHOD = Method(
    name="dpnlp",
    title="DPNLP",
    needs=(Assumption.CONCAVITY, Assumption.DOMAIN, Assumption.FINITE_SLOPE),
    package=__name__,
)
