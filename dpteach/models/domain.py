"""The range of capital that a growth model needs.

A lucky streak that is expected to end is saved rather than eaten, so it can carry capital beyond
the steady state that the same productivity would give for ever. So can saving against a
disaster, which no linearisation sees.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dpteach.collocation.benchmark import collocated
from dpteach.core.model import RecursiveModel


def around(
    model: RecursiveModel, F: Callable[[Any, Any], Any], risk_aversion: float, *rests: float
) -> tuple[float, float]:
    """From half the lowest steady state to 1.5 times the highest, and wider where passing shocks
    carry capital further than lasting ones, as the linearised policy tells."""
    low, high = 0.5 * min(rests), 1.5 * max(rests)
    chain, theta = model.chain, model.typical_theta
    if chain.values.min() <= 0:
        return low, high
    shares = chain.stationary() if len(chain.values) > 1 else np.ones(1)
    z = np.log(chain.values) - shares @ np.log(chain.values)
    if shares @ z**2 < 1e-12 or not risk_aversion > 1e-6:
        return low, high
    persistence = float((shares * z) @ chain.transition @ z / (shares @ z**2))

    (k, c), h = model.steady_state(), 1e-3
    c /= model.price
    around = F(k * (1 + h * np.array([[-1], [0], [1]])), theta * (1 + h * np.array([-1, 0, 1])))
    income_effect = (around[:, 2] - around[:, 0]) / (2 * h)  # ∂F/∂ln θ
    tolerance = model.beta * c / risk_aversion
    substitution_effect = tolerance * (income_effect[2] - income_effect[0]) / (2 * h * k)
    total = 1 + 1 / model.beta - tolerance * np.diff(around[:, 1], 2)[0] / (h * k) ** 2
    if not total > 1 + 1 / model.beta:
        return low, high
    slope = (total - math.sqrt(total**2 - 4 / model.beta)) / 2  # of k′ in k

    def resting_place(rho: float) -> float:
        """ln k after a long streak of ln θ = 1."""
        impulse = income_effect[1] * (1 - rho) + rho * substitution_effect
        response = impulse / (total - slope - rho)
        return float(response / ((1 - slope) * k))

    extra = max(0.0, resting_place(persistence) - resting_place(1.0))
    reach = np.log([theta / chain.values.min(), chain.values.max() / theta])
    below, above = np.exp(np.minimum(extra * reach, 2.0)).round(1).tolist()
    return low / below, high * above


def covering(
    model: RecursiveModel, F: Callable[[Any, Any], Any], risk_aversion: float
) -> tuple[float, float]:
    """The model's first domain, widened if its economy would leave that."""
    if model.beta == 1:  # there is no long run to solve for
        return model.first_domain()
    if "domain" not in model.memo:
        low, high = model.first_domain()
        found = None if _turns_back(model, F, risk_aversion) else collocated(model, model.chain)
        wide = found.domain if found else (low, high)
        # Leave room for a coarse grid, which would otherwise stick at an end that barely holds.
        model.memo["domain"] = wide[0], wide[1] * (1.2 if wide[1] > high else 1)
    domain: tuple[float, float] = model.memo["domain"]
    return domain


@np.errstate(all="ignore")
def _turns_back(model: RecursiveModel, F: Callable[[Any, Any], Any], risk_aversion: float) -> bool:
    """A test that needs no solve. Suppose that capital were held at an end whatever the shock. If
    the Euler equation then calls for moving inwards in every state, so does the true policy."""
    k, chain = np.array(model.first_domain()), model.chain
    cash, more = F(np.array([k, 1.000001 * k])[:, None], chain.values[:, None])
    marginal = ((cash - k) / (cash[0] - k)) ** -risk_aversion
    pull = model.beta * chain.transition @ (marginal * (more - cash) / (1e-6 * k)) / marginal
    return len(pull) == 1 or bool(((pull - 1) * [1, -1] > 0).all() and (cash > k).all())
