"""An accurate solution to judge the others by: collocation on the Euler equation.

ln k′ is a tensor Chebyshev polynomial in ln k, and Newton's method makes cost = β E benefit′ hold
at the nodes. Nodes are added until it also holds between them. Nothing is maximised, and of the
model only `_allocate` is used, so the method shares little with those that it judges.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dpteach import checks
from dpteach.dpnlp.policy import PolicyResult
from dpteach.errors import InputError
from dpteach.models.growth import GrowthModel
from dpteach.models.labor import LaborModel
from dpteach.models.recursive import RecursiveModel
from dpteach.numerics import chebyshev
from dpteach.results import RUNNING, History, solver

NODES = {1: (6, 20, 30, 45, 70, 100), 2: (5, 9, 14, 18, 22, 28)}  # per axis, by stocks
MOST_UNKNOWNS = 2500
MOST_WIDENINGS = 8
NUDGE = 1e-8  # in ln k, for derivatives


class Collocation:
    """A policy is held as its values: ln k′[shock, node, stock]."""

    def __init__(self, model: RecursiveModel, domain: tuple[float, float], m: int) -> None:
        self.model, self.domain, self.m = model, domain, m
        self.low, self.high = np.log(domain).tolist()
        axis = chebyshev.nodes(self.low, self.high, m)
        self.log_k = chebyshev.tensor(axis, model._stocks)
        self._fit = np.linalg.inv(chebyshev.polynomials(axis, self.low, self.high, m - 1)[:, 0])

    def weights(self, log_k: np.ndarray, derivative: int = 0, axis: int = 0) -> np.ndarray:
        """[point, node]: these turn values at the nodes into values, or derivatives, at `log_k`."""
        weights = np.ones((len(log_k), 1))
        for stock, x in enumerate(log_k.T):
            T = chebyshev.polynomials(x.copy(), self.low, self.high, self.m - 1)
            factor = T[:, derivative if stock == axis else 0] @ self._fit
            weights = weights[:, :, None] * factor[:, None, :]
            weights = weights.reshape(len(log_k), self.m ** (stock + 1))
        return weights

    def every_shock(self, log_k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """k[shock × point, stock] and θ[shock × point]."""
        theta = self.model._chain.values
        return np.tile(np.exp(log_k), (len(theta), 1)), np.repeat(theta, len(log_k))

    def gap(self, log_k: np.ndarray, today: np.ndarray, tomorrow: np.ndarray) -> np.ndarray:
        """ln(cost / β E benefit′)[n, stock], given ln k′[n, stock] and ln k″[shock′, n, stock]."""
        cost = self.model._allocate(*self.every_shock(log_k), np.exp(today)).cost
        return np.log(cost / self._benefits(today, tomorrow).sum(axis=0))

    def _benefits(self, today: np.ndarray, tomorrow: np.ndarray) -> np.ndarray:
        """β × probability × benefit′[shock′, n, stock]."""
        model, P = self.model, self.model._chain.transition
        k_after = np.exp(tomorrow).reshape(-1, model._stocks)
        benefit = model._allocate(*self.every_shock(today), k_after).benefit
        chances = np.repeat(P.T, len(today) // len(P), axis=1)
        return model.beta * chances[:, :, None] * benefit.reshape(tomorrow.shape)

    def residuals(self, policy: np.ndarray, log_k: np.ndarray | None = None) -> np.ndarray:
        """The gap at the nodes, or at other points."""
        today = policy if log_k is None else self.weights(log_k) @ policy
        today = today.reshape(-1, self.model._stocks)
        return self.gap(self.log_k if log_k is None else log_k, today, self.weights(today) @ policy)

    def jacobian(self, policy: np.ndarray, gap: np.ndarray) -> np.ndarray:
        """The policy at a node matters at that node today, and everywhere tomorrow."""
        today = policy.reshape(gap.shape)
        weights, rows = self.weights(today), np.arange(len(today))
        tomorrow = weights @ policy
        benefits = self._benefits(today, tomorrow)
        jacobian = np.empty((*gap.shape, *policy.shape))
        for stock, nudge in enumerate(NUDGE * np.eye(self.model._stocks)):
            later = (benefits - self._benefits(today, tomorrow + nudge)) / benefits.sum(axis=0)
            jacobian[..., stock] = (later / NUDGE).transpose(1, 2, 0)[..., None] * weights[
                :, None, None, :
            ]
            moved = self.gap(self.log_k, today + nudge, self.weights(today + nudge) @ policy)
            jacobian.reshape(*gap.shape, *gap.shape)[rows, :, rows, stock] += (moved - gap) / NUDGE
        return jacobian.reshape(gap.size, gap.size)

    def solve(self, policy: np.ndarray, tol: float) -> np.ndarray:
        """Newton's method, halving each step until the residuals fall."""
        gap = self.residuals(policy)
        for _ in range(40):
            if not tol < abs(gap).max() < np.inf:
                break
            try:
                step = np.linalg.solve(self.jacobian(policy, gap), gap.ravel())
            except np.linalg.LinAlgError:
                break
            for length in 0.5 ** np.arange(20 if abs(gap).max() > 1e-9 else 1):
                trial = policy - length * step.reshape(policy.shape)
                trial_gap = self.residuals(trial)
                if (trial_gap**2).sum() < (gap**2).sum():
                    policy, gap = trial, trial_gap
                    break
            else:
                break
        return policy

    def guesses(self) -> Iterator[np.ndarray]:
        """Save the steady state's share of resources; or else keep capital where it is."""
        model, (k, theta) = self.model, self.every_shock(self.log_k)
        steady, stay = model.steady_state(), model._feasible_choice(k, theta, self.domain[0])
        c = model._allocate(k, theta, stay).c[:, None]
        saved = stay * (1 + c / stay.mean(axis=1, keepdims=True)) / (1 + steady.c / steady.k)
        for k_next in (saved, stay):
            yield np.log(k_next).reshape(-1, *self.log_k.shape)

    def between_nodes(self) -> np.ndarray:
        """The peaks of T_m, both ends included, where the error of interpolation is largest."""
        share = np.sin(np.linspace(0, np.pi / 2, self.m + 1)) ** 2
        return chebyshev.tensor(self.low + (self.high - self.low) * share, self.model._stocks)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReferenceResult(PolicyResult):
    """`residual` is the largest Euler residual between the nodes. `history` has a row for each
    set of nodes tried: nodes (along one axis) and euler."""

    residual: float
    _method: Collocation
    _policy: np.ndarray

    def summary(self) -> dict[str, str]:
        return {"largest Euler residual": f"{self.residual:.1e}"}

    def _interpolate(self, values: np.ndarray, log_k: np.ndarray, *derivative: int) -> np.ndarray:
        pieces = np.array_split(log_k, 1 + len(log_k) // 2000)  # to keep the weights small
        return np.hstack([self._method.weights(piece, *derivative) @ values for piece in pieces])

    def _choose(self, k: np.ndarray, shock: np.ndarray) -> np.ndarray:
        return np.exp(self._interpolate(self._policy, np.log(k))[shock, np.arange(len(k))])

    @cached_property
    def _values(self) -> np.ndarray:
        """V[shock, node, 1], from the linear equations V = u + β E V′ along the policy."""
        model, method = self.model, self._method
        today = self._policy.reshape(-1, model._stocks)
        utility = model._allocate(*method.every_shock(method.log_k), np.exp(today)).utility
        chances = np.repeat(model._chain.transition, len(method.log_k), axis=0)
        moves = (chances[:, :, None] * method.weights(today)[:, None, :]).reshape(len(today), -1)
        values = np.linalg.solve(np.eye(len(today)) - model.beta * moves, utility)
        return values.reshape(len(self._policy), -1, 1)

    def _value(self, k: np.ndarray, shock: np.ndarray, derivative: int, axis: int) -> np.ndarray:
        def in_logs(order: int) -> np.ndarray:
            values = self._interpolate(self._values, np.log(k), order, axis)
            return values[shock, np.arange(len(k)), 0]

        in_levels = in_logs(2) - in_logs(1) if derivative == 2 else in_logs(derivative)
        return in_levels / k[:, axis] ** derivative


@np.errstate(all="ignore")
def _refine(
    method: Collocation, guess: np.ndarray | None, tol: float
) -> tuple[np.ndarray, float, tuple[float, float]]:
    """The policy on these nodes, its residual between them, and the range of its k′."""
    for start in [*([] if guess is None else [guess]), *method.guesses()]:
        policy = method.solve(start, tol / 10)
        if abs(method.residuals(policy)).max() < max(tol, 1e-9):
            break
    else:
        return start, np.inf, method.domain
    between = method.between_nodes()
    residual = float(np.nan_to_num(abs(method.residuals(policy, between)).max(), nan=np.inf))
    k_next = np.exp(method.weights(between) @ policy)
    return policy, residual, (float(k_next.min()), float(k_next.max()))


@solver
def solve_reference(
    watched: bool,
    model: RecursiveModel,
    *,
    domain: tuple[float, float] | None = None,
    tol: float = 1e-9,
) -> Iterator[ReferenceResult]:
    """Solve a smooth model until its Euler residual between the nodes is below `tol`.

    `domain` is (low, high) for capital, by default the model's. No bound is put on k′: if the
    policy leaves the domain, the result's domain is wider than the one asked for.

    >>> from dpteach import Growth
    >>> model = Growth(gamma=1.0)
    >>> bool(abs(solve_reference(model).next_capital(0.2) - model.exact_policy(0.2)) < 1e-12)
    True
    """
    checks.instance("model", model, GrowthModel, LaborModel)
    if isinstance(model, GrowthModel):
        _require_smooth(model)
    low, high = checks.interval("domain", model.domain() if domain is None else domain)
    tol = checks.number("tol", tol, 1e-13, 1e-3, "[]")
    stocks, shocks = model._stocks, len(model._chain.values)
    checks.size("shocks × nodes", shocks * NODES[stocks][1], MOST_UNKNOWNS)
    sizes = [m for m in NODES[stocks] if shocks * stocks * m**stocks <= MOST_UNKNOWNS]

    history: list[tuple[int, float]] = []
    method, guess, widenings = Collocation(model, (low, high), sizes.pop(0)), None, 0
    while True:
        policy, residual, (least, most) = _refine(method, guess, tol)
        history.append((method.m, residual))
        closed = low <= least and most <= high
        widen = not closed and residual < 1e-2 and widenings < MOST_WIDENINGS
        solved = residual <= tol and closed
        finished = solved or not (sizes or widen)
        if watched or finished:
            yield ReferenceResult(
                converged=solved,
                iterations=len(history),
                message=_explain(method, residual, tol, closed) if finished else RUNNING,
                history=History(("nodes", "euler"), history),
                model=model,
                domain=(low, high),
                residual=residual,
                _method=method,
                _policy=policy,
            )
        if finished:
            return
        if widen:
            low = min(least, low / 1.4) if least < low else low
            high = max(most, high * 1.4) if most > high else high
            widenings += 1
        last, method = method, Collocation(model, (low, high), method.m if widen else sizes.pop(0))
        guess = last.weights(method.log_k) @ policy if residual < np.inf else None


def _require_smooth(model: GrowthModel) -> None:
    """DPNLP's objections are to models that are not concave, so they apply here too."""
    reason = "investment is irreversible" if model._undepreciated else ""
    if reason := reason or model.objections().get("dpnlp", ""):
        raise InputError(
            "solve_reference needs the Euler equation to hold with equality and to single out the "
            f"optimum, but {reason}. Use solve_grid."
        )


def _explain(method: Collocation, residual: float, tol: float, closed: bool) -> str:
    if residual == np.inf:
        text = "Newton's method found no solution. Try a domain around the steady state."
    elif residual > tol:
        text = (
            f"The Euler residual is still {residual:.1e} on {len(method.log_k)} nodes, above "
            f"tol = {tol:g}. Narrow the domain, or raise tol."
        )
    elif not closed:
        text = "The policy left every domain that was tried. Give a wider domain."
    else:
        text = f"Solved on {len(method.log_k)} nodes; the largest Euler residual is {residual:.1e}."
    return text + method.model._chain_note
