"""A growth model with the user's own utility and resources."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core import primitives
from dpteach.core.assumptions import Assumption
from dpteach.core.growth import GrowthModel
from dpteach.core.model import FINITE_HORIZON, LongRun, SteadyState
from dpteach.core.primitives import Primitives
from dpteach.errors import InputError, warn
from dpteach.formulas import curves, mathml, shape, survey
from dpteach.formulas.growth import GrowthFormulas
from dpteach.formulas.parameters import Parameters, slots
from dpteach.formulas.parser import VARIABLES
from dpteach.messages import advise, joined, phrase, setting, widening
from dpteach.models import limits
from dpteach.models.domain import around, covering
from dpteach.numerics.shocks import AR1, MarkovChain
from dpteach.results import as_html, as_text

SHOCKS_CHECKED = 5
SWAMPS = 1e3  # a constant in utility, as a multiple of c u′(c)
NO_RANGE = phrase(", and no capital_range is given", ", and no range is given")
USUAL_RANGE = (0.01, 100.0)  # of capital, for checking a model that has no domain


@dataclass(frozen=True, kw_only=True, repr=False)
class CustomGrowth(GrowthModel):
    """A growth model with your own utility and resources.

    max E Σ β^t utility(c) subject to c + k′ = resources(k, θ). Printing the model tells which
    methods are valid for it.

    Parameters
    ----------
    utility : str or callable
        A formula in c, or a function such as `utility(c, gamma)`.
    resources : str or callable
        A formula in k and θ, or a function such as `resources(k, theta, alpha)`. It may be the
        whole budget, with a price and a limit: "c + q k' ≤ k + θ, k' ≥ -b".
    parameters : dict
        A value for every other name, except that `beta` is the model's.
    beta : float
        The discount factor, in (0, 1). With a finite horizon it may be 1.
    shocks : MarkovChain or AR1, optional
        The process for θ, which may be productivity or income. Without one, θ = 1.
    least_capital : float, optional
        A true constraint, k′ ≥ `least_capital`, such as a borrowing limit. It may be zero or
        negative, and it is no fault if it binds.
    capital_range : (float, float), optional
        The range of k that solvers cover. A model without a steady state needs one.

    Examples
    --------
    >>> import dpteach as dp
    >>> model = dp.CustomGrowth(utility="ln c", resources="θk^α", parameters={"α": 0.5}, beta=0.8)
    >>> round(model.steady_state().k, 6), model.objections()
    (0.16, {})
    >>> cake = dp.CustomGrowth(utility="ln c", resources="k", beta=0.9, capital_range=(0, 1))
    >>> dp.solve_endogenous_grid(cake).consumption([0.5, 1.0]).round(6)
    array([0.05, 0.1 ])
    """

    utility: str | Callable[..., float] = "ln(c)"
    resources: str | Callable[..., float] = "theta * k^0.33"
    parameters: Mapping[str, float] = field(default_factory=dict)
    beta: float = 0.99
    shocks: MarkovChain | AR1 | None = None
    least_capital: float | None = None
    capital_range: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        checks.fields(self, beta=(0, 1, "(]"))
        checks.instance("shocks", self.shocks, MarkovChain, AR1, type(None))
        object.__setattr__(self, "parameters", Parameters(self.parameters))
        if unused := [name for name in self.parameters if name not in self._formulas.parameters]:
            warn(f"Neither utility nor resources uses {', '.join(unused)}.", stacklevel=3)
        for notice in self.notices:
            warn(notice, stacklevel=3)
        _ = self._slots  # refuses too many parameters, even if all have defaults
        if self.least_capital is not None:
            checks.fields(self, least_capital=(-math.inf,))
        if self.capital_range is not None:
            ends = checks.interval("capital_range", self.capital_range, above_zero=False)
            object.__setattr__(self, "capital_range", ends)
        self._budget.check(self._given_limit, self.capital_range)

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """Where the formulas probably do not say what was meant."""
        return self._formulas.notices(self.shocks)

    @cached_property
    def _budget(self) -> limits.Budget:
        return limits.Budget(self, self._utility, self._resources, lambda: self._least_consumption)

    @property
    def _given_limit(self) -> float | None:
        """By `least_capital` or by the budget. If by both, both hold."""
        given = [limit for limit in (self.least_capital, self._formulas.limit) if limit is not None]
        return max(given, default=None)

    @cached_property
    def limit(self) -> float:
        if self._given_limit is not None:
            return self._given_limit
        natural = self.capital_range and self._budget.nothing_from_nothing()
        return 0.0 if natural else -math.inf

    @property
    def price(self) -> float:
        return self._formulas.price

    @cached_property
    @np.errstate(all="ignore")
    def breakpoints(self) -> tuple[float, ...]:
        return tuple(survey.breakpoints(self._resources, self._thetas))

    @cached_property
    @np.errstate(all="ignore")
    def landmarks(self) -> tuple[float, ...]:
        feasts = survey.breakpoints(self._utility, np.ones(1))  # which may be worth saving up for
        return tuple(sorted({*self.breakpoints, *feasts, *(rest.k for rest in self._rests)}))

    @cached_property
    @np.errstate(all="ignore")
    def satiation(self) -> float:
        return survey.satiation(self._utility, self._least_consumption)

    @cached_property
    def interior(self) -> bool:
        return bool(self._domain and self._domain[0] > 0) and not self._awkward

    @cached_property
    def _awkward(self) -> str:
        """What methods that follow the Euler equation around a steady state cannot take."""
        if self.limit > 0 or (self.limit > -math.inf and not self._budget.nothing_from_nothing()):
            return (
                f"where the limit k′ ≥ {self.limit:g} binds, one would like to eat more today and "
                "cannot, so the Euler equation holds only as an inequality"
            )
        if self._no_steady_state:
            return f"there is no steady state to start from or to end at ({self._no_steady_state})"
        lowest = self.chain.values.min()
        return f"one θ is {lowest:g}, and has no logarithm" if lowest <= 0 else ""

    @cached_property
    def long_run(self) -> LongRun:
        if self.capital_range is None or not self._no_steady_state:
            return LongRun()
        return self._budget.long_run(self.capital_range)

    def edge_advice(self, lower: bool, upper: bool, ends: tuple[float, float]) -> str:
        if upper and self.long_run.runaway and not (lower and self.limit == -math.inf):
            return " " + self.long_run.runaway + advise(FINITE_HORIZON)
        if not self.capital_range or ends[1] != self.capital_range[1]:
            return ""  # the range was given to the solver
        wider = widening("capital_range", down=lower, up=upper)
        if lower and self.limit == -math.inf:
            words = "if k′ cannot fall below it, say so with least_capital"
            return advise(setting("least_capital", ends[0], words), wider)
        return advise(wider)

    def steady_states(self) -> tuple[SteadyState, ...]:
        """Every k at which β F′(k) = 1 and there is enough to eat.

        Returns
        -------
        tuple of SteadyState
            From the lowest. Those at which F is convex are unstable, and `steady_state` gives the
            largest stable one. θ is 1, or the nearest value in a chain's range.
        """
        rests = self._viable(self.typical_theta)
        return tuple(SteadyState(rest.k, self.price * rest.c) for rest in rests)

    def steady_state(self) -> SteadyState:
        if reason := self._no_steady_state:
            raise InputError(f"This model has no steady state: {reason}.")
        rest = [rest for rest in self._viable(self.typical_theta) if rest.stable][-1]
        return SteadyState(rest.k, self.price * rest.c)

    @np.errstate(all="ignore")
    def rest(self, theta: float) -> SteadyState:
        rests = survey.rests(self._resources, self.beta, np.array([theta]))
        viable = [rest for rest in rests if rest.stable and rest.c > self._least_consumption]
        if not viable:
            raise InputError(f"With θ = {theta:g} for good, this model has no steady state.")
        return SteadyState(viable[-1].k, self.price * viable[-1].c)

    def first_domain(self) -> tuple[float, float]:
        if self._domain is None:
            words = (
                "give one with capital_range=(low, high); and if k′ has a true lower limit, give "
                "least_capital too"
            )
            raise InputError(
                f"No range of capital can be chosen for this model, because {self._no_domain}."
                + advise(setting("capital_range", words=words))
            )
        return self._domain

    def violations(self) -> dict[Assumption, str]:
        if reasons := joined(self._flaws, "; "):
            return {Assumption.CONCAVITY: reasons}
        if self._no_domain:
            found = {Assumption.DOMAIN: self._no_domain}
        else:
            found = self._budget.violations_on(self.first_domain())
        if self._awkward:
            found[Assumption.EULER_EQUATION] = self._awkward
        return found

    @cached_property
    def _formulas(self) -> GrowthFormulas:
        values = {**self.parameters, "beta": self.beta}
        return GrowthFormulas(self.utility, self.resources, values, self.typical_theta)

    @property
    def _utility(self) -> curves.Curve:
        return self._formulas.utility

    @property
    def _resources(self) -> curves.Curve:
        return self._formulas.resources

    @cached_property
    def _slots(self) -> dict[str, int]:
        return slots(self._utility.parameters, self._resources.parameters)

    @cached_property
    def primitives(self) -> Primitives:
        own, functions = np.zeros(primitives.MOST_PARAMETERS), []
        utility, constant = self._centred
        for curve in (utility, self._resources):
            places = tuple((name, self._slots[name]) for name in curve.parameters)
            own[[place for _, place in places]] = list(curve.parameters.values())
            functions.append(curve.compiled(places))
        p = primitives.parameters(
            least_consumption=self._least_consumption,
            constant=constant,
            own=own,
            gamma=0.0 if self._least_consumption else survey.power_of(utility),
        )
        if self.capital_range and self.capital_range[0] <= 0:
            p.least_scale = np.ptp(self.capital_range) / 1000
        return Primitives(functions[0], functions[1], p)

    @cached_property
    @np.errstate(all="ignore")
    def _centred(self) -> tuple[curves.Curve, float]:
        """Utility and 0; or, if its constant would swamp it, the rest and that constant."""
        varying, constant = self._utility.without_constant()
        c = np.array([rest.c for rest in self._viable(*self._thetas)])
        stake = c * varying.slopes(c, least=self._least_consumption)
        return (
            (varying, constant) if (abs(constant) > SWAMPS * stake).any() else (self._utility, 0.0)
        )

    @cached_property
    def _thetas(self) -> np.ndarray:
        """The shocks at which the model is checked: the extremes, and a few between."""
        spread = np.linspace(0, 1, SHOCKS_CHECKED)
        values = np.quantile(self.chain.values, spread, method="nearest")
        return np.unique([*values, self.typical_theta])

    @cached_property
    @np.errstate(all="ignore")
    def _least_consumption(self) -> float:
        return survey.least_consumption(self._utility)

    @cached_property
    @np.errstate(all="ignore")
    def _rests(self) -> list[survey.Rest]:
        return survey.rests(self._resources, self.beta, self._thetas)

    def _viable(self, *thetas: float) -> list[survey.Rest]:
        return [r for r in self._rests if r.theta in thetas and r.c > self._least_consumption]

    @property
    def _no_steady_state(self) -> str:
        stable = [r for r in self._rests if r.stable and r.theta == self.typical_theta]
        if not stable:
            return f"the return on capital, F′(k), never falls through 1/β = {1 / self.beta:.4g}"
        if not any(rest.c > self._least_consumption for rest in stable):
            return (
                f"where β F′(k) = 1, consumption would be {self.price * stable[-1].c:.4g}, but it "
                f"must exceed {self.price * self._least_consumption:.4g}"
            )
        return ""

    @property
    def _thresholds(self) -> list[float]:
        """Where resources jump, and one could stay. Like a steady state, each may hold capital."""
        return [
            k
            for k in self.breakpoints
            if k > max(self.limit, 0) and self._budget.surplus(k).max() > 0
            if any(survey.jumps_at(self._resources, k, theta) for theta in self._thetas)
        ]

    @cached_property
    @np.errstate(all="ignore")
    def _domain(self) -> tuple[float, float] | None:
        if self.capital_range or self._no_steady_state:
            return self.capital_range
        rests = self._viable(*self._thetas)
        highest, least = max(rest.k for rest in rests if rest.stable), self._least_consumption
        places = (rests[0].k, highest, *self._thresholds)
        low, high = around(self, self._resources.values, self._risk_aversion, *places)
        if self.limit > low or (self._awkward and self.limit > -math.inf):
            return self.limit, max(high, 1.5 * self.limit)
        # Move the lower end if need be, so that every state can keep that much and still eat.
        floor = survey.sustainable_floor(self._resources, self._thetas, least, low, high)
        return None if floor is None else (floor, high)

    @cached_property
    @np.errstate(all="ignore")
    def _risk_aversion(self) -> float:
        c, least = self.steady_state().c / self.price, self._least_consumption
        near = c + np.array([0, 1e-4]) * (c - least)
        return float(
            -np.diff(np.log(self._utility.slopes(near, least=least)))[0] / np.diff(np.log(near))[0]
        )

    def domain(self) -> tuple[float, float]:
        if self.capital_range or not self.interior:
            return self.first_domain()
        return covering(self, self._resources.values, self._risk_aversion)

    @property
    def _no_domain(self) -> str:
        if self._domain:
            return ""
        if self._no_steady_state:
            return f"there is no steady state ({self._no_steady_state})"
        return "no capital can be kept up, while eating, at the worst shock"

    @cached_property
    @np.errstate(all="ignore")
    def _flaws(self) -> tuple[str, ...]:
        """What is wrong with each assumption, or ""; the first is that utility is concave."""
        low, high = self._domain or USUAL_RANGE
        if not (self._domain or self._no_steady_state):
            low, high = 0.5 * self.steady_state().k, 1.5 * self.steady_state().k
        least = self._least_consumption
        spare = self._resources.values(shape.across(low, high, 20), self._thetas[:, None]) - low
        spare = spare[np.isfinite(spare) & (spare > least)]
        most = float(spare.max()) if spare.size else 2 * least + 1
        # Nobody reaches a bliss point that no capital in the range could pay for in every period.
        lasting = least + np.nanmax(self._budget.surplus(shape.across(low, high, 200)), initial=0)
        eaten = min(most, (lasting + self.satiation) / 2) if lasting < self.satiation else most
        utility, price = self._formulas.given_utility, self.price
        return (
            shape.utility_not_concave(utility, price * least, price * most),
            shape.utility_not_regular(utility, price * least, price * eaten),
            shape.resources_not_concave(self._resources, self._thetas, low, high),
            shape.resources_not_increasing(self._resources, self._thetas, low, high),
            self._no_domain + NO_RANGE if self._needs_range else "",
        )

    @property
    def _needs_range(self) -> bool:
        return bool(self._no_steady_state) and not self.capital_range

    @property
    def concave_utility(self) -> bool:
        return not self._flaws[0]

    def _facts(self) -> dict[str, str]:
        values = {**self._formulas.parameters, "beta": self.beta}
        reasons = self.objection_by_method()
        objections = {name: reason for name, reason in reasons.items() if reason}
        subsistence = self.price * self._least_consumption
        facts = {
            "utility": _describe(self.utility, self._utility),
            "resources": _describe(self.resources, self._resources),
            "parameters": ", ".join(f"{name} = {value:g}" for name, value in values.items()),
            "shocks": describe_shocks(self.shocks),
            "constraint": f"k′ ≥ {self.limit:g}" if self.limit > -math.inf else "",
            "subsistence": f"{subsistence:.6g}" if subsistence else "",
            "steady states": ", ".join(
                f"k = {rest.k:.6g}"
                + ("" if rest.stable else " (unstable, and perhaps not optimal)")
                for rest in self._viable(self.typical_theta)
            ),
            "domain": "k from {:.4g} to {:.4g}".format(*self.domain()) if self._domain else "none",
            "valid methods": ", ".join(name for name in reasons if name not in objections),
            "not to be trusted": ", ".join(objections),
            "because": "; ".join(dict.fromkeys(objections.values())),
            "notice": " ".join(
                [*self.notices, self.long_run.no_optimum or self.long_run.runaway]
            ).strip(),
        }
        return {name: fact for name, fact in facts.items() if fact}

    def __repr__(self) -> str:
        return as_text("CustomGrowth", self._facts())

    def _repr_html_(self) -> str:
        typed = [role for role in ("utility", "resources") if isinstance(getattr(self, role), str)]
        markup = {
            role: mathml(getattr(self, role), VARIABLES[role], self.parameters) for role in typed
        }
        return as_html("<b>CustomGrowth</b>", self._facts(), **markup)


def _describe(given: Any, curve: curves.Curve) -> str:
    if isinstance(given, str):
        return given
    derivatives = "exact" if isinstance(curve, curves.TreeCurve) else "finite-difference"
    return f"the function {getattr(given, '__name__', 'given')}, with {derivatives} derivatives"


def describe_shocks(shocks: MarkovChain | AR1 | None) -> str:
    if isinstance(shocks, MarkovChain):
        return f"a {shocks.values.size}-state Markov chain"
    return repr(shocks) if shocks else ""
