"""One perfect-foresight path."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.decomposition import diagnosis, loop
from dpteach.decomposition.problem import Batch, Model, Problem, tame
from dpteach.errors import InputError
from dpteach.models.international import International
from dpteach.results import RUNNING, History, Result, solver

PERIODS_PER_CALL = 1_000_000  # so that a kernel returns often enough to be interrupted


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathResult(Result):
    """`c[T + 1]` and `k[T + 2]`, with a last axis for countries in the international model.

    `euler_errors[T]` are the normalised errors (6). `residual` is the largest unit-free residual of
    the Euler equations, resource constraints and terminal condition. `history` has a row for the
    start and for each iteration: objective, rule (5), normalised_euler, euler, resource and sweeps.
    """

    model: Model
    c: np.ndarray
    k: np.ndarray
    theta: np.ndarray
    euler_errors: np.ndarray
    residual: float
    _problem: Problem

    @cached_property
    def spectral_radius(self) -> float | None:
        """The factor by which a sweep shrinks errors near the solution: a parallel sweep if that
        was the method, else a sequential one. None if there is no solution to linearise at."""
        return diagnosis.spectral_radius(self._problem, self.theta)

    def summary(self) -> dict[str, str]:
        return {"c₀": f"{np.mean(self.c[0]):.6g}", "largest residual": f"{self.residual:.1e}"}


@solver
def solve_path(
    watched: bool,
    model: Model,
    *,
    T: int = 100,
    k0: Any = 1.0,
    method: str | None = None,
    terminal: str = "fixed",
    epsilon: float | None = None,
    theta: Any = None,
    subproblem: str = "full",
    start: str = "gradual",
    stop: str = "residuals",
    tol: float | None = None,
    max_iter: int | None = None,
) -> Iterator[PathResult]:
    """Maximise Σ β^t u(c_t) over t = 0, ..., T, given k0 and knowing the future.

    method      "sequential" (the default) or "parallel" sweeps of the decomposition, or "newton".
                `International` defaults to "newton" and also has "krylov".
    terminal    "fixed" ends at the steady state. "barrier" adds epsilon × ln k_{T+1} to the
                objective, as in the paper's problem (4); epsilon defaults to the paper's.
    theta       productivity in each period; by default constant, even if the model has shocks.
    subproblem  "full" solves each to the end; "step" takes one Newton step in each.
    start       the first guess approaches the steady state ("gradual") or jumps to it ("flat").
    stop        "residuals" (tol = 1e-11), or "objective" for the paper's rule (5) (tol = 1e-8).

    >>> from dpteach import Growth
    >>> round(float(solve_path(Growth(beta=0.8), T=1350).c[0]), 9)
    0.778170796
    """
    problem = Problem(
        model, T, k0, method, terminal, epsilon, subproblem, start, stop, tol, max_iter
    )
    note = ""
    if theta is not None:
        theta = checks.positive("theta", theta)
        if theta.shape != problem.shape:
            raise InputError(f"theta has shape {theta.shape}, but it must be {problem.shape}.")
    elif isinstance(model, International):
        theta = np.ones(problem.shape)
    else:
        theta = np.full(problem.shape, model._typical_theta)
        if model.shocks is not None:
            note = f" θ was held at {theta[0]:g}; solve_scenarios draws shocks."

    batch, history = Batch(problem, theta[None]), problem.new_history()
    stride = 1 if watched else max(1, PERIODS_PER_CALL // theta.size)
    done, finished = -1, False
    while not finished:
        batch.advance(history, done, min(done + stride, problem.max_iter))
        status, iterations, _, residual = batch.outcomes[0].tolist()
        done = int(iterations)
        finished = status != loop.UNFINISHED or done == problem.max_iter
        if watched or finished:
            c, k, errors = batch.c[0].copy(), batch.k[0].copy(), batch.euler_errors[0].copy()
            if finished and status != loop.SOLVED:
                for numbers in (c, k, errors, history[: done + 1]):
                    tame(numbers)
            reached = status != loop.UNREACHABLE
            yield PathResult(
                converged=status == loop.SOLVED,
                iterations=done,
                message=diagnosis.explain(problem, theta, batch.outcomes[0]) + note
                if finished
                else RUNNING,
                history=History(loop.COLUMNS, history[: done + 1 if reached else 0]),
                model=model,
                c=c if theta.ndim == 1 else np.broadcast_to(c[:, None], theta.shape),
                k=k,
                theta=theta,
                euler_errors=errors,
                residual=residual if reached else np.inf,
                _problem=problem,
            )
