"""The life-cycle economy's stationary equilibrium: He and Zhang's (2013) first application."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dpteach import checks
from dpteach.gridsearch import bellman
from dpteach.gridsearch.households import Households, solve_households
from dpteach.models.life_cycle import AGES, EMPLOYED, LifeCycle, Prices
from dpteach.models.primitives import consumption_worth, standard
from dpteach.results import RUNNING, History, Result, count, solver

COLUMNS = ("capital", "implied_capital", "bequest", "gap", "evaluations")
PATIENCE = 9  # iterations
CAPITAL_WEIGHT, BEQUEST_WEIGHT = 0.2, 0.6  # on the new values, as in the authors' program


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LifeCycleResult(Result):
    """Aggregates are per head, net of growth. `assets` (at the start of the year), `income` (after
    tax) and `consumption` are a cohort's means at each of `ages`. `distribution` is the share of
    people who save each amount in `grid`. `welfare` is the constant consumption that a newborn
    would value as much as this life. `evaluations` and `infeasible` count as in `solve_grid`.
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
    """Find the capital K and bequests at which households save what firms use.

    `search` and `memory` are as in `solve_grid`. It stops when the K and bequests that households
    imply are each within the share `tol` of those that set the prices; from the ninth iteration
    on, bequests need only be within that share of K/5.

    >>> from dpteach import LifeCycle
    >>> round(solve_life_cycle(LifeCycle(), search="monotone").capital, 3)
    1.875
    """
    checks.instance("model", model, LifeCycle)
    grid = np.linspace(0, model.max_assets, checks.integer("points", points, 3, 100_001))
    tol, max_iter = checks.number("tol", tol, 0, 1), checks.integer("max_iter", max_iter, 1, 10_000)
    maximise = bellman.Maximiser(standard(gamma=model.gamma), grid, search, memory)
    weights, dying = model._cohorts / model._trend, 1 - model._survival[1:]
    K, bequest = model._economy.first_guess
    K, bequest = min(K, 0.9 * model._most_capital), bequest * float(dying[:-1].any())

    rows: list[tuple[float, ...]] = []
    for n in range(1, max_iter + 1):
        prices = model._prices(K)
        # The maxima are verified once the end is in sight, and always before it is declared.
        verify = n == max_iter or n >= PATIENCE or (n > 1 and rows[-1][3] < 2.5 * tol)
        households = solve_households(model, grid, maximise, prices, bequest, verify)
        implied = (weights @ households.saving - prices.land) / model._G
        left = (weights * dying) @ households.saving / model._G
        # Bequests are small and jump with the grid. If that holds the loop up, judge them by K.
        scale = max(bequest, 1e-3 * K if n < PATIENCE else 0.2 * K)
        gap = max(abs(implied - K) / K, abs(left - bequest) / scale)
        rows.append((K, implied, bequest, gap, maximise.evaluations))

        # A whole cohort can jump a grid point at once, so that no K clears the market exactly.
        # Then it is enough that excess saving changes sign within the tolerance.
        straddled = abs(_other_side(rows) / K - 1) <= tol and abs(left - bequest) <= 5 * tol * scale
        converged = bool(verify and (gap <= tol or (straddled and gap <= 20 * tol)))
        cycling = n > 12 and min(row[3] for row in rows[-10:]) > 0.9 * min(r[3] for r in rows[:-10])
        finished = converged or cycling or n == max_iter
        if watched or finished:
            doubt = _doubt_about_grid(grid, households.distribution, K)
            message = _message(n, converged, cycling, gap, tol) + doubt if finished else RUNNING
            yield _result(
                model, grid, maximise, prices, households, rows, converged, bool(doubt), message
            )
        if finished:
            return
        K = _next_capital(rows, model._most_capital)
        bequest += BEQUEST_WEIGHT * (left - bequest)


def _other_side(rows: list[tuple[float, ...]]) -> float:
    """Late in a run, the nearest recent K at which excess saving had the other sign."""
    K, implied = rows[-1][:2]
    others = [row[0] for row in rows[-6:] if (row[1] - row[0]) * (implied - K) < 0]
    return min(others, key=lambda k: abs(k - K)) if others and len(rows) >= PATIENCE else math.inf


def _next_capital(rows: list[tuple[float, ...]], ceiling: float) -> float:
    """The authors' damped step while that works well, and otherwise secants or bisection."""
    K, implied = rows[-1][:2]
    if 0 < (_other_side(rows) - K) / (implied - K or 1) < 1:
        return (K + _other_side(rows)) / 2
    weight = CAPITAL_WEIGHT
    slow = [now[3] > 0.6 * before[3] for before, now in pairwise(rows)]
    if any(slow) and (moved := K - rows[-2][0]):
        slope = 1 - (implied - rows[-2][1]) / moved
        weight = min(1 / slope, 1.0) if slope > 0 else weight / len(rows)
    return min(max(K + weight * (implied - K), K / 1.5), 1.5 * K, (K + ceiling) / 2)


def _message(n: int, converged: bool, cycling: bool, gap: float, tol: float) -> str:
    steps = count(n, "iteration")
    if converged and gap > tol:
        return f"Converged in {steps}, to a K at which saving jumps across demand by {gap:.1%}."
    if converged:
        return f"Converged in {steps}."
    if cycling:
        return (
            f"After {steps} the markets still miss by {gap:.2%}, and the loop is cycling: saving "
            "jumps from one grid point to the next. Use more points, or raise tol."
        )
    return f"Reached max_iter: the markets miss by {gap:.2%} after {steps}."


def _doubt_about_grid(grid: np.ndarray, distribution: np.ndarray, K: float) -> str:
    if distribution[-1] > 1e-6:
        return (
            f" But some people save up to the upper edge of the grid, {grid[-1]:g}, and would save "
            "more. Raise max_assets."
        )
    if grid[1] > 0.05 * K:
        return (
            f" But one grid step is {grid[1] / K:.0%} of mean capital, so people save in coarse "
            "lumps and K may be far off. Use more points."
        )
    return ""


def _result(
    model: LifeCycle,
    grid: np.ndarray,
    maximise: bellman.Maximiser,
    prices: Prices,
    households: Households,
    rows: list[tuple[float, ...]],
    converged: bool,
    doubtful: bool,
    message: str,
) -> LifeCycleResult:
    K, _, bequest, *_ = rows[-1]
    assets, income = np.r_[0.0, households.saving[:-1]], prices.income @ [EMPLOYED, 1 - EMPLOYED]
    wealth = (1 + prices.interest) * (assets + bequest * model._trend)
    years = model.beta ** (AGES - 21) @ model._survival[:-1].cumprod()
    return LifeCycleResult(
        converged=converged,
        caveat=converged and doubtful,
        iterations=len(rows),
        message=message,
        history=History(COLUMNS, rows),
        model=model,
        capital=float(K),
        output=float(prices.output),
        wage=float(prices.wage),
        interest_rate=float(prices.interest),
        payroll_tax=float(prices.tax),
        bequest=float(bequest),
        welfare=consumption_worth(households.newborn / years, model.gamma),
        ages=AGES.copy(),
        assets=assets,
        income=income,
        consumption=wealth + income - households.saving,
        grid=grid.view(),
        distribution=households.distribution,
        evaluations=maximise.evaluations,
        infeasible=maximise.infeasible,
    )
