"""Race the methods on one model."""

import html
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from dpteach import checks, frames
from dpteach.accuracy.reference import Reference, Scores
from dpteach.core.growth import GrowthModel
from dpteach.core.method import EFFORT_LEVELS
from dpteach.core.solution import STATE, Solution
from dpteach.endogenous_grid.solve import solve_endogenous_grid
from dpteach.errors import InputError
from dpteach.messages import joined, phrase
from dpteach.methods import METHODS
from dpteach.numerics.clock import timed
from dpteach.numerics.shocks import AR1, MarkovChain
from dpteach.results import (
    RUNNING,
    History,
    Result,
    count,
    immutable,
    shares_docs,
    solver,
    unchecked,
)

if TYPE_CHECKING:
    from pandas import DataFrame

HEADER = ("method", "resolution", "seconds", "policy error", "Euler error", "welfare loss")
CHAIN, FINE_CHAIN = 5, 37  # the finer chain has a state at each of the coarser one's
WITH_LABOR = (
    "of its methods only DPNLP chooses labour too. Use dp.solve_dpnlp(model), and measure that "
    "with its errors(dp.solve_reference(model))."
)
NO_RACE = {
    "CustomModel": "of its methods only grid search chooses among separate states: the others "
    "follow a first-order condition. Use dp.solve_grid(model).",
    "EpsteinZin": "its methods add utility up over time. Use dp.solve_epstein_zin(model).",
    "International": "of its methods only decomposition takes many countries. Use "
    "dp.solve_path(model) or dp.solve_scenarios(model).",
    "LaborGrowth": WITH_LABOR,
    "LifeCycle": "its methods know nothing of ages or markets. Use dp.solve_life_cycle(model).",
    "TwoCountry": WITH_LABOR,
    "TwoSector": "of its methods only simulation takes two sectors. Use "
    "dp.solve_simulation(model).",
}


@dataclass(frozen=True)
class Trial:
    """One method at one resolution.

    Attributes
    ----------
    policy_error, euler_error, welfare_loss : float
        Means over the test states, as shares of consumption.
    solution : Solution
        What the method returned.
    """

    method: str
    resolution: str
    seconds: float
    policy_error: float
    euler_error: float
    welfare_loss: float
    solution: Solution = field(repr=False)

    @property
    def warning(self) -> str:
        """The solver's own message, if it doubts more than the accuracy, which we measure here."""
        doubted = not self.solution.converged or self.solution.caveat > self.solution.only_rough
        return self.solution.message if doubted else ""

    def consumption(self, k: Any, shock: Any = None, *, theta: Any = None) -> np.ndarray:
        return Solution.consumption(self.solution, k, shock, theta=theta)

    consumption.__doc__ = Solution.consumption.__doc__


