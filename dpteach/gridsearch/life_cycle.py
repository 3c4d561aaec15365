"""The life-cycle economy's stationary equilibrium: He and Zhang's (2013) first application."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dpteach import checks, frames
from dpteach.core.primitives import consumption_equivalent, standard
from dpteach.gridsearch import automatic, bellman
from dpteach.gridsearch.households import solve_households
from dpteach.messages import (
    REACHED_MAX_ITER,
    Cause,
    Remedy,
    advise,
    caveat_on,
    more_points,
    raising,
)
from dpteach.models.life_cycle import AGES, EMPLOYED, LifeCycle
from dpteach.results import RUNNING, History, Result, count, immutable, rounded_up, solver

PATIENCE = 9  # iterations
MOST_POINTS = 100_001
STEP = 0.015  # of a grid that is advised, as a share of K
CAPITAL_WEIGHT, BEQUEST_WEIGHT = 0.2, 0.6  # on the new values, as in the authors' program


class Guess(NamedTuple):
    """One iteration: a row of the history."""

    capital: float
    implied_capital: float
    bequest: float
    gap: float
    evaluations: int

    @property
    def excess(self) -> float:
        """Of saving over the capital that firms use."""
        return self.implied_capital - self.capital


@immutable
class LifeCycleResult(Result):
    """Aggregates are per head, net of growth. `assets` (at the start of the year), `income` (after
    tax) and `consumption` are a cohort's means at each of `ages`. `distribution` is the share of
    people who save each amount in `grid`, in their own cohort's units. `cross_section` is the same
    in the units of one year, in which the old count for less if productivity grows. `welfare` is
    the constant consumption that a newborn would value as much as this life. `evaluations` and
    `infeasible` count as in `solve_grid`.
    """

    model: LifeCycle
    capital: float
    output: float
    wage: float
    interest_rate: float
    payroll_tax: float
    bequest: float
    welfare: float
    ages: np.ndarray
    assets: np.ndarray
    income: np.ndarray
    consumption: np.ndarray
    grid: np.ndarray
    distribution: np.ndarray
    cross_section: np.ndarray
    evaluations: int
    infeasible: int

    def summary(self) -> dict[str, str]:
        return {
            "K": f"{self.capital:.4f}",
            "r": f"{self.interest_rate:.2%}",
            "K/Y": f"{self.capital / self.output:.3f}",
            "payroll tax": f"{self.payroll_tax:.1%}",
            "evaluations": f"{self.evaluations:,}",
        }

    def frame_columns(self) -> frames.Columns:
        return {"age": self.ages, **frames.named(self, "assets", "income"), "c": self.consumption}

    def measures(self) -> dict[str, float]:
        prices = ("interest_rate", "wage", "payroll_tax")
        return frames.named(self, "capital", "output", *prices, "welfare", "evaluations")


@solver
def solve_life_cycle(
    watched: bool,
    model: LifeCycle,
    *,
    points: int = 4097,
    search: str = "rapid",
    memory: bool | None = None,
    tol: float = 1e-3,
    max_iter: int = 100,
) -> Iterator[LifeCycleResult]:
    """The stationary equilibrium of the life-cycle economy (He and Zhang, 2013).

    Guess capital K and bequests, which give prices. Solve for households backwards from the
    last age, add up what they save and leave, and move the guess towards that.

    Parameters
    ----------
    model : LifeCycle
        The economy.
    points : int
        The size of the grid of assets.
    search : {"rapid", "bracketing", "monotone", "brute", "auto"}
        As in `solve_grid`. Here "auto" is always "monotone".
    memory : bool, optional
        As in `solve_grid`.
    tol : float
        Stop when the implied K and bequests are each within this share of the guess. From the
        ninth iteration on, bequests need only be within this share of K/5.
    max_iter : int
        The most iterations.

    Returns
    -------
    LifeCycleResult
        Prices, aggregates, and a cohort's life.

    Examples
    --------
    >>> import dpteach as dp
    >>> round(dp.solve_life_cycle(dp.LifeCycle(), search="monotone").capital, 3)
    1.875
    """
    checks.instance("model", model, LifeCycle)
    grid = np.linspace(0, model.max_assets, checks.integer("points", points, 3, MOST_POINTS))
    tol, max_iter = checks.number("tol", tol, 0, 1), checks.integer("max_iter", max_iter, 1, 10_000)
    checks.choice("search", search, automatic.SEARCHES)
    chosen = ""
    if search == "auto":  # utility is concave, and resources rise with assets
        search, chosen = "monotone", automatic.note(search="monotone")
    maximise = bellman.Maximiser(standard(gamma=model.gamma), grid, search, memory)
    weights, dying = model.cohorts / model.trend, 1 - model.survival_rates[1:]
    K, bequest = model.technology.first_guess
    K, bequest = min(K, 0.9 * model.most_capital), bequest * float(dying[:-1].any())

    rows: list[Guess] = []
    for n in range(1, max_iter + 1):
        prices = model.prices(K)
        # The maxima are verified once the end is in sight, and always before it is declared.
        verify = n == max_iter or n >= PATIENCE or (n > 1 and rows[-1].gap < 2.5 * tol)
        households = solve_households(model, grid, maximise, prices, bequest, verify)
        implied = (weights @ households.saving - prices.land) / model.gross_growth
        left = (weights * dying) @ households.saving / model.gross_growth
        # Bequests are small and jump with the grid. If that holds the loop up, judge them by K.
        scale = max(bequest, 1e-3 * K if n < PATIENCE else 0.2 * K)
        gap = max(abs(implied - K) / K, abs(left - bequest) / scale)
        rows.append(Guess(K, implied, bequest, gap, maximise.evaluations))

        # A whole cohort can jump a grid point at once, so that no K clears the market exactly.
        # Then it is enough that excess saving changes sign within the tolerance.
        straddled = abs(_other_side(rows) / K - 1) <= tol and abs(left - bequest) <= 5 * tol * scale
        converged = bool(verify and (gap <= tol or (straddled and gap <= 20 * tol)))
        cycling = n > 12 and min(r.gap for r in rows[-10:]) > 0.9 * min(r.gap for r in rows[:-10])
        finished = converged or cycling or n == max_iter
        if watched or finished:
            doubt = _doubt_about_grid(grid, households.distribution, K)
            finer = more_points(_enough_points(grid[-1], K, len(grid)))
            if len(grid) == MOST_POINTS:
                finer = raising("tol", float(f"{2 * gap:.1g}"))
            if model.doubt:
                doubt += caveat_on(Cause.DOUBTFUL_MODEL, f" {model.doubt}")
            message = (
                _message(n, converged, cycling, gap, tol, finer) + chosen + doubt
                if finished
                else RUNNING
            )
            assets, income = (
                np.r_[0.0, households.saving[:-1]],
                prices.income @ [EMPLOYED, 1 - EMPLOYED],
            )
            wealth = (1 + prices.interest) * (assets + bequest * model.trend)
            years = model.beta ** (AGES - 21) @ model.survival_rates[:-1].cumprod()
            yield LifeCycleResult(
                converged=converged,
                caveat=converged and bool(doubt),
                iterations=n,
                message=message,
                history=History(Guess._fields, rows),
                model=model,
                capital=float(K),
                output=float(prices.output),
                wage=float(prices.wage),
                interest_rate=float(prices.interest),
                payroll_tax=float(prices.tax),
                bequest=float(bequest),
                welfare=consumption_equivalent(households.newborn / years, model.gamma),
                ages=AGES.copy(),
                assets=assets,
                income=income,
                consumption=wealth + income - households.saving,
                grid=grid.view(),
                distribution=households.distribution,
                cross_section=households.cross_section,
                evaluations=maximise.evaluations,
                infeasible=maximise.infeasible,
            )
        if finished:
            return
        K = _next_capital(rows, model.most_capital)
        bequest += BEQUEST_WEIGHT * (left - bequest)


def _other_side(rows: list[Guess]) -> float:
    """Late in a run, the nearest recent K at which excess saving had the other sign."""
    K, excess = rows[-1].capital, rows[-1].excess
    others = [row.capital for row in rows[-6:] if row.excess * excess < 0]
    return min(others, key=lambda k: abs(k - K)) if others and len(rows) >= PATIENCE else math.inf


def _next_capital(rows: list[Guess], ceiling: float) -> float:
    """The authors' damped step while that works well, and otherwise secants or bisection."""
    K, implied = rows[-1].capital, rows[-1].implied_capital
    if 0 < (_other_side(rows) - K) / (implied - K or 1) < 1:
        return (K + _other_side(rows)) / 2
    weight = CAPITAL_WEIGHT
    slow = [now.gap > 0.6 * before.gap for before, now in pairwise(rows)]
    if any(slow) and (moved := K - rows[-2].capital):
        slope = 1 - (implied - rows[-2].implied_capital) / moved
        weight = min(1 / slope, 1.0) if slope > 0 else weight / len(rows)
    return min(max(K + weight * (implied - K), K / 1.5), 1.5 * K, (K + ceiling) / 2)


