"""One iterate of the simulation method: a policy, and the simulation and regression it led to."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.results import Result
from dpteach.simulation import accuracy
from dpteach.simulation.economy import Model, Path
from dpteach.simulation.method import Method
from dpteach.simulation.value import ValueMethod


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SimulationResult(Result):
    """`coefficients` go with `names`. In two sectors capital has a last axis for (k, h) and θ one
    for the four shocks, here and in the arguments of the policy functions.

    `k`, `theta`, `c` and `at_bound` are the T simulated periods, and `box` the bounds on capital.
    `target` is what was regressed and `fitted` the regression's fit: values, slopes (with a last
    axis in two sectors) or PEA's marginal values. The regression identified `rank` of its
    `regressors` coefficients. `history` has a row for the start and for each iteration: change,
    mu, rank, condition, bound_share, and a column for each of `names`.
    """

    model: Model
    method: str
    fit: str | None
    degree: int | None
    coefficients: np.ndarray
    names: tuple[str, ...]
    k: np.ndarray
    theta: np.ndarray
    c: np.ndarray
    at_bound: np.ndarray
    box: tuple[float, float]
    target: np.ndarray
    fitted: np.ndarray
    change: float
    tol: float
    rank: int
    regressors: int
    condition: float
    seed: int
    _method: Method
    _b: tuple[float, ...]

    @property
    def bound_share(self) -> float:
        """The share of simulated periods in which a bound on capital binds."""
        return float(self.at_bound.mean())

    def consumption(self, k: Any, theta: Any = None) -> np.ndarray:
        """c at any states. θ defaults to its steady state. If θ is not among a Markov chain's
        values, expectations are those of the nearest one."""
        path, shape = self._decide(k, theta)
        return path.c.reshape(shape)[()]

    def next_capital(self, k: Any, theta: Any = None) -> np.ndarray:
        """k′, or (k′, h′), within the bounds."""
        path, shape = self._decide(k, theta)
        return path.k_next.T.reshape(shape + self.k.shape[1:])[()]

    def value(self, k: Any, theta: Any = None) -> np.ndarray:
        """W(k, θ)."""
        if not isinstance(self._method, ValueMethod):
            raise InputError("method = 'pea' computes no value function. Use method = 'value'.")
        k, theta, shape = self._states(k, theta)
        shock_parts = self._method.economy.shock_parts(theta)
        return self._method.value(np.array(self._b), k, shock_parts).reshape(shape)[()]

    @cached_property
    def euler_errors(self) -> np.ndarray:
        """As shares of consumption, in each period of a simulation with fresh shocks. They are
        infinite if the policy cannot be followed there."""
        method, b = self._method, np.array(self._b)
        with np.errstate(all="ignore"):
            rng = np.random.default_rng([self.seed, 1])
            draws = method.economy.draw(rng, accuracy.FRESH_PERIODS)
            path = method.simulate(b, draws)
            errors = np.full(len(path.c), np.inf)
            if path.is_finite():
                errors = np.fmin(errors, accuracy.euler_errors(method, b, draws, path))
        errors.flags.writeable = False
        return errors

    @cached_property
    def elasticities(self) -> np.ndarray | None:
        """Of k′/h′ to the four shocks at the steady state, to compare with `model.elasticities()`.
        None in one sector."""
        if self.k.ndim == 1:
            return None
        elasticities = accuracy.elasticities(self._method, np.array(self._b))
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
        return facts

    def _judged(self, message: str, **verdict: Any) -> "SimulationResult":
        """A copy with a verdict, which keeps the checks already computed."""
        judged = replace(self, message=message, **verdict)
        vars(judged).update(vars(self) | vars(judged))
        return judged

    def _states(self, k: Any, theta: Any) -> tuple[np.ndarray, np.ndarray, tuple[int, ...]]:
        """k[stock, n] and theta[shock, n], and the shape that the n states came in."""
        economy = self._method.economy
        k = checks.positive("k", k)
        theta = checks.positive("theta", economy.usual_theta if theta is None else theta)
        if economy.stocks == 1:
            k, theta = k[..., None], theta[..., None]
        elif k.shape[-1:] != (2,):
            raise InputError(f"k has shape {k.shape}, but its last axis must hold k and h.")
        elif theta.shape[-1:] not in ((), (4,)):
            raise InputError(
                f"theta has shape {theta.shape}, but its last axis must hold 4 shocks."
            )
        try:
            shape = np.broadcast_shapes(k.shape[:-1], theta.shape[:-1])
        except ValueError:
            raise InputError(
                f"k holds states in the shape {k.shape[:-1]} and theta in the shape "
                f"{theta.shape[:-1]}, but the two must broadcast together."
            ) from None
        checks.size("states × terms", int(np.prod(shape)) * economy.numbers_per_state)
        k, theta = (
            np.broadcast_to(given, (*shape, width)).reshape(-1, width).T.copy()
            for given, width in ((k, economy.stocks), (theta, economy.shocks))
        )
        return k, theta, shape

    def _decide(self, k: Any, theta: Any) -> tuple[Path, tuple[int, ...]]:
        k, theta, shape = self._states(k, theta)
        path = self._method.decide(np.array(self._b), k, theta)
        if not np.isfinite(path.c).all():
            n = int(np.isfinite(path.c).argmin())
            raise InputError(
                f"With k = {k[0, n]:.4g} and θ = {theta[0, n]:.4g} no choice is feasible."
            )
        return path, shape


def listed(numbers: np.ndarray) -> str:
    return "(" + ", ".join(f"{number:z.2f}" for number in numbers) + ")"
