"""What a budget implies at its two ends: how much debt can be carried, and what great wealth does.

Everything here evaluates the user's formulas directly, and compiles nothing.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dpteach.core.assumptions import Assumption
from dpteach.core.model import LongRun, RecursiveModel
from dpteach.errors import InputError
from dpteach.formulas.curves import Curve
from dpteach.messages import Message, advise, narrowing, phrase, raising, setting

FAR = 1e6  # times the width of the range
EVEN = 1e-9  # βR within this of 1 counts as 1
RANGE = phrase("capital_range", "The range")
LIMIT = phrase("least_capital = ", "The limit ")
THE_LIMIT = phrase("least_capital", "the limit")
MEANING_OF_R = phrase(", where R is the return F′(k)", "")


class Budget:
    """c + k′ = resources(k, θ) for `model`, whose utility needs c above `subsistence()`."""

    def __init__(
        self,
        model: RecursiveModel,
        utility: Curve,
        resources: Curve,
        subsistence: Callable[[], float],
    ) -> None:
        self.model, self.utility, self.resources = model, utility, resources
        self.subsistence, self.theta = subsistence, model.chain.values

    @np.errstate(all="ignore")
    def surplus(self, k: Any, kept: Any = None) -> np.ndarray:
        """[shock, point]: what is left over subsistence after keeping k, or `kept`."""
        k = np.atleast_1d(np.asarray(k, dtype=float))
        cash = self.resources.values(k, self.theta[:, None])
        surplus = cash - (k if kept is None else kept) - self.subsistence()
        return np.where(abs(surplus) < 1e-13 * abs(cash), 0.0, surplus)

    def nothing_from_nothing(self) -> bool:
        """Without capital there are no resources, so k′ ≥ 0 goes without saying."""
        return bool((self.surplus(0.0) == -self.subsistence()).all())

    def check(self, limit: float | None, ends: tuple[float, float] | None) -> None:
        """Refuse a limit or a range at which the economy cannot live."""
        if ends and limit is None and ends[0] < 0:
            words = "say how far borrowing may go, with least_capital"
            debt = RANGE + f" starts at {ends[0]:g}, which is a debt."
            raise InputError(debt + advise(setting("least_capital", ends[0], words)))
        if ends and limit is not None and ends[1] <= limit:
            raise InputError(RANGE + f" ends at {ends[1]:g}, not above " + THE_LIMIT + ".")
        if limit is None or (limit == 0 and self.nothing_from_nothing()):
            return
        surplus = self.surplus(limit)[:, 0]
        if np.isnan(surplus).any():
            raise InputError(LIMIT + f"{limit:g} lies where resources are undefined.")
        if surplus.min() < 0:
            raise InputError(self._unsustainable(limit, self.theta[surplus.argmin()]))
        if ends and ends[0] < limit and not self.surplus(ends[0], limit).min() > 0:
            raise InputError(
                RANGE
                + f" starts at {ends[0]:g}, from where "
                + THE_LIMIT
                + f" = {limit:g} cannot be reached with something left to eat."
                + advise(narrowing("capital_range", (limit, ends[1]), "start it at the limit"))
            )

    def _unsustainable(self, limit: float, worst: float) -> str:
        streak = f" if θ stays at {worst:g}" if len(self.theta) > 1 else ""
        k = limit + max(abs(limit), 1e-9) * np.r_[0, np.geomspace(1e-12, 1e3, 300)]
        kept_up = self.surplus(k).min(axis=0) >= 0
        if not kept_up.any():
            return LIMIT + f"{limit:g} cannot be kept up{streak}, even by eating nothing."
        for _ in range(5):
            k = np.linspace(k[kept_up.argmax() - 1], k[kept_up.argmax()], 1000)
            kept_up = self.surplus(k).min(axis=0) >= 0
        natural = round(float(k[kept_up.argmax()]), 10) + 0.0
        cause = "the interest on a larger debt" if limit < 0 else "keeping less capital"
        return Message(
            LIMIT,
            f"{limit:g} is below the natural limit, {natural:.6g}: {cause} would leave less than "
            f"nothing to eat{streak}.",
            advise(raising("least_capital", natural, "raise least_capital to that at least")),
        )

    def violations_on(self, ends: tuple[float, float]) -> dict[Assumption, str]:
        low, found = ends[0], {}
        if low <= 0 or (low <= self.model.limit and self.surplus(low).min() <= 0):
            found[Assumption.POSITIVE_STATES] = (
                f"the range reaches k = {low:g}, where ln k or ln c has no value"
            )
        if not self.surplus(low, max(low, self.model.limit)).min() > 0:
            found[Assumption.FINITE_SLOPE] = (
                f"at k = {low:g} nothing may be left to eat, so V falls there with an infinite "
                "slope, which no polynomial has"
            )
        return found

    @np.errstate(all="ignore")
    def long_run(self, ends: tuple[float, float]) -> LongRun:
        """For a model that has no steady state."""
        model, width = self.model, ends[1] - ends[0]
        far, floor = ends[1] + FAR * width, model.limit if model.limit > -math.inf else ends[0]
        rich = self.resources.slopes(np.array([far]), self.theta)
        pull = model.beta * math.exp(model.chain.stationary() @ np.log(rich.clip(1e-300)))
        risky = bool(np.ptp(self.surplus(ends[1])) > 0)
        runs_out = floor == model.limit and self.surplus(floor).max() <= 0

        no_optimum = ""
        gamma = self._risk_aversion(far)
        if gamma < 1 and (growth := self._utility_growth(rich, gamma)) >= 1:
            no_optimum = (
                f"β R^(1−γ) = {growth:.4g} is not below 1, so waiting adds utility for ever"
            )
        poor = self.resources.slopes(np.array([floor + width / FAR]), self.theta)
        gamma = self._risk_aversion(self.subsistence() + width / FAR)
        if runs_out and gamma > 1 and (growth := self._utility_growth(poor, gamma)) >= 1:
            no_optimum = f"β R^(1−γ) = {growth:.4g} is not below 1, so every plan is worth −∞"
        if no_optimum:
            no_optimum += MEANING_OF_R + ". An infinite horizon has no best plan."
        elif floor == model.limit and self.subsistence() and self.surplus(floor).min() < 0:
            no_optimum = (
                f"With k = {floor:g}, consumption cannot stay above "
                f"{model.price * self.subsistence():g} for ever, so an infinite horizon has no "
                "plan. A higher "
                + phrase("least_capital", "limit")
                + " would do, if its interest paid for that."
            )

        runaway = ""
        if pull > 1 + EVEN or (pull > 1 - EVEN and risky):
            cause = (
                "waiting always pays" if pull > 1 + EVEN else "nothing offsets the fear of bad luck"
            )
            runaway = (
                f"Here βR = {pull:.4g}"
                + MEANING_OF_R
                + f". With βR ≥ 1 {cause}, so wealth grows without bound, and leaves any range."
            )
        top = self.resources.slopes(np.array([ends[1]]), self.theta)
        rests = bool((abs(model.beta * top - 1) <= EVEN).all()) and not risky
        balanced = self.nothing_from_nothing() and np.allclose(top, rich, 1e-9, 0)
        return LongRun(not (runaway or runs_out), rests, runaway, balanced, no_optimum)

    def _risk_aversion(self, c: float) -> float:
        least = self.subsistence()
        slopes = self.utility.slopes(least + (c - least) * np.array([1, 1.01]), least=least)
        return (
            round(float(np.log(slopes[0] / slopes[1]) / np.log(1.01)), 6)
            if slopes[0] > 0
            else np.nan
        )

    def _utility_growth(self, returns: np.ndarray, gamma: float) -> float:
        """By how much a period's wait multiplies utility: β E R^(1−γ), in the long run."""
        factors = self.model.beta * self.model.chain.transition * returns ** (1 - gamma)
        return float(abs(np.linalg.eigvals(factors)).max()) if np.isfinite(factors).all() else 0.0
