"""Grid search, alone and beside QuantEcon."""

from functools import partial

import numpy as np
from quantecon.markov import DiscreteDP
from scipy.sparse import csr_matrix

import dpteach as dp
from benchmarks.tools import best, ms, peak_megabytes
from dpteach.papers.decomposition import MARKOV
from dpteach.papers.gridsearch import AS_PUBLISHED, FASTEST, benchmark


def as_discrete_dp(model, grid):
    """In QuantEcon's leanest form: only the feasible pairs, with a sparse transition matrix."""
    theta, P, n = model.shocks.values, model.shocks.transition, len(grid)
    c = np.outer(theta, grid**model.alpha).reshape(-1, 1) - grid
    states, actions = np.nonzero(c > 0)
    columns = (actions[:, None] + n * np.arange(len(P))).ravel()
    rows = np.arange(0, len(columns) + 1, len(P))
    moves = csr_matrix((P[states // n].ravel(), columns, rows), shape=(len(states), len(c)))
    rewards = c[states, actions] ** (1 - model.gamma) / (1 - model.gamma)
    return DiscreteDP(rewards, moves, model.beta, states, actions)


def measure():
    for search, target in (("rapid", "under 0.5 s"), ("monotone", "under 50 ms")):
        seconds = best(partial(dp.solve_life_cycle, dp.LifeCycle(), search=search), 10)
        yield f"The life cycle on 4097 points, {search}", ms(seconds), target

    model, grid = benchmark()
    published, fastest = (
        partial(dp.solve_grid, model, grid=grid, **s) for s in (AS_PUBLISHED, FASTEST)
    )
    steps = abs(published().policy - fastest().policy).max() / 1e-5
    published, fastest = best(published), best(fastest)
    yield "17,820 × 5, as published", ms(published), "under 0.5 s"
    yield (
        "17,820 × 5, fastest setting",
        f"{ms(fastest)}: {published / fastest:.0f} times faster, the policy within {steps:.0f} "
        "step",
        "under 60 ms; 10 times",
    )

    model = dp.Growth(beta=0.95, gamma=2, shocks=MARKOV.shocks)
    grid = np.linspace(*model.domain(), 1000)
    ours = partial(
        dp.solve_grid, model, grid=grid, search="monotone", howard=8, start="stay", tol=1e-6
    )
    peer = as_discrete_dp(model, grid)
    our_first_step = dp.solve_grid.quietly(*ours.args, **ours.keywords | {"max_iter": 1})
    shared = {"v_init": our_first_step.value.ravel(), "epsilon": 2e-6}
    settings = [{"method": "pi"}, *({"method": "mpi", "k": k} for k in (5, 10, 20, 50))]
    theirs = min(
        (partial(peer.solve, **shared, **s) for s in settings), key=partial(best, repeats=2)
    )
    assert abs(theirs().v - ours().value.ravel()).max() < 2e-6
    stored = sum(
        a.nbytes
        for a in (
            peer.R,
            peer.Q.data,
            peer.Q.indices,
            peer.Q.indptr,
            peer.s_indices,
            peer.a_indices,
        )
    )
    memory = peak_megabytes(ours), stored / 1e6 + peak_megabytes(theirs)
    ours, theirs = best(ours, 100), best(theirs)
    yield (
        "1,000 × 3 points, with `search`, `howard`, `start` and `tol` chosen for speed",
        f"{ms(ours)} against QuantEcon's {ms(theirs)}: {theirs / ours:.0f} times faster",
        "100 times",
    )
    usual = best(partial(dp.solve_grid, model, grid=grid))
    yield "The same, with no settings", f"{ms(usual)}: {theirs / usual:.1f} times as fast", ""
    yield (
        "Its memory",
        f"{memory[0]:.2g} MB against {memory[1]:.0f} MB: 1/{memory[1] / memory[0]:.0f}",
        "1/20",
    )
