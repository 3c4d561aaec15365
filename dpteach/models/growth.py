"""The neoclassical growth model, which every method in the course solves."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core import primitives
from dpteach.core.assumptions import Assumption
from dpteach.core.growth import GrowthModel
from dpteach.core.model import SteadyState
from dpteach.core.primitives import Primitives
from dpteach.errors import InputError
from dpteach.messages import advise, lowering, raising
from dpteach.models.domain import around, covering
from dpteach.numerics.shocks import AR1, MarkovChain, check_productivity


@dataclass(frozen=True, kw_only=True)
class Growth(GrowthModel):
    """The neoclassical growth model.

    max E Σ β^t c^(1−γ)/(1−γ) subject to c + k′ = θ k^α + (1 − δ) k. The defaults are those of
    Esteban-Bravo and Nogales (2008).

    Parameters
    ----------
    alpha : float
        Capital's share of output.
    beta : float
        The discount factor, in (0, 1). With a finite horizon it may be 1.
    gamma : float
        Relative risk aversion, up to 50. At 1, utility is logarithmic.
    delta : float
        The share of capital that wears out in a period.
    shocks : MarkovChain or AR1, optional
        The process for productivity θ. Without one, θ = 1.
    irreversible : bool
        If true, installed capital cannot be eaten: k′ ≥ (1 − δ) k.

    Examples
    --------
    >>> import dpteach as dp
    >>> round(dp.Growth(alpha=0.5, beta=0.8).steady_state().k, 6)
    0.16
    """

    alpha: float = 0.33
    beta: float = 0.99
    gamma: float = 0.6
    delta: float = 1.0
    shocks: MarkovChain | AR1 | None = None
    irreversible: bool = False

    def __post_init__(self) -> None:
        checks.fields(
            self, alpha=(0, 1), beta=(0, 1, "(]"), gamma=(0, 50, "(]"), delta=(0, 1, "[]")
        )
        check_productivity(self.shocks)
        checks.switch("irreversible", self.irreversible)

    def steady_state(self) -> SteadyState:
        return self.rest(self.typical_theta)

    def rest(self, theta: float) -> SteadyState:
        rental = 1 / self.beta - 1 + self.delta
        if rental == 0:
            raise InputError(
                "With beta = 1 and delta = 0 saving always pays, so there is no steady state."
                + advise(raising("delta"), lowering("beta"))
            )
        log_k = math.log(self.alpha * theta / rental) / (1 - self.alpha)
        if abs(log_k) > 200:
            raise InputError(
                f"alpha = {self.alpha:g} puts steady-state capital at exp({log_k:.0f}), beyond "
                "what floating-point numbers can work with. Lower alpha."
            )
        k = (self.alpha * theta / rental) ** (1 / (1 - self.alpha))
        return SteadyState(k, (rental / self.alpha - self.delta) * k)

    def domain(self) -> tuple[float, float]:
        return covering(self, self._resources, self.gamma)

    def first_domain(self) -> tuple[float, float]:
        return self._domain

    def _resources(self, k: Any, theta: Any) -> Any:
        return theta * k**self.alpha + (1 - self.delta) * k

    @cached_property
    def _domain(self) -> tuple[float, float]:
        rests = (self.rest(theta).k for theta in self.chain.values.tolist())
        return around(self, self._resources, self.gamma, *rests)

    @property
    def has_closed_form(self) -> bool:
        """True with logarithmic utility and full depreciation."""
        return self.gamma == 1 and self.delta == 1

    def exact_policy(self, k: Any, theta: Any = 1.0) -> np.ndarray:
        """k′ = α β θ k^α, for logarithmic utility and full depreciation.

        Parameters
        ----------
        k : float or array_like
            Capital.
        theta : float or array_like
            Productivity.

        Returns
        -------
        ndarray
            Tomorrow's capital.
        """
        self._require_closed_form()
        k, theta = checks.positive("k", k), checks.positive("theta", theta)
        try:
            return self.alpha * self.beta * theta * k**self.alpha
        except ValueError:
            raise InputError(
                f"k has shape {k.shape}, and theta cannot have {theta.shape}."
            ) from None

    def exact_value(self, k: Any) -> np.ndarray:
        """V = a(θ) + α ln k / (1 − α β), for logarithmic utility and full depreciation.

        Parameters
        ----------
        k : float or array_like
            Capital.

        Returns
        -------
        ndarray
            V[shock, point], on the model's chain.
        """
        self._require_closed_form()
        saving, chain = self.alpha * self.beta, self.chain
        flow = math.log(1 - saving) + (saving * math.log(saving) + np.log(chain.values)) / (
            1 - saving
        )
        level = np.linalg.solve(np.eye(len(flow)) - self.beta * chain.transition, flow)
        return np.add.outer(level, self.alpha / (1 - saving) * np.log(checks.positive("k", k)))

    def _require_closed_form(self) -> None:
        self.require_optimum()
        if not self.has_closed_form:
            raise InputError(
                f"gamma = {self.gamma:g} and delta = {self.delta:g}, but the closed form needs "
                "both to be 1."
            )

    def violations(self) -> dict[Assumption, str]:
        if self.undepreciated == 0:
            return {}
        reason = "it solves first-order conditions as equalities, and cannot take k′ ≥ (1 − δ)k"
        return {Assumption.EULER_EQUATION: reason}

    @property
    def undepreciated(self) -> float:
        return 1 - self.delta if self.irreversible else 0.0

    @cached_property
    def primitives(self) -> Primitives:
        return primitives.standard(alpha=self.alpha, gamma=self.gamma, delta=self.delta)
