"""Small enough to run with numba's JIT off."""

import numpy as np
import pytest

import dpteach as dp


def test_the_endogenous_grid_against_the_closed_form():
    model, k = (
        dp.Growth(beta=0.9, gamma=1, shocks=dp.MarkovChain.rouwenhorst(2)),
        np.array([0.1, 0.2]),
    )
    c = dp.solve_endogenous_grid(model, points=60).consumption(k, 1)
    assert c == pytest.approx((1 - 0.33 * 0.9) * model.shocks.values[1] * k**0.33, rel=1e-9)
