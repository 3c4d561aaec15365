"""The policy on a fine endogenous grid. It stands for the true one where a limit puts a kink in the
policy, which collocation cannot follow."""

import math

import numpy as np

from dpteach.core.growth import GrowthModel
from dpteach.core.rule import DecisionRule
from dpteach.endogenous_grid.iteration import EndogenousRule, Iteration
from dpteach.errors import InputError

COARSE_POINTS, FINE_POINTS = 150, 2500
TOLERANCE = 1e-8  # what is then left to iterate is less than what the fine grid misses
WIDENINGS = (1.0, 4.0, 16.0)


def on_a_fine_grid(
    model: GrowthModel, measured: DecisionRule, promise: float = 1e-3
) -> EndogenousRule | None:
    """To measure a rule against. It is kept with the model.

    Its error falls with the square of its points, so a looser `promise` needs fewer of them.
    """
    points = round(FINE_POINTS * math.sqrt(1e-3 / promise))
    key = (*measured.domain, points)
    if key not in model.memo:
        model.memo[key] = _solve(model, measured, points)
    rule: EndogenousRule | None = model.memo[key]
    return rule


def _solve(model: GrowthModel, measured: DecisionRule, points: int) -> EndogenousRule | None:
    """The grid is made longer while the policy leaves it. The first guess makes it quicker, and has
    no say in where it ends."""
    low, high = measured.domain
    best, guess = None, None
    if isinstance(measured, EndogenousRule) and np.isfinite(measured.needed).all():
        guess = measured
    for widening in WIDENINGS:
        domain = (low, low + widening * (high - low))
        try:
            guess = guess or _coarse(model, domain)
            iteration = Iteration(model, domain, points, to_the_limit=True, rough=guess)
            if not iteration.settles(TOLERANCE):
                break
        except InputError:
            break
        best, guess = iteration.rule(), None
        _, passes_the_top = iteration.leaves()
        if not passes_the_top or iteration.is_straight():
            break
    return best


def _coarse(model: GrowthModel, domain: tuple[float, float]) -> EndogenousRule | None:
    iteration = Iteration(model, domain, COARSE_POINTS, to_the_limit=True)
    return iteration.rule() if iteration.settles(1e-4) else None
