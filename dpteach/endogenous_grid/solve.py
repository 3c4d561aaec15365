"""The endogenous grid method as a solver."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from dpteach import checks
from dpteach.core.accuracy import finer_grid
from dpteach.core.distribution import Gridded
from dpteach.core.growth import GrowthModel
from dpteach.core.rule import AT_THE_TOP
from dpteach.core.solution import Solution
from dpteach.endogenous_grid import METHOD
from dpteach.endogenous_grid.iteration import EndogenousRule, Iteration
from dpteach.endogenous_grid.value import value_on_the_grid
from dpteach.frames import Columns
from dpteach.messages import (
    Cause,
    advise,
    caveat_on,
    joined,
    lowering,
    more_points,
    phrase,
    raising,
    widening,
)
from dpteach.results import RUNNING, History, count, immutable, solver, unchecked

MOST_POINTS, MOST_STATES = 200_000, 2_000_000


@immutable
class EndogenousGridResult(Gridded):
    """A solution by the endogenous grid method.

    Attributes
    ----------
    grid : ndarray
        Levels of capital: in equal ratios, or crowded towards a limit.
    policy : ndarray
        Tomorrow's capital, [shock, point].
    value : ndarray
        V[shock, point]. It is −∞ where there is nothing to eat, and that has no finite utility.
    """

    rule: EndogenousRule
    policy: np.ndarray

    def next_on_grid(self) -> np.ndarray:
        return self.policy

    @cached_property
    def value(self) -> np.ndarray:
        """V[shock, point]."""
        value = value_on_the_grid(self.rule)
        value.flags.writeable = False
        return value

    def frame_columns(self) -> Columns:
        return super().frame_columns() | {"value": self.value}

    def error_ceiling(self) -> float:
        """What a straight line misses between two points, and what is left to iterate, for ever."""
        if self.caveat or self.model.undepreciated or not self.model.interior:
            return np.inf
        needed, c = self.rule.needed, self.rule.needed - self.grid
        second_differences = (
            abs(np.diff(np.diff(c) / np.diff(needed))) * np.diff(needed)[:, 1:] / c[:, 1:-1]
        )
        left = second_differences.max() / 4 + 10 * self.history["change"][-1]
        return float(left / (1 - self.model.beta))

    def on_other_nodes(self) -> Solution:
        points = 4 * len(self.grid) if len(self.grid) <= 2000 else len(self.grid) // 2
        return unchecked(solve_endogenous_grid, self.model, points=points, domain=self.domain)

    def remedy(self, excess: float) -> str:
        if self.history["change"][-1] > 1e-7:
            return advise(lowering("tol"))
        if self.caveat:
            return ""
        most = min(MOST_POINTS, MOST_STATES // len(self.policy))
        return finer_grid(len(self.grid), len(self.grid) * excess**0.5, most, more_points)


@solver
def solve_endogenous_grid(
    watched: bool,
    model: GrowthModel,
    *,
    points: int | None = None,
    domain: tuple[float, float] | None = None,
    tol: float = 1e-10,
    max_iter: int = 100_000,
) -> Iterator[EndogenousGridResult]:
    """Carroll's (2006) endogenous grid method.

    For each k′ on a grid, u′(c) = β E V′(k′, θ′) gives c, and c + k′ the resources that lead there.
    The envelope condition V′ = u′(c) F′ then renews V′. Once V′ moves by less than 30%, each
    iteration begins with a step of Newton's method, so that a dozen do the work of hundreds. With
    irreversible investment it does not.

    Parameters
    ----------
    model : Growth or CustomGrowth
        It must be concave. It may have a borrowing limit, or irreversible investment.
    points : int, optional
        The size of the grid: by default 500, or 1,000 with a limit or without a steady state.
    domain : (float, float), optional
        The range of capital; by default the model's, from its `least_capital` if it has one.
    tol : float
        Stop when V′ moves by less than this share.
    max_iter : int
        The most iterations.

    Returns
    -------
    EndogenousGridResult
        A solution, with its `grid`, `policy`, `value` and `stationary()`.

    Examples
    --------
    >>> import dpteach as dp
    >>> result = dp.solve_endogenous_grid(dp.Growth(alpha=0.5, beta=0.8, gamma=1))
    >>> round(float(result.consumption(0.16)), 5)
    0.24
    """
    checks.instance("model", model, GrowthModel)
    METHOD.require(model)
    ends = model.domain() if domain is None else checks.interval("domain", domain, model.interior)
    points = (500 if model.interior else 1000) if points is None else points
    points = checks.integer("points", points, 3, MOST_POINTS)
    checks.size("points × shocks", points * model.chain.values.size, MOST_STATES)
    tol, max_iter = checks.number("tol", tol, 0, 1), checks.integer("max_iter", max_iter, 1, 10**6)
    iteration = Iteration(model, ends, points, to_the_limit=domain is None)

    changes = np.empty(max_iter)
    for n in range(1, max_iter + 1):
        change = changes[n - 1] = iteration.advance(tol)
        cycling = n % 1000 == 0 and changes[n - 500 : n].min() >= changes[n - 600 : n - 500].min()
        finished = not change > tol or cycling or n == max_iter
        if watched or finished:
            converged = change <= tol and bool(np.isfinite(iteration.marginal_value).all())
            note, edge = _edge(iteration) if converged else ("", False)
            message = f"Converged in {count(n, 'iteration')}.{model.chain_note}" + note
            if not converged:
                message = f"V′ still moves by {change:.1e} after {n:,} iterations."
                message += " It is cycling." * cycling
                message += advise(more_points() if cycling else raising("max_iter"))
            yield EndogenousGridResult(
                converged=converged,
                caveat=edge,
                iterations=n,
                message=message if finished else RUNNING,
                history=History(("change",), changes[:n]),
                rule=iteration.rule(),
                grid=iteration.grid.view(),
                policy=iteration.policy.copy(),
            )
        if finished:
            return


def _edge(iteration: Iteration) -> tuple[str, bool]:
    """What to say if the policy leaves the grid, and whether that is a caveat."""
    model, (lower, upper) = iteration.model, iteration.leaves()
    if model.long_run.rests_anywhere or not (lower or upper or model.long_run.runaway):
        return "", False
    if not lower and iteration.rule().may_seldom_reach_the_top:
        return AT_THE_TOP, False
    if not (lower or model.interior) and iteration.is_straight():
        straight = "The policy is a straight line, so no range matters."
        return " " + joined([model.long_run.runaway, straight]), False
    wider = widening("domain", words="widen it", down=lower, up=upper)
    finding = " But the policy leaves " + phrase("the domain", "the grid") + " at an edge."
    return caveat_on(
        Cause.EDGE, finding + (model.edge_advice(lower, upper, iteration.domain) or advise(wider))
    ), True
