"""How far a policy is from the true one, where the economy spends its time.

A small Euler error does not show that. An error that has the same sign tomorrow nearly cancels in
the Euler equation, and so can be 100 times the error that is seen there. So a policy is compared
with a far better one, and the Euler error is only a last resort.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dpteach.core import collocation, endogenous
from dpteach.core.collocation import Collocated
from dpteach.core.growth import GrowthModel
from dpteach.core.model import RecursiveModel
from dpteach.core.rule import DecisionRule, first
from dpteach.errors import InputError
from dpteach.numerics.shocks import Process

GOOD_ENOUGH = 1e-6  # an Euler residual at which collocation may stand for the truth


class Accuracy(NamedTuple):
    """The errors of a solution where the economy spends its time, as shares of consumption.

    Attributes
    ----------
    policy_error : float
        The estimated |c / true c − 1| that is exceeded in one period of 1,000.
    euler_error : float
        The mean of |1 − ĉ/c|, where ĉ would satisfy the Euler equation given tomorrow's policy.
    """

    policy_error: float
    euler_error: float


def collocated(model: RecursiveModel, process: Process) -> Collocated | None:
    """The policy by collocation, without any constraint, if that works and the Euler equation
    singles out the optimum. It is kept with the model."""
    if process not in model.memo:
        found = None
        fits = len(model.chain.values) * collocation.NODES[1][1] <= collocation.MOST_UNKNOWNS
        if fits and not process.shape and model.interior and "dpnlp" not in model.objections():
            with suppress(InputError):  # some state has nothing to eat
                tries = list(collocation.refinements(model, process, model.first_domain(), 1e-9))
                found = next((step.rule for step in reversed(tries) if _can_judge(step)), None)
        model.memo[process] = found
    rule: Collocated | None = model.memo[process]
    return rule


def _can_judge(step: collocation.Refinement) -> bool:
    """With high risk aversion, a rare bad shock leads out of any domain. That does no harm if the
    economy stays far from its ends."""
    if step.closed or step.residual >= GOOD_ENOUGH:
        return step.residual < GOOD_ENOUGH
    (low, high), (k, _) = step.rule.domain, step.rule.typical_states
    return bool(3 * low < k.min() and 3 * k.max() < high)


def _keeps_the_constraint(rule: Collocated) -> bool:
    return bool((np.exp(rule.policy - rule.method.mesh.nodes) > rule.model.undepreciated).all())


def relative_errors(c: np.ndarray, true: np.ndarray) -> np.ndarray:
    """|c / true − 1|, which is 0 where both eat nothing."""
    nothing = np.maximum(abs(c), abs(true)) < 1e-12 * np.median(abs(true))
    return np.where(nothing | (c == true), 0.0, abs(c / true - 1))


class Measurement(NamedTuple):
    """Relative errors in c at the states `k` and `z`."""

    usual: float  # exceeded at one state in 1,000
    largest: float
    k: np.ndarray
    z: np.ndarray


@np.errstate(all="ignore")
def measure(
    rule: DecisionRule, rival: Callable[[], DecisionRule | None], promise: float
) -> Measurement:
    """Against collocation, or near a limit a fine endogenous grid; or else against a `rival` on
    other nodes; or else from Euler errors."""
    model, process = rule.model, rule.process
    smooth, jumps = collocated(model, process), "endogenous grid" in model.objections()
    better: DecisionRule | None = smooth if smooth and _keeps_the_constraint(smooth) else None
    if isinstance(model, GrowthModel) and not (model.interior or jumps):
        better = endogenous.judge(model, rule, promise)
    better = better or rival()
    k, z = (better or rule).typical_states  # a poor policy may go to the wrong places
    k = k.clip(*rule.domain)
    if better and isinstance(model, GrowthModel):
        cash = model.means(k, process.level(z))
        errors = relative_errors(*(cash - one.choose(k, z)[:, 0] for one in (rule, better)))
    elif better:
        errors = relative_errors(rule.period(k, z).c, better.period(k, z).c)
    else:
        # Eating more today leaves less for tomorrow, so an error d that lasts shows in the Euler
        # equation as d (1/(β s) − 1), where s is the slope of k′ in k.
        k, z = first((k, z), 1000)
        less = 0.001 * abs(k)
        rise = (rule.choose(k, z) - rule.choose(k - less, z)).sum() / less.sum()
        errors = rule.euler_errors(k, z) / (1 / (model.beta * np.clip(rise, 0.5, 1)) - 1)
    errors = np.sort(np.fmin(errors, np.inf))[::-1]
    if jumps:  # a few states fall on the wrong side of a jump in the policy
        errors = errors[len(errors) // 100 :]
    return Measurement(float(errors[len(errors) // 1000]), float(errors[0]), k, z)
