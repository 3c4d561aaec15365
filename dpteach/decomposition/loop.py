"""The loop that both economies share: step, measure, and decide whether to stop."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dpteach.numerics.jit import routine

METHODS = ("sequential", "parallel", "newton", "krylov")
SEQUENTIAL, PARALLEL, NEWTON, KRYLOV = range(4)

COLUMNS = ("objective", "rule", "normalised_euler", "euler", "resource", "sweeps")
OBJECTIVE, RULE, NORMALISED_EULER, EULER, RESOURCE, SWEEPS = range(6)

STATUS, ITERATIONS, VALUE, RESIDUAL = range(4)  # the columns of a scenario's outcome
UNFINISHED, SOLVED, RULE_MET, DIVERGED, STALLED, UNREACHABLE = range(6)
LOST = (UNFINISHED, DIVERGED, STALLED)  # a solution may exist, but the method did not find it


class Plan(NamedTuple):
    """The settings of a solve, as the kernels see them."""

    method: int
    subproblem_steps: int
    flat_start: bool
    barrier: bool
    by_rule: bool  # stop on the paper's rule (5), and not on the residuals
    tol: float
    beta: float
    epsilon: float
    log_weight: float  # ln(ε / β^T): the barrier's weight in the last period's units
    k_steady: float


@routine
def iterate(
    sweep: Callable[..., int],
    newton_step: Callable[..., int],
    measure: Callable[..., tuple[float, float, float, float]],
    economy: Any,
    plan: Plan,
    theta: np.ndarray,
    path: Any,
    history: np.ndarray,
    done: int,
    until: int,
) -> tuple[int, int]:
    """Go on from iteration `done` (−1 before the first measurement) to `until` at most.

    A step returns the sweeps over time that it made, or 0 if it could not move. Returns the last
    iteration in `history` and the status there.
    """
    for n in range(done + 1, until + 1):
        sweeps = 0
        if n > 0:
            if plan.method < NEWTON:
                sweeps = sweep(economy, plan, theta, path)
            else:
                sweeps = newton_step(economy, plan, theta, path)
            if sweeps == 0:
                return n - 1, DIVERGED if plan.method < NEWTON else STALLED
        objective, normalised, euler, resource = measure(economy, plan, theta, path)
        before = history[n - 1, OBJECTIVE] if n > 0 else 0.0
        rule = abs(objective - before) / (1 + abs(before))
        row = history[n]
        row[OBJECTIVE], row[RULE], row[NORMALISED_EULER] = objective, rule, normalised
        row[EULER], row[RESOURCE] = euler, resource
        row[SWEEPS] = sweeps + (history[n - 1, SWEEPS] if n > 0 else 0.0)
        if not euler + resource < math.inf:
            return max(n - 1, 0), DIVERGED
        residual = max(euler, resource)
        if plan.by_rule:
            if n > 0 and rule <= plan.tol:
                return n, SOLVED if residual <= plan.tol else RULE_MET
        elif residual <= plan.tol:
            return n, SOLVED
        if n >= 1000 and n % 500 == 0 and not making_progress(history, n):
            return n, STALLED
    return until, UNFINISHED


@routine
def making_progress(history: np.ndarray, n: int) -> bool:
    """Whether the latest half of the run has done better than the half before it."""
    early = late = math.inf
    for i in range(1, n + 1):
        residual = max(history[i, EULER], history[i, RESOURCE])
        if i <= n // 2:
            early = min(early, residual)
        else:
            late = min(late, residual)
    return late < early


@routine
def worst(largest: float, error: float) -> float:
    """max(largest, |error|), except that NaN counts as infinitely bad."""
    return max(largest, abs(error)) if error == error else math.inf


@routine
def record(outcome: np.ndarray, history: np.ndarray, n: int, status: int) -> None:
    """Write a scenario's outcome."""
    outcome[STATUS], outcome[ITERATIONS] = status, n
    if status != UNREACHABLE:
        outcome[VALUE] = history[n, OBJECTIVE]
        outcome[RESIDUAL] = max(history[n, EULER], history[n, RESOURCE])
