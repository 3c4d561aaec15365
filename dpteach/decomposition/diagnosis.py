"""Why a path was not solved, and what to change."""

import math
from typing import Any

import numpy as np

from dpteach.decomposition import loop, spectrum
from dpteach.decomposition.problem import Batch, Problem
from dpteach.messages import REACHED_MAX_ITER, Message, advise, lowering, phrase, raising, setting
from dpteach.models.international import International
from dpteach.results import count

NEWTON = setting("method", "newton", "use Newton's method")
BARRIER = setting("terminal", "barrier", "use the barrier")
FIXED_END = setting("terminal", "fixed", "use the fixed end")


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
        return Message(
            phrase("Rule (5) stopped", "The objective stood still"),
            f" after {steps}, but a residual of {residual:.1e} remains: the objective hardly sees "
            "small errors or late periods.",
            advise(setting("stop", "residuals", "stop on the residuals instead")),
        )
    if status == loop.UNREACHABLE:
        return _unreachable(problem, theta)
    what = {
        loop.UNFINISHED: REACHED_MAX_ITER
        + f": a residual of {residual:.1e} remains after {steps}.",
        loop.STALLED: f"Stalled at a residual of {residual:.1e} after {steps}.",
        loop.DIVERGED: f"Diverged after {steps}.",
    }[int(status)]
    return what + _cause(problem, theta, int(status), residual)


def _unreachable(problem: Problem, theta: np.ndarray) -> str:
    """Follow the path that saves all it can, and see where that falls short."""
    model: Any = problem.model
    k, end = problem.k0, problem.plan.k_steady
    start, richer = phrase("k0", "k₀") + f" = {problem.k0:g}", raising("k0")
    for t, productivity in enumerate(theta):
        before = k
        k = float(model.F(k, productivity).value - model.primitives.p.least_consumption)
        if not k > 0:
            return "From " + start + f" nothing leaves enough to eat at t = {t}." + advise(richer)
    if problem.plan.barrier:
        return "From " + start + " there is barely enough to eat." + advise(richer)
    advice = advise(raising("T"), richer, BARRIER)
    if theta[-1] < model.typical_theta and k <= 1.05 * before:
        advice = f" Productivity ends too low, at {theta[-1]:.3g}." + advise(BARRIER)
    goal = f" to the steady state {end:.4g} by T = {problem.T}."
    return "No feasible path leads from " + start + goal + advice


def _cause(problem: Problem, theta: np.ndarray, status: int, residual: float) -> str:
    plan, sweeping = problem.plan, problem.plan.method < loop.NEWTON
    solution = _by_newton(problem, theta) if sweeping else None
    radius = None if solution is None else _radius_at(problem, solution)
    if status == loop.STALLED and residual < 1e-9:
        tol = phrase("tol = ", "") + f"{plan.tol:g}."
        return " Rounding error is larger than " + tol + advise(raising("tol"))
    if radius is not None and radius >= 1:
        return f" The spectral radius is {radius:.3g}, so sweeps magnify errors." + advise(NEWTON)
    if status == loop.UNFINISHED and radius is not None and residual < 1:
        sweeps = count(math.ceil(-1 / math.log10(radius)), "sweep")
        return Message(
            f" The spectral radius is {radius:.4f}, so each further digit takes about {sweeps}.",
            advise(raising("max_iter"), NEWTON),
        )
    if plan.barrier and plan.log_weight > (0 if radius is None else 10):
        options = [NEWTON] if radius is not None else [lowering("epsilon"), lowering("T")]
        return Message(
            " The barrier outweighs the last period's utility by ",
            phrase("ε/β^T = ", "a factor of "),
            f"10^{plan.log_weight / math.log(10):.0f}, so the planner starves to leave capital, "
            "and consumption is lost in rounding error.",
            advise(*options, FIXED_END),
        )
    if radius is not None:
        return (
            f" The spectral radius is {radius:.3g}, but it promises convergence only from a start "
            "near the solution, and this one was not."
        ) + advise(NEWTON)
    if status == loop.UNFINISHED:
        return advise(raising("max_iter"))
    if theta.max() > 100 * theta.min():
        spread = theta.max() / theta.min()
        return f" Productivity varies by a factor of {spread:.0e}." + advise(lowering("sigma"))
    return " The path runs too close to zero consumption, or no feasible path exists." + advise(
        setting("k0", plan.k_steady, "bring k0 nearer to the steady state"),
        setting("T", words="change T"),
        FIXED_END if plan.barrier else BARRIER,
    )
