"""How far a policy is from the true one, where the economy spends its time.

A small Euler error does not show that. An error that has the same sign tomorrow nearly cancels in
the Euler equation, and so can be 100 times the error that is seen there. So a policy is compared
with a far better one, and the Euler error is only a last resort.
"""

from collections.abc import Callable

import numpy as np

from dpteach import endogenous_grid
from dpteach.collocation.benchmark import collocated
from dpteach.collocation.equations import Collocated
from dpteach.core.accuracy import Measurement, relative_errors
from dpteach.core.growth import GrowthModel
from dpteach.core.rule import DecisionRule, first
from dpteach.endogenous_grid.benchmark import on_a_fine_grid


@np.errstate(all="ignore")
def measure(
    rule: DecisionRule, rival: Callable[[], DecisionRule | None], promise: float
) -> Measurement:
    """Against a benchmark; or else against a `rival` on other nodes; or else from Euler errors."""
    model = rule.model
    better = _benchmark(rule, promise) or rival()
    k, z = (better or rule).typical_states  # a poor policy may go to the wrong places
    k = k.clip(*rule.domain)
    if better:
        errors = relative_errors(_consumption(rule, k, z), _consumption(better, k, z))
    else:
        k, z = first((k, z), 1000)
        errors = _from_euler_errors(rule, k, z)
    errors = np.sort(np.fmin(errors, np.inf))[::-1]
    if model.policy_may_jump:  # a few states fall on the wrong side of a jump
        errors = errors[len(errors) // 100 :]
    return Measurement(float(errors[len(errors) // 1000]), float(errors[0]), k, z)


def _benchmark(rule: DecisionRule, promise: float) -> DecisionRule | None:
    """Collocation, or near a limit a fine endogenous grid."""
    model = rule.model
    kinked = not model.interior and not endogenous_grid.METHOD.objection(model)
    if isinstance(model, GrowthModel) and kinked:
        return on_a_fine_grid(model, rule, promise)
    smooth = collocated(model, rule.process)
    return smooth if smooth and _keeps_the_constraint(smooth) else None


def _keeps_the_constraint(rule: Collocated) -> bool:
    return bool((np.exp(rule.policy - rule.method.mesh.nodes) > rule.model.undepreciated).all())


def _consumption(rule: DecisionRule, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    if isinstance(rule.model, GrowthModel):  # the budget is quicker than the whole period
        return rule.model.cash_on_hand(k, rule.process.level(z)) - rule.choose(k, z)[:, 0]
    return rule.period(k, z).c


def _from_euler_errors(rule: DecisionRule, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Eating more today leaves less for tomorrow, so an error d that lasts shows in the Euler
    equation as d (1/(β s) − 1), where s is the slope of k′ in k."""
    step = 0.001 * abs(k)
    slope = (rule.choose(k, z) - rule.choose(k - step, z)).sum() / step.sum()
    return rule.euler_errors(k, z) / (1 / (rule.model.beta * np.clip(slope, 0.5, 1)) - 1)
