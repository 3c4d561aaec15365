"""One iterate of the simulation method: a policy, and the simulation and regression it led to."""

from functools import cached_property
from typing import Any

import numpy as np

from dpteach import frames
from dpteach.core.solution import Solution
from dpteach.messages import advise, lowering, raising, setting, using
from dpteach.numerics.shocks import MarkovChain
from dpteach.results import immutable, shares_docs
from dpteach.simulation.basis import MOST_DEGREE
from dpteach.simulation.rule import SimulatedRule

STATE = """\
k : float or array_like
    Capital. In two sectors its last axis holds k and h.
theta : float or array_like, optional
    The shock, by its value; by default its steady state. In two sectors its last axis holds four.
shock : int or array_like, optional
    The shock, by its position in the model's chain."""

BY_VALUE = setting("method", "value", degree=3)
LONGER = raising("T", words="try a larger T")


@immutable
class SimulationResult(Solution):
    """A solution by simulation. Here a second argument without a name is θ, and not `shock`.

    Attributes
    ----------
    coefficients, names : ndarray, tuple of str
        Of the terms of W.
    k, theta, c, at_bound : ndarray
        The T simulated periods. In two sectors `k` has a last axis for (k, h), and `theta` one for
        the four shocks.
    target, fitted : ndarray
        What was regressed, and the fit: values, slopes (with a last axis in two sectors) or PEA's
        marginal values.
    rank, regressors, condition : int, int, float
        The regression identified `rank` of its `regressors` coefficients.
    change, tol : float
        How far the coefficients still move, and how far they may.
    history : History
        A row for the start and for each iteration: change, mu, rank, condition, bound_share, and a
        column for each of `names`.
    """

    rule: SimulatedRule
    method: str
    fit: str | None
    degree: int | None
    coefficients: np.ndarray
    names: tuple[str, ...]
    k: np.ndarray
    theta: np.ndarray
    c: np.ndarray
    at_bound: np.ndarray
    target: np.ndarray
    fitted: np.ndarray
    change: float
    tol: float
    rank: int
    regressors: int
    condition: float
    seed: int

    @property
    def box(self) -> tuple[float, float]:
        """The bounds on capital."""
        return self.domain

    @property
    def bound_share(self) -> float:
        """The share of simulated periods in which a bound on capital binds."""
        return float(self.at_bound.mean())

    def _shocks(self, theta: Any, shock: Any) -> dict[str, Any]:
        usual = theta is None and shock is None
        return {"shock": shock, "theta": self.model.typical_theta if usual else theta}

    @shares_docs(state=STATE)
    def consumption(self, k: Any, theta: Any = None, *, shock: Any = None) -> np.ndarray:  # type: ignore[override]
        """Today's consumption, c(k, θ).

        Parameters
        ----------
        {state}

        Returns
        -------
        float or ndarray
            For each state. Where k′ would leave its bounds, `InputError` is raised.
        """
        return super().consumption(k, **self._shocks(theta, shock))

    @shares_docs(state=STATE)
    def next_capital(self, k: Any, theta: Any = None, *, shock: Any = None) -> np.ndarray:  # type: ignore[override]
        """Tomorrow's capital, k′(k, θ).

        Parameters
        ----------
        {state}

        Returns
        -------
        float or ndarray
            k′, or (k′, h′). Where it would leave its bounds, `InputError` is raised.
        """
        return super().next_capital(k, **self._shocks(theta, shock))

    @shares_docs(state=STATE)
    def value(self, k: Any, theta: Any = None, *, shock: Any = None) -> np.ndarray:
        """The fitted value function, W(k, θ). PEA has none.

        Parameters
        ----------
        {state}

        Returns
        -------
        float or ndarray
            For each state.
        """
        return self.values(k, **self._shocks(theta, shock), derivative=0)

    @cached_property
    def euler_errors(self) -> np.ndarray:
        """As shares of consumption, in each period of a simulation with fresh shocks. They are
        infinite if the policy cannot be followed there."""
        errors = self.rule.euler_errors(*self.rule.fresh_states)
        errors.flags.writeable = False
        return errors

    @cached_property
    def elasticities(self) -> np.ndarray | None:
        """Of k′/h′ to the four shocks at the steady state, to compare with `model.elasticities()`.
        None in one sector."""
        if self.model.stocks == 1:
            return None
        nudge, k = 1e-4, np.full((8, 2), self.model.steady_state().k)
        k, h = self.rule.choose(k, np.exp(nudge * np.vstack([np.eye(4), -np.eye(4)]))).T
        elasticities = np.subtract(*np.log(k / h).reshape(2, 4)) / (2 * nudge)
        elasticities.flags.writeable = False
        return elasticities

    def summary(self) -> dict[str, str]:
        errors = self.euler_errors
        facts = {
            "Euler errors": f"mean {errors.mean():.1e}, largest {errors.max():.1e}",
            "periods at a bound": f"{self.bound_share:.2%}",
            "regression": f"rank {self.rank} of {self.regressors}, condition {self.condition:.2g}",
        }
        if self.elasticities is not None:
            facts["elasticities of k′/h′"] = listed(self.elasticities)
        return facts | self.estimate()

    def frame_columns(self) -> frames.Columns:
        """The simulation, since the fit says little about states that it did not visit."""
        periods = frames.numbered(**frames.named(self, "theta", "k", "c", "at_bound"))
        return {"t": np.arange(len(self.c))} | periods

    def measures(self) -> dict[str, float]:
        return super().measures() | frames.named(self, "bound_share")

    def remedy(self, excess: float = 0.0) -> str:
        chain = getattr(self.model, "shocks", None)
        if isinstance(chain, MarkovChain):
            unvisited = chain.stationary() @ ~np.isin(chain.values, self.theta)
            if unvisited > 0.1:  # as when the chain has several closed classes
                return " The simulation misses some values of θ." + advise(using("solve_dpnlp"))
        if self.at_bound.any():
            return ""
        if self.method == "pea":  # its regression is too noisy to gain from more terms
            return advise(BY_VALUE)
        if self.degree is None or self.degree == 1:
            return advise(setting("degree", 3))
        if self.fit == "level":
            return advise(setting("fit", "envelope"))
        if self.rank < self.regressors:
            return advise(lowering("degree", words="try a lower degree"), LONGER)
        highest = self.degree == (MOST_DEGREE if self.model.stocks == 1 else 4)
        if not highest:
            return advise(raising("degree", words="try a higher degree"))
        instead = using("solve_dpnlp") if self.model.stocks == 1 else lowering("sigma")
        return " The states vary too widely." + advise(instead)


def listed(numbers: np.ndarray) -> str:
    return "(" + ", ".join(f"{number:z.2f}" for number in numbers) + ")"
