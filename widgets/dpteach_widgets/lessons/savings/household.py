"""The household of the lesson on saving."""

from functools import lru_cache

import numpy as np

import dpteach as dp
from dpteach.core.model import FINITE_HORIZON
from dpteach.messages import lowering, raising, widening
from dpteach_widgets.frame.advice import SAME_VALUE, StandIns

ADVICE: StandIns = {
    raising("max_iter"): [lowering("beta")],
    widening("capital_range", down=False): [raising("top")],
    raising("least_capital"): [raising("limit", SAME_VALUE)],
    FINITE_HORIZON: [lowering("beta")],
}


@lru_cache(maxsize=2)
def household(
    risk: float = 0.5,
    stay: float = 0.9,
    R: float = 1.02,
    beta: float = 0.95,
    gamma: float = 2.0,
    limit: float = 0.0,
    top: float = 20.0,
) -> dp.CustomGrowth:
    """Income is 1 − risk or 1 + risk, and stays so with the chance `stay`."""
    transition = np.array([[stay, 1 - stay], [1 - stay, stay]])
    return dp.CustomGrowth(
        utility="c^(1 - γ) / (1 - γ)",
        resources="R k + θ",
        parameters={"gamma": gamma, "R": R},
        beta=beta,
        shocks=dp.MarkovChain(np.array([1 - risk, 1 + risk]), transition),
        least_capital=limit,
        capital_range=(limit, top),
    )
