"""Where a path with a fixed end must arrive."""

from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.models.international import International
from dpteach.numerics.shocks import MarkovChain

SETTLED = 0.01  # of θ's distance from its usual value


def given_capital(model: Any, terminal: Any) -> Any:
    """k_{T+1} as the user gave it. One country may eat all that it has."""
    if not isinstance(model, International):
        return checks.number("terminal", terminal, 0, ends="[)")
    capital = checks.positive("terminal", terminal)
    if capital.shape not in ((), (model.countries,)):
        raise InputError(
            f"terminal has shape {capital.shape}, but it must be one number, or one for each of "
            f"the {model.countries} countries."
        )
    return capital


def new_steady_state(model: Any, theta: np.ndarray, usual: float) -> Any:
    """Its capital, if θ has changed for good; and otherwise None."""
    if isinstance(model, International):
        lasting = np.array([_has_changed_for_good(path, usual) for path in theta.T])
        capital = np.where(lasting, theta[-1] ** (1 / (1 - model.alpha)), 1.0)
        return capital if lasting.any() else None
    if _may_be_drawn(model.shocks, theta) or not _has_changed_for_good(theta, usual):
        return None
    return model.rest(float(theta[-1])).k


def _has_changed_for_good(theta: np.ndarray, usual: float) -> bool:
    """Whether θ has settled at a new level for the last tenth of the path. If it had been at that
    level before and left it, the last spell must be half of the path."""
    distance = abs(theta[-1] - usual)
    there = abs(theta - theta[-1]) <= SETTLED * distance
    spell = len(theta) if there.all() else int(there[::-1].argmin())
    left_it_before = (theta[:-spell] == theta[-1]).any()
    needed = max(2, len(theta) // (2 if left_it_before else 10))
    return bool(distance > 1e-9 * usual and spell >= needed)


def _may_be_drawn(shocks: Any, theta: np.ndarray) -> bool:
    """Whether it is a future that `solve_scenarios` could draw, and in which θ will move again."""
    if not isinstance(shocks, MarkovChain):
        return False
    states = shocks.nearest(theta)
    possible = (shocks.values[states] == theta).all() and states[0] == shocks.nearest(1.0)
    return bool(possible and shocks.transition[states[-1], states[-1]] < 1)
