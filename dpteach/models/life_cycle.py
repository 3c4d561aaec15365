"""Overlapping generations with a pension: İmrohoroğlu, İmrohoroğlu and Joines (1995, 1999)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError

AGES = np.arange(21, 86)
WORKING_YEARS = 44
EMPLOYED = 0.94


class Economy(NamedTuple):
    labor_share: float
    capital_share: float
    land_share: float
    productivity: float
    delta: float
    hours: float
    hazard: tuple[float, float, float]  # a + b exp(c (age − 21))
    first_guess: tuple[float, float]  # capital and bequests


ECONOMIES = {
    "1999": Economy(
        0.69, 0.277, 0.033, 1.005, 0.069, 1.0, (7.35e-4, 1.68e-4, 0.102), (1.83, 0.042)
    ),
    "1995": Economy(0.64, 0.36, 0.0, 1.3193, 0.08, 0.45, (1.1e-3, 2.2e-4, 0.0994), (4.5, 0.1)),
}
DEFAULTS = {
    "1999": {"beta": 0.978, "replacement": 0.4, "benefit": 0.3, "growth": 0.0165, "max_assets": 40},
    "1995": {"beta": 1.011, "replacement": 0.3, "benefit": 0.4, "growth": 0.0, "max_assets": 15},
}
# Hansen's (1993) weights for men, at the middles of his age brackets.
HANSEN = {17.5: 0.56, 22: 0.78, 29.5: 1.14, 39.5: 1.37, 49.5: 1.39, 59.5: 1.33, 67: 0.89}


class _Filled(float):
    """A value that came from the calibration, and so follows it through `dataclasses.replace`."""


class Prices(NamedTuple):
    output: float
    wage: float
    interest: float
    land: float
    tax: float  # both payroll taxes together
    income: np.ndarray  # [age, employed or not], after tax


@dataclass(frozen=True, kw_only=True)
class LifeCycle:
    """People live from 21 to at most 85, work through 64, and save against unemployment and age.

    calibration  "1999", with land and productivity growth, or "1995". It fills in what is None.
    replacement  the pension, as a share of mean lifetime wages.
    benefit      unemployment pay, as a share of that age's wage (1999) or of w·h (1995).
    longevity    divides every age's hazard of death.
    survival     65 probabilities of living into each age from the one before; the first is 1.
    efficiency   44 relative wages, for ages 21 to 64.

    The built-in survival and 1999 efficiency curves are fits to the authors' series.
    """

    calibration: str = "1999"
    beta: Any = None
    gamma: float = 2.0
    replacement: Any = None
    benefit: Any = None
    longevity: float = 1.0
    population_growth: float = 0.012
    growth: Any = None
    max_assets: Any = None
    survival: Sequence[float] | None = None
    efficiency: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if type(self.calibration) is int:
            object.__setattr__(self, "calibration", str(self.calibration))
        checks.choice("calibration", self.calibration, ECONOMIES)
        defaults = {
            name: value
            for name, value in DEFAULTS[self.calibration].items()
            if getattr(self, name) is None or isinstance(getattr(self, name), _Filled)
        }
        vars(self).update(defaults)
        checks.fields(
            self,
            beta=(0, 1.2, "(]"),  # life is finite, so beta may exceed 1
            gamma=(0, 20, "(]"),
            replacement=(0, 1.5, "[]"),
            benefit=(0, 1, "[]"),
            longevity=(0.01, 100, "[]"),
            population_growth=(-0.05, 0.1, "[]"),
            growth=(-0.05, 0.1, "[]"),
            max_assets=(0,),
        )
        vars(self).update({name: _Filled(value) for name, value in defaults.items()})
        if self.survival is not None:
            survival = checks.positive("survival", self.survival, 1)
            if (survival > 1).any():
                raise InputError(f"survival holds {survival.max():g}, which is no probability.")
            if len(survival) != len(AGES):
                raise InputError(
                    f"survival has {len(survival)} entries, but it must have {len(AGES)}, for ages "
                    "21 to 85."
                )
            object.__setattr__(self, "survival", tuple(survival.tolist()))
        if self.efficiency is not None:
            e = checks.array("efficiency", self.efficiency, 1)
            if len(e) == len(AGES) and not e[WORKING_YEARS:].any():
                e = e[:WORKING_YEARS]
            if (e < 0).any() or not e.any():
                raise InputError("efficiency must hold no negative value, and some positive one.")
            if len(e) != WORKING_YEARS:
                raise InputError(
                    f"efficiency has {len(e)} entries, but it must have {WORKING_YEARS}, for ages "
                    "21 to 64."
                )
            object.__setattr__(self, "efficiency", tuple(e.tolist()))

    @property
    def _economy(self) -> Economy:
        return ECONOMIES[self.calibration]

    @cached_property
    def _survival(self) -> np.ndarray:
        """ψ for each age, and a final 0."""
        a, b, c = self._economy.hazard
        given = np.exp(-a - b * np.exp(c * (AGES - 21))) if self.survival is None else self.survival
        return np.r_[1.0, np.asarray(given)[1:] ** (1 / self.longevity), 0.0]

    @cached_property
    def _efficiency(self) -> np.ndarray:
        ages = AGES[:WORKING_YEARS]
        if self.efficiency is not None:
            return np.array(self.efficiency)
        if self.calibration == "1999":
            return np.polyval([0.664, -2.882, 2.812, 0.393], (ages - 21) / 43)
        weights = np.interp(ages, list(HANSEN), list(HANSEN.values()))
        return weights / weights.mean()

    @cached_property
    def _cohorts(self) -> np.ndarray:
        """Each age's share of the population."""
        size = self._survival[:-1].cumprod() / (1 + self.population_growth) ** (AGES - 21)
        return size / size.sum()

    @cached_property
    def _trend(self) -> np.ndarray:
        """Productivity at each age of a cohort, relative to its first."""
        return (1 + self.growth) ** (AGES - 21)

    @property
    def _G(self) -> float:
        return float((1 + self.growth) * (1 + self.population_growth))

    @cached_property
    def _labor(self) -> float:
        return (
            EMPLOYED * self._economy.hours * float(self._cohorts[:WORKING_YEARS] @ self._efficiency)
        )

    @property
    def _most_capital(self) -> float:
        """Where the interest rate falls to the growth rate, and land's price has no bound."""
        e, rental = self._economy, self._G - 1 + self._economy.delta
        if e.land_share == 0 or rental <= 0:
            return np.inf
        scale = e.capital_share * e.productivity * self._labor**e.labor_share
        return float((scale / rental) ** (1 / (1 - e.capital_share)))

    def _prices(self, K: float) -> Prices:
        e, G, work = self._economy, self._G, slice(WORKING_YEARS)
        Y = e.productivity * self._labor**e.labor_share * K**e.capital_share
        w, r = e.labor_share * Y / self._labor, e.capital_share * Y / K - e.delta
        income = np.empty((len(AGES), 2))
        gross = w * e.hours * self._efficiency * self._trend[work]
        income[work, 1] = self.benefit * (
            gross if self.calibration == "1999" else w * e.hours * self._trend[work]
        )
        income[WORKING_YEARS:] = self.replacement * gross.mean()
        paid = income[:, 1] * np.where(AGES < 21 + WORKING_YEARS, 1 - EMPLOYED, 1.0)
        tax = float(self._cohorts @ (paid / self._trend)) / (w * self._labor)
        if tax >= 1:
            raise InputError(
                f"replacement = {self.replacement:g} needs a payroll tax of {tax:.0%}, which "
                "leaves workers no income. Lower it."
            )
        income[work, 0] = (1 - tax) * gross
        land = e.land_share * Y * G / (1 + r - G) if e.land_share else 0.0
        return Prices(Y, w, r, land, tax, income)
