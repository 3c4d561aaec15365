"""What knowing the future is worth."""

from typing import NamedTuple

import numpy as np

from dpteach.accuracy.reference import Reference
from dpteach.core.growth import GrowthModel
from dpteach.decomposition.foresight import consumption_paths, futures


class Foresight(NamedTuple):
    """From the steady state, as shares of its consumption."""

    gain: float  # how far foresight raises E[V], as consumption for ever
    standard_error: float
    extra_saving: float  # by the planner who does not know the future
    extra_saving_with_foresight: float


def _futures(model: GrowthModel, scenarios: int) -> np.ndarray:
    """From θ = 1, for as long as it matters."""
    T = int(np.clip(np.log(1e-5) / np.log(model.beta), 20, 1500))
    return futures(model, int(model.chain.nearest(1.0)), T, scenarios)


def first_choices(model: GrowthModel, scenarios: int = 150) -> tuple[np.ndarray, np.ndarray]:
    """For each future its discounted mean of ln θ, and the share by which a planner who knows it
    eats more today than in the steady state."""
    shocks, rest = _futures(model, scenarios), model.steady_state()
    weights = model.beta ** np.arange(shocks.shape[1])
    luck = np.log(model.chain.values[shocks]) @ weights / weights.sum()
    return luck, consumption_paths(model, rest.k, shocks)[:, 0] / rest.c - 1


def cost_of_foresight(model: GrowthModel, scenarios: int = 400) -> Foresight:
    """Send a planner who knows the future and one who does not through the same futures."""
    accurate, rest = Reference(model).solution, model.steady_state()
    shocks = _futures(model, scenarios)
    shock, T = int(shocks[0, 0]), shocks.shape[1] - 1
    knowing = consumption_paths(model, rest.k, shocks)
    k = accurate.rule.paths(rest.k, np.c_[shocks, shocks[:, -1]], points=2001)
    unknowing = model.F(k[:, :-1], model.chain.values[shocks]).value - k[:, 1:]
    gains = (model.u(knowing).value - model.u(unknowing).value) @ model.beta ** np.arange(T + 1)
    gains = gains.reshape(2, -1).mean(axis=0) * (1 - model.beta) / (model.u(rest.c).slope * rest.c)
    return Foresight(
        float(gains.mean()),
        float(gains.std() / np.sqrt(len(gains))),
        float(1 - accurate.consumption(rest.k, shock=shock) / rest.c),
        float(1 - knowing[:, 0].mean() / rest.c),
    )