@immutable
class Comparison(Result):
    """The methods' errors and times on one model.

    Attributes
    ----------
    trials : tuple of Trial
        In the order run.
    model : Growth or CustomGrowth
        With the chain that all methods faced.
    discretisation_error : float or None
        If that chain stands in for an AR(1), the policy error that it adds to all alike.
    """

    model: GrowthModel
    trials: tuple[Trial, ...]
    discretisation_error: float | None
    _refusals: dict[str, str]
    _reference: Solution

    @property
    def table(self) -> dict[str, Trial]:
        """The last trial of each method."""
        return {trial.method: trial for trial in self.trials}

    @property
    def refusals(self) -> Mapping[str, str]:
        """The reason for each method that has no trial."""
        return MappingProxyType(self._refusals)

    @shares_docs(state=STATE)
    def reference(self, k: Any, shock: Any = None, *, theta: Any = None) -> np.ndarray:
        """Consumption by the accurate solution.

        Parameters
        ----------
        {state}

        Returns
        -------
        float or ndarray
            For each state.
        """
        return self._reference.consumption(k, shock, theta=theta)

    def to_frame(self) -> "DataFrame":
        """Every trial as a tidy table.

        Returns
        -------
        pandas.DataFrame
            A row for each method and resolution, with that solve's `converged`, `caveat` and
            `message`. A method that refused the model has a row without numbers.

        Examples
        --------
        >>> import dpteach as dp
        >>> race = dp.compare(dp.Growth(beta=0.9), methods=["endogenous grid"], effort=2)
        >>> race.to_frame()[["method", "resolution", "converged"]]
                    method resolution  converged
        0  endogenous grid  20 points       True
        1  endogenous grid  60 points       True
        """
        numbers = dict.fromkeys(("seconds", *Scores._fields), math.nan)
        rows = [
            frames.named(trial, "method", "resolution", *numbers)
            | frames.named(trial.solution, *frames.VERDICT)
            for trial in self.trials
        ]
        for method, reason in self.refusals.items():
            rows.append({"method": method, "resolution": "", **numbers, **frames.failed(reason)})
        kinds = {"method": str, "resolution": str} | dict.fromkeys(numbers, float)
        return frames.from_rows(rows, **kinds, **frames.VERDICT)

    def measures(self) -> dict[str, float]:
        return {f"{m.replace(' ', '_')}_error": t.policy_error for m, t in self.table.items()}

    def _rows(self) -> Iterator[Sequence[str]]:
        yield HEADER
        for t in self.table.values():
            errors = (f"{getattr(t, name):.1e}" for name in Scores._fields)
            yield t.method, t.resolution, f"{t.seconds:.2g}", *errors

    def notes(self) -> list[str]:
        """What must be read with the table."""
        notes = [f"{name}: {reason}" for name, reason in self.refusals.items()]
        notes += [f"{t.method}: {t.warning}" for t in self.table.values() if t.warning]
        if self.discretisation_error is not None:
            notes.append(
                f"All face a {CHAIN}-state chain. It adds {self.discretisation_error:.1e} to every "
                f"policy error, judged against {FINE_CHAIN} states."
            )
        return notes

    def __repr__(self) -> str:
        lines = [("{:<17}{:<30}" + "{:>14}" * 4).format(*row) for row in self._rows()]
        return "\n".join([self.message, *lines, *self.notes()])

    def _repr_html_(self) -> str:
        rows = ["".join(f"<td>{html.escape(c)}</td>" for c in row) for row in self._rows()]
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in [self.message, *self.notes()])
        return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>{notes}"


def _require_rivals(model: Any) -> None:
    """Refuse a model on which there is no race, and say what solves it."""
    if (kind := type(model).__name__) in NO_RACE:
        raise InputError(
            f"compare cannot take this {kind}, because {NO_RACE[kind]} To compare methods, give "
            "it a Growth or a CustomGrowth."
        )
    checks.instance("model", model, GrowthModel)


def _with_chain(model: GrowthModel, process: AR1, states: int) -> GrowthModel:
    chain = MarkovChain.rouwenhorst(states, process.rho, process.sigma)
    return replace(model, shocks=chain)  # type: ignore[type-var]


def _discretisation_error(accurate: Reference, process: AR1) -> float | None:
    """One method on one grid for both chains, so that its own error cancels."""
    coarse, k, z = accurate.model, accurate.k, accurate.z
    with suppress(InputError):  # the method does not suit the model, or some shock leaves no food
        fine = _with_chain(coarse, process, FINE_CHAIN)
        ends = [*fine.first_domain(), *coarse.domain()]
        settings = {"points": 150, "domain": (min(ends), max(ends)), "tol": 1e-8}
        rough, finer = (unchecked(solve_endogenous_grid, m, **settings) for m in (coarse, fine))
        if rough.converged and finer.converged:
            finer_c = finer.rule.period(k, fine.chain.nearest(coarse.chain.values)[z]).c
            return float(abs(rough.rule.period(k, z).c / finer_c - 1).mean())
    return None


