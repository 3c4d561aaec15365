"""Perfect-foresight paths as a policy, and what knowing the future is worth."""

from typing import NamedTuple

import numpy as np

from dpteach.comparison.yardstick import Policy, Yardstick
from dpteach.decomposition import diagnosis, loop
from dpteach.decomposition.problem import Batch, Problem
from dpteach.errors import InputError
from dpteach.models.growth import GrowthModel
from dpteach.numerics.shocks import walk

NODES = 12


def _futures(model: GrowthModel, shock: int, T: int, scenarios: int) -> np.ndarray:
    """Shocks' indices, in pairs of opposite luck, which cancels most of the sampling error."""
    uniform = np.random.default_rng(0).random((max(1, scenarios // 2), T))
    uniform = np.vstack([uniform, (1 - uniform) % 1])[:scenarios]
    return walk(model._chain._cumulative(), shock, uniform)


def _solve(model: GrowthModel, k0: float, shocks: np.ndarray) -> Batch:
    T = shocks.shape[1] - 1
    problem = Problem(
        model, T, k0, "newton", "fixed", None, "full", "gradual", "residuals", None, None
    )
    batch = Batch(problem, model._chain.values[shocks])
    batch.advance(problem.new_history(), -1, problem.max_iter)
    if (failed := np.flatnonzero(batch.outcomes[:, 0] != loop.SOLVED)).size:
        raise InputError(
            diagnosis.explain(problem, batch.theta[failed[0]], batch.outcomes[failed[0]])
        )
    return batch


def first_decisions(model: GrowthModel, T: int, scenarios: int) -> Policy:
    """c_0, averaged over scenarios, at a few levels of capital and interpolated between them."""
    low, high = np.log(model.domain())
    log_k = (low + high) / 2 + (high - low) / 2 * np.polynomial.chebyshev.chebpts2(NODES)
    curves = []
    for shock in range(len(model._chain.values)):
        futures = _futures(model, shock, T, scenarios)
        c = [_solve(model, float(k0), futures).c[:, 0].mean() for k0 in np.exp(log_k)]
        curves.append(np.polynomial.Chebyshev.fit(log_k, c, NODES - 1))
    return lambda k, shock: curves[shock](np.log(k))


class Foresight(NamedTuple):
    """From the steady state, as shares of its consumption."""

    gain: float  # how far foresight raises E[V], as consumption for ever
    standard_error: float
    extra_saving: float  # by the planner who does not know the future
    extra_saving_with_foresight: float


def cost_of_foresight(model: GrowthModel, scenarios: int = 400) -> Foresight:
    """Send a planner who knows the future and one who does not through the same futures."""
    yardstick, rest = Yardstick(model), model.steady_state()
    T = int(np.clip(np.log(1e-5) / np.log(model.beta), 20, 1500))
    shock = int(model._chain._state_nearest(1.0))
    futures = _futures(model, shock, T, scenarios)
    knowing = _solve(model, rest.k, futures).c
    k = yardstick.simulate(np.full(len(futures), rest.k), futures)
    unknowing = model._F(k[:, :-1], model._chain.values[futures])[0] - k[:, 1:]
    gains = (model._u(knowing)[0] - model._u(unknowing)[0]) @ model.beta ** np.arange(T + 1)
    gains = gains.reshape(2, -1).mean(axis=0) * (1 - model.beta) / (model._u(rest.c)[1] * rest.c)
    return Foresight(
        float(gains.mean()),
        float(gains.std() / np.sqrt(len(gains))),
        float(1 - yardstick.solution.consumption(rest.k, shock) / rest.c),
        float(1 - knowing[:, 0].mean() / rest.c),
    )
