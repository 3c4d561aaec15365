"""How far a policy is from the true one, where the economy spends its time.

A small Euler error does not show that. An error that has the same sign tomorrow nearly cancels in
the Euler equation, and so can be 100 times the error that is seen there. So a policy is compared
with a far better one, and the Euler error is only a last resort.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dpteach.core import collocation
from dpteach.core.model import RecursiveModel
from dpteach.core.rule import DecisionRule
from dpteach.errors import InputError
from dpteach.numerics.shocks import Process

GOOD_ENOUGH = 1e-6  # an Euler residual at which collocation may stand for the truth


class Accuracy(NamedTuple):
    """The errors of a solution where the economy spends its time, as shares of consumption.

    Attributes
    ----------
    policy_error : float
        The estimated largest |c / true c − 1|.
    euler_error : float
        The mean of |1 − ĉ/c|, where ĉ would satisfy the Euler equation given tomorrow's policy.
    """

    policy_error: float
    euler_error: float


def collocated(model: RecursiveModel, process: Process) -> DecisionRule | None:
    """The policy by collocation, if that works and the Euler equation singles out the optimum."""
    fits = len(model.chain.values) * collocation.NODES[1][1] <= collocation.MOST_UNKNOWNS
    if fits and not process.shape and "dpnlp" not in model.objections():
        with suppress(InputError):  # some state has nothing to eat
            *_, found = collocation.refinements(model, process, model.domain(), 1e-9)
            k, k_next = np.exp(found.rule.method.mesh.nodes), np.exp(found.rule.policy)
            free = (k_next > model.undepreciated * k).all()
            return found.rule if found.residual < GOOD_ENOUGH and found.closed and free else None
    return None


@np.errstate(all="ignore")
def policy_error(rule: DecisionRule) -> tuple[float, np.ndarray, np.ndarray]:
    """The largest relative error in c, and the states k and z at which it was measured.

    It is against collocation, which is kept with the model; or else from the Euler errors.
    """
    model, process = rule.model, rule.process
    if process not in model.memo:
        model.memo[process] = collocated(model, process)
    better = model.memo[process]
    # A poor policy may go to the wrong places, so the better one says where, if it is on a chain.
    k, z = (better if better and process is model.chain else rule).typical_states
    k = k.clip(*rule.domain)
    if better:
        errors = abs(rule.period(k, z).c / better.period(k, z).c - 1)
    else:
        # Eating more today leaves less for tomorrow, so an error d that lasts shows in the Euler
        # equation as d (1/(β s) − 1), where s is the slope of k′ in k.
        rise = (rule.choose(k, z) - rule.choose(0.999 * k, z)).sum() / (0.001 * k.sum())
        errors = rule.euler_errors(k, z) / (1 / (model.beta * np.clip(rise, 0.5, 1)) - 1)
    # Where V is not concave the policy jumps, and a few states fall on the wrong side.
    spared = len(errors) // 100 * ("dpnlp" in model.objections())
    return float(np.fmin(np.sort(errors)[-1 - spared], np.inf)), k, z
