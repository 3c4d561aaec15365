"""The policy by collocation, where it is accurate enough to stand for the true one."""

from contextlib import suppress

from dpteach.collocation import equations
from dpteach.collocation.equations import Collocated
from dpteach.core.assumptions import Assumption
from dpteach.core.model import RecursiveModel
from dpteach.errors import InputError
from dpteach.numerics.shocks import Process

LARGEST_RESIDUAL = 1e-6  # of the Euler equation


def collocated(model: RecursiveModel, process: Process) -> Collocated | None:
    """The policy without any constraint, if collocation works and the Euler equation singles out
    the optimum. It is kept with the model."""
    if process not in model.memo:
        model.memo[process] = _finest(model, process) if _applies(model, process) else None
    rule: Collocated | None = model.memo[process]
    return rule


def _applies(model: RecursiveModel, process: Process) -> bool:
    unknowns = len(model.chain.values) * equations.NODES[1][1]
    if unknowns > equations.MOST_UNKNOWNS or process.shape or not model.interior:
        return False
    needs = (Assumption.CONCAVITY, Assumption.DOMAIN, Assumption.FINITE_SLOPE)
    return not model.first_violation(*needs)


def _finest(model: RecursiveModel, process: Process) -> Collocated | None:
    with suppress(InputError):  # some state has nothing to eat
        steps = list(equations.refinements(model, process, model.first_domain(), 1e-9))
        return next((step.rule for step in reversed(steps) if _is_accurate(step)), None)
    return None


def _is_accurate(step: equations.Refinement) -> bool:
    """With high risk aversion, a rare bad shock leads out of any domain. That does no harm if the
    economy stays far from its ends."""
    if step.closed or step.residual >= LARGEST_RESIDUAL:
        return step.residual < LARGEST_RESIDUAL
    low, high = step.rule.domain
    k, _ = step.rule.typical_states
    return bool(3 * low < k.min() and 3 * k.max() < high)
