"""QuantEcon's DiscreteDP in its leanest form: only the feasible pairs of a state and a choice, a
sparse transition matrix, and 32-bit indices."""

from functools import partial

import numpy as np
from quantecon.markov import DiscreteDP
from scipy.sparse import csr_matrix

from benchmarks.tools import best

METHODS = [{"method": "pi"}, *({"method": "mpi", "k": k} for k in (5, 10, 20, 50, 100, 200))]


def _build(model, first, stop, reward):
    """The choices from first[shock, point] to stop[shock, point] − 1 are feasible."""
    P, n, counts = model.chain.transition, first.shape[1], (stop - first).ravel()
    states = np.repeat(np.arange(first.size, dtype=np.int32), counts)
    choices = np.arange(len(states), dtype=np.int32)
    choices -= np.repeat((counts.cumsum() - stop.ravel()).astype(np.int32), counts)
    rewards = reward(partial(np.repeat, repeats=counts), choices)
    columns = np.empty((len(states), len(P)), np.int32)
    for shock in range(len(P)):
        np.add(choices, n * shock, out=columns[:, shock])
    chances = np.repeat(P, (stop - first).sum(axis=1), axis=0)
    rows = np.arange(0, columns.size + 1, len(P), dtype=np.int32)
    moves = csr_matrix((chances.ravel(), columns.ravel(), rows), shape=(len(states), first.size))
    return DiscreteDP(rewards, moves, model.beta, states, choices)


def saving(model, grid, cash, gamma):
    """CRRA utility of cash[shock, point] − k′."""

    def reward(by_pair, choices):
        return (by_pair(cash) - grid[choices]) ** (1 - gamma) / (1 - gamma)

    stop = np.searchsorted(grid, cash)
    return _build(model, np.zeros_like(stop), stop, reward)


def inventory(model):
    """Sell what can be of the demand θ, and then order up to x′."""
    p, c, K, h = (model.parameters[name] for name in "pcKh")
    sold = np.minimum(model.states, model.chain.values.astype(int)[:, None])
    left = model.states - sold

    def reward(by_pair, choices):
        rewards = by_pair(p * sold + c * left - K) - (c + h) * choices
        rewards[choices == by_pair(left.astype(np.int32))] += K
        return rewards

    return _build(model, left, np.full_like(left, len(model.states)), reward)


def fastest(peer, first_guess, tol):
    """The arguments of `solve` that soonest give V to within `tol`."""
    shared = {"v_init": first_guess.ravel(), "epsilon": 2 * tol}
    return shared | min(METHODS, key=lambda m: best(partial(peer.solve, **shared, **m), 1))
