"""Many perfect-foresight paths, one for each drawn future, and their statistics."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.decomposition import diagnosis, loop
from dpteach.decomposition.path import by_date
from dpteach.decomposition.problem import ARGUMENTS, Batch, Model, Problem, tame
from dpteach.errors import InputError
from dpteach.frames import Columns
from dpteach.messages import Message, advise, phrase, raising
from dpteach.numerics import bands, threads
from dpteach.numerics.bands import Band
from dpteach.results import RUNNING, History, Result, count, immutable, shares_docs, solver

SERIES = ("c", "k", "theta", "euler_errors", "values")
FIRST_SAMPLE = 25  # where rule (11) starts doubling, as in the paper's Table 2
NUMBERS_PER_TASK = 20_000  # few enough that a task's working arrays stay in the cache


@immutable
class ScenarioResult(Result):
    """A sample of paths. Its statistics use the scenarios that were solved.

    Attributes
    ----------
    c, k, theta, euler_errors : ndarray
        As in `PathResult`, with a first axis for the scenarios.
    values, residuals : ndarray
        Each scenario's Σ β^t u(c_t), and its largest residual.
    solved : ndarray
        Which were. If any is not, `converged` is false and `message` counts them.
    iterations : int
        The most that any scenario needed.
    history : History
        The estimate of E[V] as scenarios are added.
    """

    model: Model
    c: np.ndarray
    k: np.ndarray
    theta: np.ndarray
    euler_errors: np.ndarray
    values: np.ndarray
    residuals: np.ndarray
    solved: np.ndarray

    @property
    def failures(self) -> int:
        return int((~self.solved).sum())

    def _sample(self, series: str) -> np.ndarray:
        checks.choice("series", series, SERIES)
        if not self.solved.any():
            raise InputError(f"There is no solved scenario to take statistics of. {self.message}")
        paths = getattr(self, series)
        return paths[self.solved] if self.failures else paths

    def mean(self, series: str = "c") -> np.ndarray:
        """The mean over scenarios.

        Parameters
        ----------
        series : {"c", "k", "theta", "euler_errors", "values"}
            Of which quantity.

        Returns
        -------
        ndarray
            For each period.
        """
        return self._sample(series).mean(axis=0)

    def variance(self, series: str = "c") -> np.ndarray:
        """The variance over scenarios, with their number as the divisor, as in the paper.

        Parameters
        ----------
        series : {"c", "k", "theta", "euler_errors", "values"}
            Of which quantity.

        Returns
        -------
        ndarray
            For each period.
        """
        return self._sample(series).var(axis=0)

    def confidence_band(self, series: str = "c", level: float = 0.95) -> Band:
        """Where the mean lies: mean ± z √(variance / n). It shrinks as scenarios are added.

        Parameters
        ----------
        series : {"c", "k", "theta", "euler_errors", "values"}
            Of which quantity.
        level : float
            The confidence level.

        Returns
        -------
        Band
            `low`, `centre` and `high`.
        """
        return bands.confidence_band(self._sample(series), level)

    def quantile_band(self, series: str = "c", level: float = 0.95) -> Band:
        """Where the scenarios themselves lie. It does not shrink.

        Parameters
        ----------
        series : {"c", "k", "theta", "euler_errors", "values"}
            Of which quantity.
        level : float
            The share of them that it holds.

        Returns
        -------
        Band
            `low`, `centre` and `high`, around the median.
        """
        return bands.quantile_band(self._sample(series), level)

    @property
    def expected_value(self) -> float:
        """The sample's mean value with perfect foresight. Its expectation is an upper bound on the
        value of the same T periods without foresight; one sample can fall below that."""
        return float(self.mean("values"))

    @property
    def standard_error(self) -> float:
        return math.sqrt(self.variance("values") / self.solved.sum())

    def enough_scenarios(self, stability: float = 0.01) -> int | None:
        """The paper's rule for the size of the sample.

        Parameters
        ----------
        stability : float
            The share by which E[V] may differ from its estimate from half as many scenarios.

        Returns
        -------
        int or None
            The first of 50, 100, 200, ... that meets it, if this sample has one.
        """
        stability = checks.number("stability", stability, 0, 1)
        values, size = self.values[self.solved], 2 * FIRST_SAMPLE
        while size <= len(values):
            half, whole = values[: size // 2].mean(), values[:size].mean()
            if abs(half - whole) <= stability * abs(whole):
                return size
            size *= 2
        return None

    def summary(self) -> dict[str, str]:
        facts = {"solved": f"{self.solved.sum():,} of {len(self.solved):,}"}
        if self.solved.any():
            error = f" ± {self.standard_error:.2g}" if self.solved.sum() > 1 else ""
            facts["E[V]"] = f"{self.expected_value:.6g}{error}"
            facts["largest residual"] = f"{self.residuals[self.solved].max():.1e}"
        return facts

    def frame_columns(self) -> Columns:
        columns, solved = (
            by_date(self.theta, self.k, self.c, self.euler_errors),
            self.solved[:, None, None],
        )
        for name in ("k", "c", "k_next", "normalised_euler"):
            columns[name] = np.where(solved, columns[name], np.nan)
        return {"scenario": np.arange(len(solved))[:, None, None], **columns, "solved": solved}

    def measures(self) -> dict[str, float]:
        error = self.standard_error if len(self.solved) > 1 else math.nan
        return {"expected_value": self.expected_value, "standard_error": error}


@solver
@shares_docs(shared=ARGUMENTS)
def solve_scenarios(
    watched: bool,
    model: Model,
    *,
    T: int = 100,
    scenarios: int | str = 100,
    seed: int = 0,
    k0: Any = 1.0,
    method: str | None = None,
    terminal: Any = "fixed",
    epsilon: float | None = None,
    subproblem: str = "full",
    start: str = "gradual",
    stop: str = "residuals",
    tol: float | None = None,
    max_iter: int | None = None,
    stability: float = 0.01,
) -> Iterator[ScenarioResult]:
    """Draw futures for productivity, and solve each as `solve_path` does, on all cores.

    Every future starts at θ = 1, or at a chain's nearest state.

    Parameters
    ----------
    {shared}
    scenarios : int or "auto"
        How many. With "auto" the sample doubles from 25 until E[V] settles.
    seed : int
        It gives the same scenarios on any number of threads, and a larger sample keeps a
        smaller.
    stability : float
        The share by which E[V] may move on doubling, and count as settled.

    Returns
    -------
    ScenarioResult
        The paths, with their means and bands.

    Examples
    --------
    >>> import dpteach as dp
    >>> sample = dp.solve_scenarios(dp.Growth(shocks=dp.AR1()), T=50, scenarios=20)
    >>> sample.confidence_band("k").low.shape
    (52,)
    """
    problem = Problem(
        model, T, k0, method, terminal, epsilon, subproblem, start, stop, tol, max_iter
    )
    rng = np.random.default_rng(checks.seed(seed))
    stability = checks.number("stability", stability, 0, 1)
    automatic = isinstance(scenarios, str) and scenarios == "auto"
    numbers = math.prod(problem.shape)
    if automatic:
        S = max(FIRST_SAMPLE, min(FIRST_SAMPLE * 2**9, checks.LARGEST_ARRAY // numbers))
    else:
        S = checks.integer("scenarios (if not 'auto')", scenarios, 1, 1_000_000)
    checks.size("scenarios × periods × countries", S * numbers)

    sample = _Sample(problem, S)
    while True:
        if automatic:
            more = max(sample.size, FIRST_SAMPLE)
        elif watched:  # the sample grows by a quarter, or by what about a second can solve
            affordable = 5e6 / (numbers * max(1.0, sample.outcomes[:, loop.ITERATIONS].max()))
            more = max(threads.cores(), int(min(sample.size / 4, affordable)))
        else:
            more = S
        sample.extend(rng, min(more, S - sample.size))
        if sample.size == S or (automatic and sample.result(False).enough_scenarios(stability)):
            break
        if watched:
            yield sample.result(False)
    answer = sample.result(True)
    if automatic and answer.converged and not answer.enough_scenarios(stability):
        message = f"E[V] had not settled by rule (11) at {S:,} scenarios."
        message += advise(raising("stability"))
        answer = replace(answer, converged=False, message=message)
    yield answer


class _Sample:
    """The scenarios solved so far. Rows are written once, so results can share them."""

    def __init__(self, problem: Problem, capacity: int) -> None:
        self.problem, self.size = problem, 0
        periods, *countries = problem.shape
        self.theta = np.empty((capacity, *problem.shape))
        self.c = np.empty((capacity, periods))
        self.k = np.empty((capacity, periods + 1, *countries))
        self.euler_errors = np.empty((capacity, periods - 1))
        self.outcomes = np.zeros((capacity, 4))
        self.by_newton = np.zeros(capacity, bool)

    def extend(self, rng: np.random.Generator, more: int) -> None:
        first, last = self.size, self.size + more
        self.theta[first:last] = self.problem.draw(rng, more, self.problem.T)
        tasks = max(4 * threads.cores(), self.theta[first:last].size // NUMBERS_PER_TASK)
        threads.in_parallel(self._solve, threads.slices(first, last, tasks))
        self.size = last

    def _solve(self, rows: Any, problem: Problem | None = None) -> None:
        problem = problem or self.problem
        batch = Batch(problem, self.theta[rows])
        batch.advance(problem.new_history(), -1, problem.max_iter)
        status = batch.outcomes[:, loop.STATUS].copy()
        price = getattr(problem.model, "price", 1.0)
        batch.c, batch.euler_errors = price * batch.c, batch.euler_errors / price
        for name in ("c", "k", "euler_errors", "outcomes"):
            if (status != loop.SOLVED).any():
                tame(getattr(batch, name))
            getattr(self, name)[rows] = getattr(batch, name)
        if problem.may_fall_back and (lost := np.isin(status, loop.LOST)).any():
            self.by_newton[rows] = lost
            self._solve(rows.start + np.flatnonzero(lost), problem.by_newton())

    def result(self, final: bool) -> ScenarioResult:
        plan, rows = self.problem.plan, slice(self.size)
        status, iterations, values, residuals = self.outcomes[rows].T
        theta, c, k = self.theta[rows], self.c[rows], self.k[rows]
        solved = (status == loop.SOLVED) | (status == loop.RULE_MET)
        values = np.where(solved, values, 0.0)
        if plan.barrier:  # E[V] leaves the barrier term out
            ends = k[solved, -1].reshape(solved.sum(), math.prod(k.shape[2:]))
            values[solved] -= plan.epsilon * np.log(ends).mean(axis=1)
        rescued = f" Sweeps failed in {self.by_newton.sum():,}, where Newton's method took over."
        rescued *= bool(self.by_newton.any())
        return ScenarioResult(
            converged=final and bool((status == loop.SOLVED).all()),
            iterations=int(iterations.max()),
            message=self._message(status, solved) + rescued if final else RUNNING,
            history=_running_estimate(values[solved]),
            model=self.problem.model,
            c=c if theta.ndim == 2 else np.broadcast_to(c[..., None], theta.shape),
            k=k,
            theta=theta,
            euler_errors=self.euler_errors[rows],
            values=values,
            residuals=np.where(status == loop.UNREACHABLE, np.inf, residuals),
            solved=solved,
        )

    def _message(self, status: np.ndarray, solved: np.ndarray) -> str:
        if (status == loop.SOLVED).all():
            most = count(int(self.outcomes[:, loop.ITERATIONS].max()), self.problem.iteration)
            if self.size == 1:
                return f"Solved one scenario in {most}. One is too few for bands or errors."
            return f"Solved {self.size:,} scenarios, in at most {most} each."
        s = int(
            (~solved).argmax() if not solved.all() else self.outcomes[:, loop.RESIDUAL].argmax()
        )
        problem = self.problem.by_newton() if self.by_newton[s] else self.problem
        cause = diagnosis.explain(problem, self.theta[s], self.outcomes[s])
        if solved.all():
            return "The scenarios are only roughly solved. The worst: " + cause
        return Message(
            f"{(~solved).sum():,} of {count(self.size, 'scenario')} failed and are left out of "
            "every mean and band, which may bias them. ",
            phrase(f"Scenario {s}: ", f"Scenario {s + 1}: "),  # an index, or a count from 1
            cause,
        )


def _running_estimate(values: np.ndarray) -> History:
    n = np.arange(1, len(values) + 1)
    centred = values - values[:1]
    mean = centred.cumsum() / n
    variance = np.maximum((centred**2).cumsum() / n - mean**2, 0)
    columns = [n, mean + values[:1], np.sqrt(variance / n)]
    return History(("scenarios", "expected_value", "standard_error"), np.transpose(columns))
