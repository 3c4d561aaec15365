"""The literal programme, with every control a variable, has the same solution."""

from typing import Any

import numpy as np
import pytest

import dpteach as dp
from benchmarks.peers.dpnlp_ipopt import Algorithm1
from dpteach.papers.dpnlp import SHOCKS

CURVED = dp.LaborGrowth(beta=0.9, gamma=8.0, eta=5.0)


# In each case the optimum is isolated. At other low degrees two countries have several, close by.
@pytest.mark.parametrize(
    ("model", "degree", "nodes", "shape_nodes", "binding"),
    [
        (CURVED, 2, 19, 100, "monotone"),
        (CURVED, 7, 19, 100, "concave"),
        (dp.LaborGrowth(gamma=1.0), 18, 19, 100, None),
        (dp.LaborGrowth(shocks=SHOCKS), 8, 9, 20, None),
        (dp.TwoCountry(beta=0.8), 4, 9, 5, None),
        (dp.TwoCountry(beta=0.9, gamma=8.0, eta=5.0), 2, 7, 5, "monotone"),
    ],
)
def test_same_solution(
    model: Any, degree: int, nodes: int, shape_nodes: int, binding: str | None
) -> None:
    theirs = Algorithm1(model, degree, nodes, shape_nodes).run()
    ours = dp.solve_dpnlp.quietly(
        model, degree=degree, nodes=nodes, shape_nodes=shape_nodes, continuation=True
    )
    assert theirs.succeeded
    assert ours.monotone_binding.any() == (binding == "monotone")
    assert ours.concave_binding.any() == (binding == "concave")
    assert ours.objective == pytest.approx(theirs.objective, abs=1e-7)
    np.testing.assert_allclose(ours.coefficients, theirs.b, atol=1e-8)
    if model.stocks == 1:  # the symmetry of two countries can leave the multipliers undetermined
        np.testing.assert_allclose(ours.bellman_multipliers, theirs.multipliers, atol=1e-4)
    # Where its Bellman constraint is slack, the programme does not pin a node's actions down.
    for shock, tight in enumerate(theirs.multipliers > 1e-2):
        k = theirs.k[tight]
        np.testing.assert_allclose(ours.consumption(k, shock), theirs.c[shock, tight], 1e-6)
        np.testing.assert_allclose(ours.labor(k, shock), theirs.labor[shock, tight], 1e-6)
