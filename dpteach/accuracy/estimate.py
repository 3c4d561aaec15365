"""How far a policy is from the true one, where the economy spends its time.

A small Euler error does not show that. An error that has the same sign tomorrow nearly cancels in
the Euler equation, and so can be 100 times the error that is seen there. So a policy is compared
with a far better one, and the Euler error is only a last resort.

Where the economy spends its time may depend on where it starts. So each closed class of states is
measured by itself, with the weights of its stationary distribution, and the worst one counts.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from dpteach import endogenous_grid
from dpteach.collocation.benchmark import collocated
from dpteach.collocation.equations import Collocated
from dpteach.core import long_run
from dpteach.core.accuracy import CutOff, Measurement, relative_errors
from dpteach.core.growth import GrowthModel
from dpteach.core.long_run import Distribution
from dpteach.core.rule import TYPICAL_STATES, DecisionRule
from dpteach.endogenous_grid.benchmark import on_a_fine_grid
from dpteach.errors import InputError

States = tuple[np.ndarray, np.ndarray]
NEAR_A_REST = np.linspace(0.7, 1.3, 400)
MOST_MASS, MOST_WEALTH = 1e-3, 1e-2  # shares that a range may leave out


@np.errstate(all="ignore")
def measure(
    rule: DecisionRule, rival: Callable[[], DecisionRule | None], promise: float
) -> Measurement:
    """Against a benchmark; or else against a `rival` on other nodes; or else from Euler errors."""
    better = _benchmark(rule, promise) or rival()
    guide = better or rule  # a poor policy may go to the wrong places
    distributions = _distributions(guide)
    usual = largest = 0.0
    for k, z in _samples(guide, distributions, rule.domain):
        errors = np.sort(np.fmin(_errors(rule, better, k, z), np.inf))[::-1]
        if rule.model.policy_may_jump:  # a few states fall on the wrong side of a jump
            errors = errors[len(errors) // 100 :]
        usual = max(usual, float(errors[len(errors) // 1000]))
        largest = max(largest, float(errors[0]))
    k, z = guide.typical_states
    cut_off = _cut_off(guide, distributions, rule.domain[1])
    return Measurement(usual, largest, k.clip(*rule.domain), z, cut_off)


def _errors(
    rule: DecisionRule, better: DecisionRule | None, k: np.ndarray, z: np.ndarray
) -> np.ndarray:
    if better:
        return relative_errors(_consumption(rule, k, z), _consumption(better, k, z))
    every = max(1, len(k) // 1000)
    return _from_euler_errors(rule, k[::every], z[::every])


def _distributions(rule: DecisionRule) -> list[Distribution]:
    """None for what has no single stock or no chain, never settles, or has one place of rest."""
    model = rule.model
    one_rest = np.ptp(model.chain.values) == 0 and not model.policy_may_jump
    if (
        model.stocks > 1
        or rule.process is not model.chain
        or one_rest
        or not model.long_run.settles
    ):
        return []
    with suppress(InputError):
        return long_run.of(rule)
    return []


def _samples(
    guide: DecisionRule, distributions: list[Distribution], domain: tuple[float, float]
) -> Iterator[States]:
    """One for each place where the economy can end up. Without shocks that is a point, so the way
    there is measured too."""
    model, (low, high) = guide.model, domain
    is_certain = np.ptp(model.chain.values) == 0
    if is_certain or not distributions:
        k, z = guide.typical_states
        yield k.clip(low, high), z
        if is_certain and model.policy_may_jump and model.stocks == 1:
            # It takes many states to count the few that lie between a jump and its true place.
            k = np.linspace(k[0], k[-1], TYPICAL_STATES)
            yield k.clip(low, high), np.zeros(len(k), int)
    if is_certain:
        rests = [each.mean for each in distributions]
        if model.stocks == 1 and not rests:
            with suppress(InputError):
                rests = [model.steady_state().k]
        for rest in rests:
            if low <= rest <= high and not 0.2 < (rest - low) / (high - low) < 0.8:
                k = (rest * NEAR_A_REST).clip(low, high)
                yield k[:, None], np.zeros(len(k), int)
        return
    for each in distributions:
        k, z = each.sample(TYPICAL_STATES, between_points=not guide.chooses_among_nodes)
        inside = k[:, 0] <= high  # the rest is `_cut_off`
        if inside.any():
            yield k[inside].clip(low, high), z[inside]


def _cut_off(guide: DecisionRule, distributions: list[Distribution], top: float) -> CutOff | None:
    """If the true economy, on its wider range, spends time or holds wealth that matters above
    `top`. Who is held at the top also comes down from it too soon, so the means are compared."""
    if guide.model.interior or not any(each.mass_above(top) for each in distributions):
        return None
    confined = long_run.of(guide, top)
    for true in distributions:
        alike = max(confined, key=lambda each: each.shares.sum(axis=1) @ true.shares.sum(axis=1))
        lost = (true.mean - alike.mean) / (true.mean - true.grid[0])
        if true.mass_above(top) > MOST_MASS or (true.mass_above(top) and lost > MOST_WEALTH):
            return CutOff(true.mass_above(top), alike.mean, true.mean, _enough(distributions, top))
    return None


def _enough(distributions: list[Distribution], top: float) -> float:
    """The lowest top, of those that could be tried, that leaves next to nothing out."""
    grid = distributions[0].grid
    for k in grid[(grid > top) & (grid < grid[-1])].tolist():
        if all(
            each.mass_above(k) < MOST_MASS / 10 and each.wealth_above(k) < MOST_WEALTH / 10
            for each in distributions
        ):
            return k
    is_closed = all(each.shares[:, -1].sum() < 1e-12 for each in distributions)
    return float(grid[-1]) if is_closed else np.inf


def _benchmark(rule: DecisionRule, promise: float) -> DecisionRule | None:
    """Collocation, or near a limit a fine endogenous grid."""
    model = rule.model
    kinked = not model.interior and not endogenous_grid.METHOD.objection(model)
    if isinstance(model, GrowthModel) and kinked:
        return on_a_fine_grid(model, rule, promise)
    smooth = collocated(model, rule.process)
    if smooth and _keeps_the_constraint(smooth) and not _is_the_same(rule, smooth):
        return smooth
    return None


def _is_the_same(rule: DecisionRule, benchmark: Collocated) -> bool:
    return isinstance(rule, Collocated) and np.array_equal(
        rule.method.mesh.nodes, benchmark.method.mesh.nodes
    )


def _keeps_the_constraint(rule: Collocated) -> bool:
    return bool((np.exp(rule.policy - rule.method.mesh.nodes) > rule.model.undepreciated).all())


def _consumption(rule: DecisionRule, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    if isinstance(rule.model, GrowthModel):  # the budget is quicker than the whole period
        return rule.model.cash_on_hand(k, rule.process.level(z)) - rule.choose(k, z)[:, 0]
    return rule.period(k, z).c


def _from_euler_errors(rule: DecisionRule, k: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Eating more today leaves less for tomorrow, so an error d that lasts shows in the Euler
    equation as d (1/(β s) − 1), where s is the slope of k′ in k."""
    step = 0.001 * np.maximum(abs(k), 1e-6 * np.ptp(rule.domain))
    slope = (rule.choose(k, z) - rule.choose(k - step, z)).sum() / step.sum()
    return rule.euler_errors(k, z) / (1 / (rule.model.beta * np.clip(slope, 0.5, 1)) - 1)
