"""Perfect-foresight paths as a policy."""

from typing import Any

import numpy as np

from dpteach.collocation.equations import Collocated, Collocation
from dpteach.core.growth import GrowthModel
from dpteach.core.solution import Solution
from dpteach.decomposition import diagnosis, loop
from dpteach.decomposition.problem import Batch, Problem
from dpteach.errors import InputError
from dpteach.results import History

NODES = 12


def futures(model: GrowthModel, shock: Any, T: int, scenarios: int) -> np.ndarray:
    """Shocks' indices, in pairs of opposite luck, which cancels most of the sampling error."""
    uniform = np.random.default_rng(0).random((max(1, scenarios // 2), T))
    return model.chain.walk(shock, np.vstack([uniform, (1 - uniform) % 1])[:scenarios])


def consumption_paths(model: GrowthModel, k0: float, shocks: np.ndarray) -> np.ndarray:
    """c[scenario, t], for a planner who knows all of `shocks`."""
    problem = Problem(model, shocks.shape[1] - 1, k0, "newton")
    batch = Batch(problem, model.chain.values[shocks])
    batch.advance(problem.new_history(), -1, problem.max_iter)
    failed = np.flatnonzero(batch.outcomes[:, loop.STATUS] != loop.SOLVED)
    if failed.size:
        s = failed[0]
        raise InputError(diagnosis.explain(problem, batch.theta[s], batch.outcomes[s]))
    return model.price * batch.c


def first_decisions(model: GrowthModel, T: int, scenarios: int) -> Solution:
    """c_0, averaged over scenarios, at a few levels of capital and interpolated between them."""
    nodes = Collocation(model, model.chain, model.domain(), NODES)
    k = np.exp(nodes.mesh.nodes[:, 0])
    drawn = [futures(model, z, T, scenarios) for z in nodes.z]
    c = [[consumption_paths(model, k0, shocks)[:, 0].mean() for k0 in k] for shocks in drawn]
    saved = model.implied_saving(k, model.chain.values[:, None], np.array(c))
    rule = Collocated(nodes, np.log(saved)[..., None])
    return Solution(converged=True, iterations=1, message="Solved.", history=History(), rule=rule)