@solver
def compare(
    watched: bool, model: GrowthModel, *, methods: Sequence[str] | None = None, effort: int = 4
) -> Iterator[Comparison]:
    """Solve one model by several methods, and measure them all against one accurate solution.

    Parameters
    ----------
    model : Growth or CustomGrowth
        An AR(1) is replaced by a 5-state chain for all methods alike.
    methods : list of str, optional
        Some of "grid", "dpnlp", "simulation", "decomposition" and "endogenous grid". Default: all.
    effort : int
        How many rising resolutions each method tries, from 1 to 6.

    Returns
    -------
    Comparison
        It prints as a table of times, policy errors, Euler errors and welfare losses.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.compare(dp.Growth(beta=0.9), methods=["dpnlp"]).table["dpnlp"].policy_error < 1e-6
    True
    """
    _require_rivals(model)
    names = list(METHODS) if methods is None else [methods] if isinstance(methods, str) else methods
    checks.instance("methods", names, list, tuple)
    for name in names:
        checks.choice("method", name, METHODS)
    effort = checks.integer("effort", effort, 1, EFFORT_LEVELS)
    process = model.shocks
    if isinstance(process, AR1):
        model = _with_chain(model, process, CHAIN)
    accurate = Reference(model)
    objections = model.objections()
    refusals = {
        name: "Left out, because " + why + ". Grid search can solve this model."
        for name, why in objections.items()
        if name in names
    }
    trials: list[Trial] = []

    def doubted() -> list[str]:
        """The methods that do not vouch for their last result."""
        return [name for name, last in {t.method: t for t in trials}.items() if last.warning]

    def so_far(message: str, discretisation: float | None = None) -> Comparison:
        rows = [(t.seconds, t.policy_error, t.euler_error, t.welfare_loss) for t in trials]
        return Comparison(
            converged=message != RUNNING and bool(trials),
            caveat=message != RUNNING and bool(doubted()),
            iterations=len(trials),
            message=message,
            history=History(("seconds", *Scores._fields), rows),
            model=model,
            trials=tuple(trials),
            _refusals=dict(refusals),
            discretisation_error=discretisation,
            _reference=accurate.solution,
        )

    for level in range(effort):
        for name in (name for name in dict.fromkeys(names) if name not in objections):
            try:
                trials.append(_trial(name, level, accurate))
                refusals.pop(name, None)
            except InputError as error:
                if all(trial.method != name for trial in trials):
                    refusals[name] = error.message
            if watched:
                yield so_far(RUNNING)
    reference = phrase(accurate.method, "an accurate solution")
    message = f"{count(len(trials), 'solve')}, measured against " + reference + "."
    if doubted():
        who = joined((phrase(name, METHODS[name].title) for name in doubted()), ", ")
        message += " At the last resolution there is a warning from: " + who + "."
    if not trials:
        message = " ".join(["No method ran.", *(f"{n}: {why}" for n, why in refusals.items())])
    chained = _discretisation_error(accurate, process) if isinstance(process, AR1) else None
    yield so_far(message, chained)


_loaded: set[str] = set()


def _trial(name: str, level: int, accurate: Reference) -> Trial:
    if name not in _loaded:  # loading the compiled kernels is no part of a method's time
        METHODS[name].solve_at(accurate.model, level)
        _loaded.add(name)
    solve = partial(METHODS[name].solve_at, accurate.model, level)
    (resolution, solution), seconds = timed(solve)
    if seconds < 0.01:  # too brief to trust one measurement
        seconds = min(seconds, timed(solve)[1])
    with np.errstate(all="ignore"):
        scores = accurate.scores(solution.rule)
    trial = Trial(name, resolution, seconds, *scores, solution.checked())
    if not np.isfinite(scores.policy_error + scores.welfare_loss):
        raise InputError(
            joined(["Its policy leaves nothing to eat at some states.", trial.warning])
        )
    return trial