def _message(n: int, converged: bool, cycling: bool, gap: float, tol: float, finer: Remedy) -> str:
    steps = count(n, "iteration")
    if converged and gap > tol:
        return f"Converged in {steps}, to a K at which saving jumps across demand by {gap:.1%}."
    if converged:
        return f"Converged in {steps}."
    if cycling:
        return (
            f"After {steps} the markets still miss by {gap:.2%}, and the loop is cycling: saving "
            "jumps from one grid point to the next."
        ) + advise(finer)
    finding = REACHED_MAX_ITER + f": the markets miss by {gap:.2%} after {steps}."
    return finding + advise(raising("max_iter"))


def _enough_points(top: float, K: float, points: int) -> int:
    return min(rounded_up(max(top / (STEP * K), 2 * points)), MOST_POINTS)


def _doubt_about_grid(grid: np.ndarray, distribution: np.ndarray, K: float) -> str:
    if distribution[-1] > 1e-6:
        finding = (
            f" But some people save up to the upper edge of the grid, {grid[-1]:g}, and would save "
            "more."
        )
        top = max(2 * float(grid[-1]), 40.0)
        higher = raising("max_assets", top)
        if top / len(grid) > 2 * STEP * K:
            points = raising("points", _enough_points(top, K, len(grid)))
            words = f"raise max_assets to {top:g}, with about {points.value:,} points"
            higher = replace(higher, words=words, also=(points,))
        return caveat_on(Cause.EDGE, finding + advise(higher))
    if grid[1] > 0.05 * K:
        finding = (
            f" But one grid step is {grid[1] / K:.0%} of mean capital, so people save in coarse "
            "lumps and K may be far off."
        )
        finer = more_points(_enough_points(grid[-1], K, len(grid)))
        return caveat_on(Cause.INACCURATE, finding + advise(finer))
    return ""
