"""The paper's four steps."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.results import RUNNING, History, solver
from dpteach.simulation import diagnosis, setup
from dpteach.simulation.damping import Damping
from dpteach.simulation.economy import Model, Path
from dpteach.simulation.method import Method, Regression
from dpteach.simulation.result import SimulationResult

COLUMNS = ("change", "mu", "rank", "condition", "bound_share")
MOST_ITERATIONS = 50_000
DIVERGED = 1e12  # a change this large does not come back


def iterate(
    method: Method, b: np.ndarray, damping: Damping
) -> Iterator[tuple[np.ndarray, Path, Regression]]:
    """Steps 2 to 4, for as long as the numbers make sense."""
    while True:
        with np.errstate(all="ignore"):
            path = method.simulate(b, method.draws)  # step 2
            if not path.is_finite():
                return
            regression = method.regress(b, path)  # step 3
        if not (regression.change < DIVERGED and np.isfinite(regression.fitted).all()):
            return
        damping.observe(regression.change)
        yield b, path, regression
        b = b + damping.mu * regression.estimate.step  # step 4: (1 − μ) b + μ G(b)


@solver
def solve_simulation(
    watched: bool,
    model: Model,
    *,
    T: int = 10_000,
    seed: int = 0,
    degree: int | None = None,
    method: str = "value",
    fit: str | None = None,
    mu: float | None = None,
    bounds: tuple[float, float] | None = None,
    start: Any = "repaired",
    tol: float | None = None,
    max_iter: int | None = None,
) -> Iterator[SimulationResult]:
    """Find coefficients that reproduce themselves: simulate T periods with them, and regress.

    degree  None for the paper's basis, or that of a complete polynomial in logarithms: 1 to 5 in
            one sector and 2 to 4 in two.
    method  "value" approximates the value function. "pea" is Marcet's parameterised expectations,
            for one sector; its default degree is 1.
    fit     "level" regresses the Bellman equation, as in the paper, and is the default with its
            basis. "envelope" regresses the slope, and is the default when a degree is given.
    mu      the share of each regression's answer that goes into the next coefficients. By
            default the paper's 0.5, halved whenever the coefficients are found to be circling.
    bounds  on capital, as multiples of its steady state. By default the paper's (0.2, 5), widened
            if the model's domain is wider.
    start   an array of coefficients, or a name. The names differ only for two sectors with the
            paper's basis: "printed" makes k = h for ever, "repaired" does not, and "favour k" and
            "favour h" lead to two fixed points that mirror each other.
    tol     on G(b) − b, free of units: 4e-6 for the largest coefficient in the paper's own
            algorithm, and otherwise 1e-10 for the root mean square of the fit.

    `converged` means that a fixed point was reached. If that is a poor answer, `caveat` is true and
    `message` says why.

    >>> from dpteach import AR1, Growth
    >>> model = Growth(beta=0.95, gamma=1, delta=1, shocks=AR1(rho=0.95, sigma=0.005))
    >>> solve_simulation(model, T=1000).coefficients[:3].round(4).tolist()
    [-18.1172, 0.4807, 14.9401]
    """
    seed, damping = checks.seed(seed), Damping(mu)
    algorithm, fit = setup.choose_method(model, T, seed, degree, method, fit, bounds)
    economy, names = algorithm.economy, algorithm.basis.names
    tol = algorithm.tol if tol is None else checks.number("tol", tol, 0, 1)
    if max_iter is not None:
        max_iter = checks.integer("max_iter", max_iter, 1, MOST_ITERATIONS)
    first_guess = setup.first_guess(algorithm, start)
    history = np.empty(((max_iter or MOST_ITERATIONS) + 1, len(COLUMNS) + len(names)))

    def report(iteration: int, b: np.ndarray, path: Path, found: Regression) -> SimulationResult:
        return SimulationResult(
            converged=False,
            iterations=iteration,
            message=RUNNING,
            history=History(COLUMNS + names, history[: iteration + 1]),
            model=model,
            method=method,
            fit=fit,
            degree=economy.degree,
            coefficients=economy.shift(b, +1),
            names=names,
            k=_time_first(path.k),
            theta=_time_first(algorithm.draws.theta),
            c=path.c,
            at_bound=path.at_bound,
            box=economy.box,
            target=_time_first(found.target),
            fitted=_time_first(found.fitted),
            change=float(found.change),
            tol=tol,
            rank=found.estimate.rank,
            regressors=algorithm.estimated,
            condition=found.estimate.condition,
            seed=seed,
            _method=algorithm,
            _b=tuple(b.tolist()),
        )

    last, gave_up = None, False
    for iteration, (b, path, found) in enumerate(iterate(algorithm, first_guess, damping)):
        if found.change < tol:
            b = algorithm.finish(b, path)
        _, rank, condition = found.estimate
        figures = found.change, damping.mu, rank, condition, path.at_bound.mean()
        history[iteration] = np.concatenate([figures, economy.shift(b, +1)])
        last = iteration, b, path, found
        gave_up = damping.exhausted or iteration >= (max_iter or _patience(model, damping.mu))
        if found.change < tol or gave_up:
            break
        if watched:
            yield report(*last)
    if last is None:
        raise InputError(
            "The first simulation broke down: the shocks are too large for this model, or start is "
            "too far from the answer. Try smaller shocks or narrower bounds."
        )

    result = report(*last)
    if result.change < tol:
        message, caveat = diagnosis.at_fixed_point(result)
        yield result._judged(message, converged=True, caveat=caveat)
    elif gave_up:
        yield result._judged(diagnosis.unfinished(result))
    else:
        yield result._judged(diagnosis.diverged(result))


def _patience(model: Model, mu: float) -> float:
    """Iterations enough for the slowest errors, which shrink by 1 − μ (1 − β) in each."""
    return min(30 / mu / (1 - model.beta) + 1000, MOST_ITERATIONS)


def _time_first(series: np.ndarray) -> np.ndarray:
    return series[0] if len(series) == 1 else series.T
