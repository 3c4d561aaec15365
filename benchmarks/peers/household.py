"""sequence-jacobian's household, `hh_sim`: the backward iteration of its steady state alone."""

import numpy as np
from sequence_jacobian import grids
from sequence_jacobian.hetblocks import hh_sim

EXAMPLE = hh_sim.example_calibration()
INCOME, _, TRANSITION = grids.markov_rouwenhorst(EXAMPLE["rho_e"], EXAMPLE["sd_e"], EXAMPLE["n_e"])


def household(gamma, points, tol=1e-8):
    """Its own example on its own grid, and a function that solves for c[shock, point] there."""
    grid = grids.asset_grid(EXAMPLE["min_a"], EXAMPLE["max_a"], points)
    given = {"a_grid": grid, "y": INCOME, "Pi": TRANSITION, "eis": 1 / gamma}

    def solve():
        state = given | {"r": EXAMPLE["r"], "beta": EXAMPLE["beta"]}
        hh_sim.hh.initialize_backward(state)
        return hh_sim.hh.backward_steady_state(state, tol=tol)["c"]

    return grid, solve


def consumption(grid, c, k):
    """[shock, point] at other levels of wealth."""
    return np.array([np.interp(k, grid, row) for row in c])
