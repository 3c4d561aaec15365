"""One perfect-foresight path."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.decomposition import diagnosis, loop
from dpteach.decomposition.problem import ARGUMENTS, Batch, Model, Problem, tame
from dpteach.errors import InputError
from dpteach.frames import Columns
from dpteach.results import RUNNING, History, Result, immutable, shares_docs, solver

PERIODS_PER_CALL = 1_000_000  # so that a kernel returns often enough to be interrupted


@immutable
class PathResult(Result):
    """One perfect-foresight path.

    Attributes
    ----------
    c, k, theta : ndarray
        For t up to T, and for `k` up to T + 1. `International` adds a last axis for countries.
    euler_errors : ndarray
        The paper's normalised errors: |1 − β u′(c′) F′(k′) / u′(c)| / c.
    residual : float
        The largest unit-free residual of the Euler equations, the resource constraints and the
        terminal condition.
    history : History
        A row for the start and for each iteration: objective, rule, normalised_euler, euler,
        resource and sweeps.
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

    @property
    def lasting_theta(self) -> float:
        """Of one country: the θ whose steady state the path heads for."""
        moved = (
            self._problem.k_end is not None and self._problem.k_end == self._problem.plan.k_steady
        )
        return float(self.theta[-1]) if moved else self._problem.usual_theta

    def summary(self) -> dict[str, str]:
        return {"c₀": f"{np.mean(self.c[0]):.6g}", "largest residual": f"{self.residual:.1e}"}

    def frame_columns(self) -> Columns:
        return by_date(self.theta, self.k, self.c, self.euler_errors)

    def measures(self) -> dict[str, float]:
        return {"c0": float(np.mean(self.c[0])), "residual": self.residual}


def by_date(theta: np.ndarray, k: np.ndarray, c: np.ndarray, errors: np.ndarray) -> Columns:
    """The columns of one path or of many, as [scenario, t, country]."""
    *sample, T = errors.shape
    world = theta.ndim > errors.ndim
    errors = np.concatenate([errors, np.full((*sample, 1), np.nan)], axis=-1)  # T has no tomorrow
    theta, k, c, errors = (
        x if x.ndim > len(sample) + 1 else x[..., None] for x in (theta, k, c, errors)
    )
    return {
        "t": np.arange(T + 1)[:, None],
        **({"country": np.arange(theta.shape[-1])} if world else {}),
        "theta": theta,
        "k": k[..., :-1, :],
        "c": c,
        "k_next": k[..., 1:, :],
        "normalised_euler": errors,
    }


@solver
@shares_docs(shared=ARGUMENTS)
def solve_path(
    watched: bool,
    model: Model,
    *,
    T: int = 100,
    k0: Any = 1.0,
    method: str | None = None,
    terminal: Any = "fixed",
    epsilon: float | None = None,
    theta: Any = None,
    subproblem: str = "full",
    start: str = "gradual",
    stop: str = "residuals",
    tol: float | None = None,
    max_iter: int | None = None,
) -> Iterator[PathResult]:
    """The best path when the future is known (Esteban-Bravo and Nogales, 2008).

    Maximise Σ β^t u(c_t) over t = 0, ..., T, subject to c_t + k_{t+1} = F(k_t, θ_t).

    Parameters
    ----------
    {shared}
    theta : array_like, optional
        Productivity in each period; by default constant, even if the model has shocks. If it
        settles at a new level, the fixed end is that level's steady state.

    Returns
    -------
    PathResult
        With `c`, `k` and `euler_errors`.

    Examples
    --------
    >>> import dpteach as dp
    >>> round(float(dp.solve_path(dp.Growth(beta=0.8), T=1350).c[0]), 9)
    0.778170796
    """
    problem = Problem(
        model, T, k0, method, terminal, epsilon, subproblem, start, stop, tol, max_iter
    )
    note = problem.note if theta is None else ""
    usual = np.full(problem.shape, problem.usual_theta)
    theta = usual if theta is None else checks.positive("theta", theta)
    if theta.shape != problem.shape:
        raise InputError(f"theta has shape {theta.shape}, but it must be {problem.shape}.")
    note += problem.allow_for_lasting_change(theta)
    price = getattr(model, "price", 1.0)

    batch, history = Batch(problem, theta[None]), problem.new_history()
    stride = 1 if watched else max(1, PERIODS_PER_CALL // theta.size)
    done, finished = -1, False
    while not finished:
        batch.advance(history, done, min(done + stride, problem.max_iter))
        status, iterations, _, residual = batch.outcomes[0].tolist()
        done = int(iterations)
        finished = status != loop.UNFINISHED or done == problem.max_iter
        if finished and problem.may_fall_back and status in loop.LOST:
            note = f" Sweeps had failed after {done:,}, so Newton's method took over.{note}"
            problem, done, finished = problem.by_newton(), -1, False
            batch, history = Batch(problem, theta[None]), problem.new_history()
        elif watched or finished:
            c, k, errors = price * batch.c[0], batch.k[0].copy(), batch.euler_errors[0] / price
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
