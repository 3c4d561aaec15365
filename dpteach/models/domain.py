"""The range of capital that a growth model needs.

A lucky streak that is expected to end is saved rather than eaten, so it can carry capital beyond
the steady state that the same productivity would give for ever.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dpteach.core.model import RecursiveModel


def around(
    model: RecursiveModel, F: Callable[[Any, Any], Any], risk_aversion: float, *rests: float
) -> tuple[float, float]:
    """From half the lowest steady state to 1.5 times the highest, and wider where passing shocks
    carry capital further than lasting ones, as the linearised policy tells."""
    low, high = 0.5 * min(rests), 1.5 * max(rests)
    chain, theta = model.chain, model.typical_theta
    shares = chain.stationary() if len(chain.values) > 1 else np.ones(1)
    z = np.log(chain.values) - shares @ np.log(chain.values)
    if shares @ z**2 < 1e-12 or not risk_aversion > 1e-6:
        return low, high
    persistence = float((shares * z) @ chain.transition @ z / (shares @ z**2))

    (k, c), h = model.steady_state(), 1e-3
    around = F(k * (1 + h * np.array([[-1], [0], [1]])), theta * (1 + h * np.array([-1, 0, 1])))
    windfall = (around[:, 2] - around[:, 0]) / (2 * h)  # ∂F/∂ln θ
    tolerance = model.beta * c / risk_aversion
    lure = tolerance * (windfall[2] - windfall[0]) / (2 * h * k)
    total = 1 + 1 / model.beta - tolerance * np.diff(around[:, 1], 2)[0] / (h * k) ** 2
    if not total > 1 + 1 / model.beta:
        return low, high
    slope = (total - math.sqrt(total**2 - 4 / model.beta)) / 2  # of k′ in k

    def resting_place(rho: float) -> float:
        """ln k after a long streak of ln θ = 1."""
        response = (windfall[1] * (1 - rho) + rho * lure) / (total - slope - rho)
        return float(response / ((1 - slope) * k))

    extra = max(0.0, resting_place(persistence) - resting_place(1.0))
    reach = np.log([theta / chain.values.min(), chain.values.max() / theta])
    below, above = np.exp(np.minimum(extra * reach, 2.0)).round(1).tolist()
    return low / below, high * above
