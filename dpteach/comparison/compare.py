"""Race the methods on one model."""

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from types import MappingProxyType

import numpy as np

from dpteach import checks
from dpteach.comparison.endogenous_grid import solve_endogenous_grid
from dpteach.comparison.methods import LEVELS, METHODS
from dpteach.comparison.yardstick import Policy, Yardstick
from dpteach.errors import InputError
from dpteach.models.growth import GrowthModel
from dpteach.numerics.clock import timed
from dpteach.numerics.shocks import AR1, MarkovChain
from dpteach.results import RUNNING, History, Result, count, solver

HEADER = ("method", "resolution", "seconds", "policy error", "Euler error", "welfare loss")
CHAIN, FINE_CHAIN = 5, 37  # the finer chain has a state at each of the coarser one's


@dataclass(frozen=True)
class Trial:
    """One method at one resolution. Errors are means, as shares of consumption. `warning` is the
    solver's own message if it does not vouch for the result."""

    method: str
    resolution: str
    seconds: float
    policy_error: float
    euler_error: float
    welfare_loss: float
    warning: str
    consumption: Policy = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Result):
    """`trials` in the order run, and `table`, the last of each method. `refusals` gives the reason
    for each method that has none. `model` has the chain that all of them faced; if that stands in
    for an AR(1), `discretisation_error` is the policy error that it adds to all alike.
    """

    model: GrowthModel
    trials: tuple[Trial, ...]
    refusals: Mapping[str, str]
    discretisation_error: float | None
    _yardstick: Yardstick

    @property
    def table(self) -> dict[str, Trial]:
        return {trial.method: trial for trial in self.trials}

    def reference(self, k: np.ndarray, shock: int = 0) -> np.ndarray:
        """Consumption by the accurate solution."""
        return self._yardstick.solution.consumption(k, shock)

    def _rows(self) -> list[list[str]]:
        return [
            [t.method, t.resolution, f"{t.seconds:.2g}"]
            + [
                f"{error:.1e}".replace("nan", "–")
                for error in (t.policy_error, t.euler_error, t.welfare_loss)
            ]
            for t in self.table.values()
        ]

    def _notes(self) -> list[str]:
        notes = [f"{name}: {reason}" for name, reason in self.refusals.items()]
        notes += [f"{t.method}: {t.warning}" for t in self.table.values() if t.warning]
        if self.discretisation_error is not None:
            notes.append(
                f"All face a {CHAIN}-state chain. It adds {self.discretisation_error:.1e} to every "
                f"policy error, judged against {FINE_CHAIN} states."
            )
        return notes

    def __repr__(self) -> str:
        lines = [
            f"{a:<17}{b:<30}" + "".join(f"{c:>14}" for c in rest)
            for a, b, *rest in [HEADER, *self._rows()]
        ]
        return "\n".join([self.message, *lines, *self._notes()])

    def _repr_html_(self) -> str:
        rows = [
            "".join(f"<td>{html.escape(c)}</td>" for c in row) for row in [HEADER, *self._rows()]
        ]
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in [self.message, *self._notes()])
        return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>{notes}"


def _with_chain(model: GrowthModel, process: AR1, states: int) -> GrowthModel:
    chain = MarkovChain.rouwenhorst(states, process.rho, process.sigma)
    return replace(model, shocks=chain)  # type: ignore[type-var]


def _discretisation_error(yardstick: Yardstick, process: AR1) -> float | None:
    """One method on one grid for both chains, so that its own error cancels."""
    coarse = yardstick.model
    try:
        fine = _with_chain(coarse, process, FINE_CHAIN)
        domain = fine.domain()
        rough, finer = (
            solve_endogenous_grid.quietly(m, points=150, domain=domain, tol=1e-8)
            for m in (coarse, fine)
        )
    except InputError:  # the method does not suit the model, or the rarest shocks leave no food
        return None
    if not (rough.converged and finer.converged):
        return None
    same = fine._chain._state_nearest(coarse._chain.values)
    c = yardstick._consume(rough.consumption, yardstick.k, yardstick.shock)
    finer_c = yardstick._consume(finer.consumption, yardstick.k, same[yardstick.shock])
    return float(abs(c / finer_c - 1).mean())


@solver
def compare(
    watched: bool, model: GrowthModel, *, methods: Sequence[str] | None = None, effort: int = 4
) -> Iterator[Comparison]:
    """Solve `model` by each of `methods`, at `effort` rising resolutions (1 to 6), and measure all
    against one accurate solution at the same states.

    The methods are "grid", "dpnlp", "simulation", "decomposition" and "endogenous grid".

    >>> from dpteach import Growth
    >>> compare(Growth(beta=0.9), methods=["dpnlp"]).table["dpnlp"].policy_error < 1e-6
    True
    """
    checks.instance("model", model, GrowthModel)
    names = list(METHODS) if methods is None else [methods] if isinstance(methods, str) else methods
    checks.instance("methods", names, list, tuple)
    for name in names:
        checks.choice("method", name, METHODS)
    effort = checks.integer("effort", effort, 1, LEVELS)
    process = model.shocks
    if isinstance(process, AR1):
        model = _with_chain(model, process, CHAIN)
    yardstick = Yardstick(model)
    refusals = {
        name: f"cannot be trusted: {why}."
        for name, why in model.objections().items()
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
            history=History(("seconds", "policy_error", "euler_error", "welfare_loss"), rows),
            model=model,
            trials=tuple(trials),
            refusals=MappingProxyType(dict(refusals)),
            discretisation_error=discretisation,
            _yardstick=yardstick,
        )

    for level in range(effort):
        for name in (name for name in dict.fromkeys(names) if name not in model.objections()):
            try:
                trials.append(_trial(name, level, yardstick))
                refusals.pop(name, None)
            except InputError as error:
                if all(trial.method != name for trial in trials):
                    refusals[name] = str(error)
            if watched:
                yield so_far(RUNNING)
    message = f"{count(len(trials), 'solve')}, measured against {yardstick.method}."
    if doubted():
        message += f" At the last resolution there is a warning from: {', '.join(doubted())}."
    if not trials:
        message = " ".join(["No method ran.", *(f"{n}: {why}" for n, why in refusals.items())])
    yield so_far(
        message, _discretisation_error(yardstick, process) if isinstance(process, AR1) else None
    )


_loaded: set[str] = set()


def _trial(name: str, level: int, yardstick: Yardstick) -> Trial:
    if name not in _loaded:  # loading the compiled kernels is no part of a method's time
        METHODS[name](yardstick.model, level)
        _loaded.add(name)
    solve = partial(METHODS[name], yardstick.model, level)
    attempt, seconds = timed(solve)
    if seconds < 0.01:  # too brief to trust one measurement
        seconds = min(seconds, timed(solve)[1])
    with np.errstate(all="ignore"):
        errors = yardstick.errors(attempt.policy)
    if not np.isfinite(errors.policy + errors.welfare) or np.isinf(errors.euler):
        raise InputError(f"its policy leaves nothing to eat at some states. {attempt.warning}")
    return Trial(name, attempt.resolution, seconds, *errors, attempt.warning, attempt.policy)
