"""Why a path was not solved, and what to change."""

import math
from typing import Any

import numpy as np

from dpteach.decomposition import loop, spectrum
from dpteach.decomposition.problem import Batch, Problem
from dpteach.models.international import International
from dpteach.results import count


def spectral_radius(problem: Problem, theta: np.ndarray) -> float | None:
    """Of one sweep, at the solution; None if even Newton's method cannot find that."""
    linearised = isinstance(problem.model, International)
    solution = None if linearised else _by_newton(problem, theta)
    return _radius_at(problem, solution) if linearised or solution else None


def _radius_at(problem: Problem, solution: Any) -> float:
    """The international model is linearised at its steady state, and ignores `solution`."""
    model, plan = problem.model, problem.plan
    power = 1 if plan.method == loop.PARALLEL else 2
    if isinstance(model, International):
        return spectrum.at_steady_state(model, problem.T) ** power
    path = solution.theta[0], solution.c[0], solution.k[0]
    return spectrum.along_path(model, *path, plan.barrier) ** power


def _by_newton(problem: Problem, theta: np.ndarray) -> Batch | None:
    exact = problem.by_newton(by_rule=False, flat_start=False, tol=1e-9)
    batch = Batch(exact, theta[None].copy())
    batch.advance(exact.new_history(), -1, exact.max_iter)
    return batch if batch.outcomes[0, loop.STATUS] == loop.SOLVED else None


def explain(problem: Problem, theta: np.ndarray, outcome: np.ndarray) -> str:
    """The message for one scenario's `outcome`."""
    status, iterations, _, residual = outcome
    steps = count(int(iterations), problem.iteration)
    if status == loop.SOLVED:
        return f"Converged in {steps}."
    if status == loop.RULE_MET:
        return (
            f"Rule (5) stopped after {steps}, but a residual of {residual:.1e} remains: the "
            "objective hardly sees small errors or late periods. Stop on the residuals instead."
        )
    if status == loop.UNREACHABLE:
        return _unreachable(problem, theta)
    what = {
        loop.UNFINISHED: f"Reached max_iter: a residual of {residual:.1e} remains after {steps}.",
        loop.STALLED: f"Stalled at a residual of {residual:.1e} after {steps}.",
        loop.DIVERGED: f"Diverged after {steps}.",
    }[int(status)]
    return f"{what} {_cause(problem, theta, int(status), residual)}"


def _unreachable(problem: Problem, theta: np.ndarray) -> str:
    """Follow the path that saves all it can, and see where that falls short."""
    model: Any = problem.model
    k, end = problem.k0, problem.plan.k_steady
    for t, productivity in enumerate(theta):
        before, k = k, float(model.F(k, productivity).value - model.primitives.p.least_consumption)
        if not k > 0:
            return f"From k0 = {problem.k0:g} nothing leaves enough to eat at t = {t}. Raise k0."
    if problem.plan.barrier:
        return f"From k0 = {problem.k0:g} there is barely enough to eat. Raise k0."
    remedy = "Raise T or k0, or use the barrier."
    if theta[-1] < model.typical_theta and k <= 1.05 * before:
        remedy = f"Productivity ends too low, at {theta[-1]:.3g}. Use the barrier."
    return (
        f"No feasible path leads from k0 = {problem.k0:g} to the steady state {end:.4g} by "
        f"T = {problem.T}. {remedy}"
    )


def _cause(problem: Problem, theta: np.ndarray, status: int, residual: float) -> str:
    plan, sweeping = problem.plan, problem.plan.method < loop.NEWTON
    solution = _by_newton(problem, theta) if sweeping else None
    radius = None if solution is None else _radius_at(problem, solution)
    if status == loop.STALLED and residual < 1e-9:
        return f"Rounding error is larger than tol = {plan.tol:g}. Raise tol."
    if radius is not None and radius >= 1:
        return (
            f"The spectral radius is {radius:.3g}, so sweeps magnify errors. Use Newton's method."
        )
    if status == loop.UNFINISHED and radius is not None and residual < 1:
        return (
            f"The spectral radius is {radius:.4f}, so each further digit takes about "
            f"{count(math.ceil(-1 / math.log10(radius)), 'sweep')}. Raise max_iter, or use "
            "Newton's method."
        )
    if plan.barrier and plan.log_weight > (0 if radius is None else 10):
        remedy = "Use Newton's method, or" if radius is not None else "Lower epsilon or T, or use"
        return (
            f"The barrier outweighs the last period's utility by ε/β^T = 10^"
            f"{plan.log_weight / math.log(10):.0f}, so the planner starves to leave capital, and "
            f"consumption is lost in rounding error. {remedy} the fixed end."
        )
    if radius is not None:
        return (
            f"The spectral radius is {radius:.3g}, but it promises convergence only from a start "
            "near the solution, and this one was not. Use Newton's method."
        )
    if status == loop.UNFINISHED:
        return "Raise max_iter."
    if theta.max() > 100 * theta.min():
        return f"Productivity varies by a factor of {theta.max() / theta.min():.0e}. Lower sigma."
    return (
        "The path runs too close to zero consumption, or no feasible path exists. Bring k0 nearer "
        "to the steady state, or change T or the terminal condition."
    )
