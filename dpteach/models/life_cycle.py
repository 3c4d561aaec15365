"""Overlapping generations with a pension: İmrohoroğlu, İmrohoroğlu and Joines (1995, 1999)."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError, warn
from dpteach.messages import advise, lowering, phrase
from dpteach.readers.life_table import implausible

AGES = np.arange(21, 86)
WORKING_YEARS = 44
EMPLOYED = 0.94


class Technology(NamedTuple):
    labor_share: float
    capital_share: float
    land_share: float
    productivity: float
    delta: float
    hours: float
    hazard: tuple[float, float, float]  # a + b exp(c (age − 21))
    first_guess: tuple[float, float]  # capital and bequests


TECHNOLOGIES = {
    "1999": Technology(
        0.69, 0.277, 0.033, 1.005, 0.069, 1.0, (7.35e-4, 1.68e-4, 0.102), (1.83, 0.042)
    ),
    "1995": Technology(0.64, 0.36, 0.0, 1.3193, 0.08, 0.45, (1.1e-3, 2.2e-4, 0.0994), (4.5, 0.1)),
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
    """Overlapping generations with a pension (İmrohoroğlu, İmrohoroğlu and Joines, 1995 and 1999).

    People live from 21 to at most 85, work through 64, and save against unemployment and age:
    V_j(a) = max c^(1−γ)/(1−γ) + β ψ_{j+1} E V_{j+1}(a′), with a′ ≥ 0. Firms pay marginal products.

    Parameters
    ----------
    calibration : {"1999", "1995"}
        The first has land and productivity growth. It fills in whatever is left as None.
    beta : float, optional
        The discount factor. Life is finite, so it may be up to 1.2.
    gamma : float
        Relative risk aversion.
    replacement : float, optional
        The pension, as a share of mean lifetime wages.
    benefit : float, optional
        Unemployment pay, as a share of that age's wage (1999) or of w·h (1995).
    longevity : float
        Divides every age's hazard of death.
    population_growth, growth : float
        Yearly, of the population and of productivity.
    max_assets : float, optional
        The top of the grid.
    survival : sequence of float, optional
        65 probabilities ψ of living into each age from the one before; the first is 1.
    efficiency : sequence of float, optional
        44 relative wages, for ages 21 to 64. The built-in survival and 1999 efficiency curves
        are fits to the authors' series.
    _filled : tuple
        Leave it out. `dataclasses.replace` passes it, so that a new calibration fills in anew.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.LifeCycle(calibration="1995").beta
    1.011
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
    # What the calibration filled in. `replace` passes this on, and a call of the class does not.
    _filled: InitVar[tuple[float, ...]] = ()

    def __post_init__(self, _filled: tuple[float, ...]) -> None:
        if type(_filled) is not tuple or any(type(x) is not _Filled for x in _filled):
            raise InputError("_filled is only for dataclasses.replace. Leave it out.")
        if type(self.calibration) is int:
            object.__setattr__(self, "calibration", str(self.calibration))
        checks.choice("calibration", self.calibration, TECHNOLOGIES)
        defaults = {
            name: value
            for name, value in DEFAULTS[self.calibration].items()
            if getattr(self, name) is None or any(getattr(self, name) is x for x in _filled)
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
        filled = {name: _Filled(value) for name, value in defaults.items()}
        vars(self).update(filled, _filled=tuple(filled.values()))
        if self.survival is not None:
            survival = checks.positive("survival", self.survival, 1)
            if (survival > 1).any():
                raise InputError(f"survival holds {survival.max():g}, which is no probability.")
            self._keep("survival", survival, len(AGES))
            if np.median(survival) < 0.1:
                raise InputError(
                    f"survival is mostly near {np.median(survival):.2g}, as probabilities of death "
                    "are. Give 1 for age 21, and then 1 minus the probability of each earlier age."
                )
            if survival[0] != 1:
                warn(
                    "survival[0], into age 21, was taken as 1. If your numbers are for living to "
                    "the next birthday, put a 1 before them and drop the last.",
                    stacklevel=3,
                )
            if self.doubt:
                warn(self.doubt, stacklevel=3)
        if self.efficiency is not None:
            e = checks.array("efficiency", self.efficiency, 1)
            if len(e) == len(AGES) and not e[WORKING_YEARS:].any():
                e = e[:WORKING_YEARS]
            if (e < 0).any() or not e.any():
                raise InputError("efficiency must hold no negative value, and some positive one.")
            self._keep("efficiency", e, WORKING_YEARS)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _filled=tuple(x for x in state.values() if type(x) is _Filled))

    def _keep(self, name: str, by_age: np.ndarray, years: int) -> None:
        if len(by_age) != years:
            ages = f"for ages 21 to {AGES[years - 1]}"
            raise InputError(f"{name} has {len(by_age)} entries, but it must have {years}, {ages}.")
        object.__setattr__(self, name, tuple(by_age.tolist()))

    @property
    def doubt(self) -> str:
        """Why `survival` is probably not what was meant, or ""."""
        return "" if self.survival is None else implausible(self.survival)

    @property
    def technology(self) -> Technology:
        """What the calibration fixes."""
        return TECHNOLOGIES[self.calibration]

    @cached_property
    def survival_rates(self) -> np.ndarray:
        """ψ for each age, and a final 0."""
        a, b, c = self.technology.hazard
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
    def cohorts(self) -> np.ndarray:
        """Each age's share of the population."""
        size = self.survival_rates[:-1].cumprod() / (1 + self.population_growth) ** (AGES - 21)
        return size / size.sum()

    @cached_property
    def trend(self) -> np.ndarray:
        """Productivity at each age of a cohort, relative to its first."""
        return (1 + self.growth) ** (AGES - 21)

    @property
    def gross_growth(self) -> float:
        """Of productivity and population together."""
        return float((1 + self.growth) * (1 + self.population_growth))

    @cached_property
    def _labor(self) -> float:
        return (
            EMPLOYED
            * self.technology.hours
            * float(self.cohorts[:WORKING_YEARS] @ self._efficiency)
        )

    @property
    def most_capital(self) -> float:
        """Where the interest rate falls to the growth rate, and land's price has no bound."""
        e, rental = self.technology, self.gross_growth - 1 + self.technology.delta
        if e.land_share == 0 or rental <= 0:
            return np.inf
        scale = e.capital_share * e.productivity * self._labor**e.labor_share
        return float((scale / rental) ** (1 / (1 - e.capital_share)))

    def prices(self, K: float) -> Prices:
        """What firms pay and the government takes, at this capital."""
        e, G, work = self.technology, self.gross_growth, slice(WORKING_YEARS)
        Y = e.productivity * self._labor**e.labor_share * K**e.capital_share
        w, r = e.labor_share * Y / self._labor, e.capital_share * Y / K - e.delta
        income = np.empty((len(AGES), 2))
        gross = w * e.hours * self._efficiency * self.trend[work]
        income[work, 1] = self.benefit * (
            gross if self.calibration == "1999" else w * e.hours * self.trend[work]
        )
        income[WORKING_YEARS:] = self.replacement * gross.mean()
        paid = income[:, 1] * np.where(AGES < 21 + WORKING_YEARS, 1 - EMPLOYED, 1.0)
        tax = float(self.cohorts @ (paid / self.trend)) / (w * self._labor)
        if tax >= 1:
            raise InputError(
                phrase("replacement = ", "A pension of ")
                + f"{self.replacement:g} needs a payroll tax of {tax:.0%}, which leaves workers no "
                "income." + advise(lowering("replacement"), lowering("longevity"))
            )
        income[work, 0] = (1 - tax) * gross
        land = e.land_share * Y * G / (1 + r - G) if e.land_share else 0.0
        return Prices(Y, w, r, land, tax, income)
