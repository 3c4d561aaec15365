"""An endogenous-growth model with Epstein–Zin preferences and two controls."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError


class ClosedForm(NamedTuple):
    consumption_share: float  # c / a
    omega: float
    value_slope: float  # V / a


@dataclass(frozen=True, kw_only=True)
class EpsteinZin:
    """Endogenous growth with Epstein–Zin preferences and two controls.

    V(a) = max [c^p + β V(a′)^p]^(1/p), with p = 1 − 1/ψ and a′ = (a − c) R(ω), where ω is the share
    of physical capital. There is no risk, so risk aversion drops out.

    Parameters
    ----------
    beta : float
        The discount factor, in (0, 1).
    psi : float
        The elasticity of intertemporal substitution, at least 0.02 away from 1.
    alpha, A, delta : float
        R(ω) = 1 − δ + A ω^α (1 − ω)^(1−α): our variant, with an interior solution.
    returns : (float, float), optional
        Fixed gross returns to physical and human capital instead, as in He and Zhang (2013).
        Then ω is 0 or 1.

    Examples
    --------
    >>> import dpteach as dp
    >>> round(dp.EpsteinZin().closed_form().consumption_share, 6)
    0.069019
    """

    beta: float = 0.95
    psi: float = 0.5
    alpha: float = 0.36
    A: float = 0.30
    delta: float = 0.06
    returns: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        checks.fields(
            self,
            beta=(0, 1),
            psi=(0.05, 5, "[]"),
            alpha=(0, 1),
            A=(0, 10, "(]"),
            delta=(0, 1, "[)"),
        )
        if abs(self.psi - 1) < 0.02:
            raise InputError(
                f"psi = {self.psi:g}, but V has no limit at 1: keep 0.02 away from it."
            )
        if self.returns is not None:
            pair = checks.positive("returns", self.returns, 1).tolist()
            if len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"returns = {pair}, but it must be two different gross returns.")
            object.__setattr__(self, "returns", tuple(pair))
        if (share := self._eaten) <= 0:
            raise InputError(
                f"With beta = {self.beta:g}, psi = {self.psi:g} and a return of "
                f"{self.gross_return(self._best_omega):.4g} it always pays to postpone "
                "consumption, so there is no solution. Lower beta."
            )
        if abs(np.log(share) / (1 - self.psi)) > 600:
            raise InputError(
                f"With beta = {self.beta} and psi = {self.psi:g}, V is beyond floating-point "
                "numbers. Lower beta, or move psi away from 1."
            )

    @property
    def _best_omega(self) -> float:
        return self.alpha if self.returns is None else float(self.returns[0] > self.returns[1])

    @property
    def _eaten(self) -> float:
        return 1 - self.beta**self.psi * float(self.gross_return(self._best_omega)) ** (
            self.psi - 1
        )

    def gross_return(self, omega: Any) -> np.ndarray:
        """R(ω)."""
        if self.returns is None:
            return 1 - self.delta + self.A * omega**self.alpha * (1 - omega) ** (1 - self.alpha)
        return self.returns[0] * omega + self.returns[1] * (1 - omega)

    def closed_form(self) -> ClosedForm:
        """c/a = m = 1 − β^ψ R^(ψ−1) and V = m^(1/(1−ψ)) a, at the ω with the best return R.

        Returns
        -------
        ClosedForm
            `consumption_share`, `omega` and `value_slope`, which is V/a.
        """
        return ClosedForm(self._eaten, self._best_omega, self._eaten ** (1 / (1 - self.psi)))
