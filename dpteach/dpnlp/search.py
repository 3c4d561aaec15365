"""The search for a local optimum of the programme, by turns in the coefficients and the actions.

Better actions only loosen the Bellman constraints, so the last b stays feasible and the objective
never falls. Near the optimum the same rows stay active, and each turn is a step of Newton's method.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dpteach.dpnlp.programme import Optimum, Programme
from dpteach.dpnlp.rule import Greedy

MOVING, SETTLED, UNBOUNDED, STUCK, OUT_OF_TURNS = range(5)
COLUMNS = ("degree", "objective", "policy_change", "pivots")
STILL = 1e-7  # a relative change in k′ this small changes V by about its square


class Iterate(NamedTuple):
    rule: Greedy
    optimum: Optimum
    status: int
    record: tuple[float, ...]  # a row of the history


def iterates(programme: Programme) -> Iterator[Iterate]:
    """One iterate per linear programme. With continuation this is the paper's Algorithm 1."""
    settings, states = programme.settings, programme.states
    k_next, flow, optimum = states.start, programme.flow, programme.constant()
    first = min(2, settings.degree) if settings.continuation else settings.degree
    for degree in range(first, settings.degree + 1):
        programme.set_degree(degree)
        basis = programme.basis
        b = np.zeros((programme.shocks, len(basis.orders)))
        b[:, : optimum.b.shape[1]] = optimum.b
        optimum = optimum._replace(b=b)
        for turn in range(1, settings.max_iter + 1):
            programme.set_actions(k_next, flow)
            found, change = programme.solve(), 0.0
            if found is None:
                status = STUCK
            elif not found.bounded:
                status, optimum = UNBOUNDED, _part_way(optimum, found, programme.unit)
            else:
                optimum, before = found, k_next
                k_next, flow = states.best_actions(basis, optimum.b, before)
                scale = before if settings.domain[0] > 0 else np.ptp(settings.domain)
                change = float(abs((k_next - before) / scale).max())
                status = MOVING if turn < settings.max_iter else OUT_OF_TURNS
                status = SETTLED if change < STILL else status
            record = (degree, programme.objective(optimum.b), change, programme.series.pivots)
            rule = Greedy(settings.model, settings.domain, basis, optimum.b)
            yield Iterate(rule, optimum, status, record)
            if status == SETTLED:
                break
            if status != MOVING:
                return


def _part_way(last: Optimum, runaway: Optimum, unit: float) -> Optimum:
    """A feasible point on the way to infinity, near enough to draw. It has no multipliers."""
    direction = runaway.b - last.b
    b = last.b + direction * (unit / abs(direction).max())
    return Optimum(b, 0 * runaway.multipliers, False)
