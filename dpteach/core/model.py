"""What the models with a Bellman equation in one or two capital stocks have in common."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from dpteach.core.assumptions import Assumption
from dpteach.errors import InputError
from dpteach.messages import advise, lowering, phrase, setting
from dpteach.numerics.shocks import AR1, MarkovChain, Process

NO_SHOCKS = MarkovChain(np.ones(1), np.ones((1, 1)))
STATES_FOR_AR1 = 7
FINITE_HORIZON = setting("solver", "solve_backward", "use solve_backward, for a finite horizon")


class SteadyState(NamedTuple):
    """Capital and consumption at rest."""

    k: float
    c: float


class Allocation(NamedTuple):
    """One period, given today's and tomorrow's capital. Last axes run over the capital stocks."""

    k_next: np.ndarray
    c: np.ndarray
    labor: np.ndarray
    utility: np.ndarray  # the reward
    risk_aversion: np.ndarray | float
    cost: np.ndarray  # utility lost per unit of tomorrow's capital
    benefit: np.ndarray  # utility gained per unit of today's: V′, by the envelope theorem


class LongRun(NamedTuple):
    """Where the economy goes in the end, as far as that can be told without solving."""

    settles: bool = True  # into a steady state or a stationary distribution, with something to eat
    rests_anywhere: bool = False  # k′ = k at every k, so that no edge can hold it back
    runaway: str = ""  # why it leaves every range, if it does
    balanced: bool = False  # resources are proportional to capital, so no range is the right one
    no_optimum: str = ""  # why an infinite horizon has no best plan, if it has none


class RecursiveModel(ABC):
    """V(k, θ) = max r(k, k′, θ) + β E V(k′, θ′), subject to k′ ≥ `least_choice(k)`.

    Where that constraint is slack, the Euler equation is cost = β E benefit′.
    """

    beta: float
    shocks: MarkovChain | AR1 | None
    stocks: ClassVar[int] = 1
    discrete: ClassVar[bool] = False  # its states are given, and nothing lies between them

    @abstractmethod
    def steady_state(self) -> SteadyState:
        """Where the economy comes to rest without shocks.

        Returns
        -------
        SteadyState
            Capital `k` and consumption `c` where β F′(k) = 1, at θ = 1 or, if a chain's values do
            not span 1, at the nearest of them.
        """

    @abstractmethod
    def domain(self) -> tuple[float, float]:
        """The range of capital that solvers cover by default.

        Returns
        -------
        (float, float)
            The lowest and the highest capital. The economy is not meant to leave this range.
        """

    def first_domain(self) -> tuple[float, float]:
        """The domain as far as it can be told without solving the model."""
        return self.domain()

    @property
    def constant_reward(self) -> float:
        """What `allocate` leaves out of each period's reward."""
        return 0.0

    @property
    def constant_value(self) -> float:
        """What must therefore be added to V."""
        return self.constant_reward / (1 - self.beta)

    @property
    def price(self) -> float:
        """Of a unit of k′, in consumption. Kernels, `u` and `F` count goods in units of k′."""
        return 1.0

    @abstractmethod
    def allocate(self, k: np.ndarray, theta: np.ndarray, k_next: np.ndarray) -> Allocation:
        """The reward and its slopes, for k[n, stocks], theta[n] and k_next[n, stocks]."""

    def feasible_choice(self, k: np.ndarray, theta: np.ndarray, low: float) -> np.ndarray:
        """Capital for tomorrow, at least `low`, that leaves something to eat."""
        return np.maximum(k, low)

    def violations(self) -> dict[Assumption, str]:
        """The assumptions that this model breaks, each with the reason."""
        return {}

    def first_violation(self, *assumptions: Assumption) -> str:
        """Why the first of these that fails does so, or ""."""
        violations = self.violations()
        return next((violations[each] for each in assumptions if each in violations), "")

    @property
    def policy_may_jump(self) -> bool:
        return Assumption.CONCAVITY in self.violations()

    def objection_by_method(self) -> dict[str, str]:
        """For every method, "" if it can be trusted."""
        from dpteach.methods import METHODS  # a layer above

        return {name: method.objection(self) for name, method in METHODS.items()}

    def objections(self) -> dict[str, str]:
        """The methods that cannot be trusted on this model.

        Returns
        -------
        dict
            The reason, by each method's name in `compare`. Grid search needs no first-order
            conditions, so it is never among them.
        """
        return {name: reason for name, reason in self.objection_by_method().items() if reason}

    def require_optimum(self) -> None:
        """Raise `InputError` if an infinite horizon has no best plan."""
        if self.beta == 1:
            unbounded = (
                "With " + phrase("beta", "β") + " = 1 an infinite horizon has no finite value."
            )
            raise InputError(unbounded + advise(FINITE_HORIZON, lowering("beta")))
        if reason := self.long_run.no_optimum:
            raise InputError(reason + advise(FINITE_HORIZON))

    @property
    def interior(self) -> bool:
        """Whether capital stays positive, around a steady state and clear of any fixed limit."""
        return True

    @property
    def long_run(self) -> LongRun:
        return LongRun()

    @property
    def limit(self) -> float:
        """Tomorrow's capital must be at least this."""
        return -np.inf

    def least_choice(self, k: np.ndarray) -> np.ndarray:
        """The true constraint on k′. Unlike the edge of a grid, it is no fault if it binds."""
        kept = self.undepreciated * k if self.undepreciated else np.full(k.shape, -np.inf)
        return np.maximum(kept, self.limit)

    def edge_advice(self, lower: bool, upper: bool, ends: tuple[float, float]) -> str:
        """What the model itself can say, after a space, when a policy touches these edges of a
        method's range, which has these `ends`."""
        return ""

    @property
    def undepreciated(self) -> float:
        """Tomorrow's capital must be at least this share of today's."""
        return 0.0

    @property
    def process(self) -> Process:
        """The shocks, as they were given."""
        return self.shocks or NO_SHOCKS

    @cached_property
    def chain(self) -> MarkovChain:
        """The shocks, for methods that need finitely many."""
        if isinstance(self.shocks, AR1):
            return MarkovChain.rouwenhorst(STATES_FOR_AR1, self.shocks.rho, self.shocks.sigma)
        return self.shocks or NO_SHOCKS

    @property
    def chain_note(self) -> str:
        """What a method that uses `chain` must add to its message."""
        if isinstance(self.shocks, AR1):
            return f" The AR(1) was replaced by Rouwenhorst's {STATES_FOR_AR1}-state chain."
        return ""

    @cached_property
    def typical_theta(self) -> float:
        """1, or 0 if θ can be negative; unless a chain's values all lie on one side of that."""
        if isinstance(self.shocks, MarkovChain):
            low, high = self.shocks.values.min(), self.shocks.values.max()
            return float(np.clip(1.0 if low >= 0 else 0.0, low, high))
        return 1.0

    @cached_property
    def memo(self) -> dict[Any, Any]:
        """For what others work out about this model, and would like to keep as long as it lives."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the parameters, and not the compiled functions that are cached beside them."""
        return {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]
