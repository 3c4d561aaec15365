"""Collocation as a solver."""

from collections.abc import Iterator

import numpy as np

from dpteach import checks
from dpteach.collocation import NEEDS, equations
from dpteach.core.assumptions import Assumption
from dpteach.core.growth import GrowthModel
from dpteach.core.labor import LaborModel
from dpteach.core.model import RecursiveModel
from dpteach.core.smooth import SmoothSolution
from dpteach.errors import InputError
from dpteach.messages import Message, advise, lowering, narrowing, phrase, raising, using
from dpteach.results import RUNNING, History, immutable, solver


@immutable
class ReferenceResult(SmoothSolution):
    """A solution by collocation.

    Attributes
    ----------
    residual : float
        The largest Euler residual between the nodes.
    history : History
        A row for each set of nodes tried: nodes (along one axis) and euler.
    """

    residual: float

    def summary(self) -> dict[str, str]:
        return {"largest Euler residual": f"{self.residual:.1e}"} | self.estimate()

    def error_ceiling(self) -> float:
        return 10 * self.residual / (1 - self.model.beta)

    def remedy(self, excess: float) -> str:
        return advise(lowering("tol"))


@solver
def solve_reference(
    watched: bool,
    model: RecursiveModel,
    *,
    domain: tuple[float, float] | None = None,
    tol: float = 1e-9,
) -> Iterator[ReferenceResult]:
    """Solve a smooth model very accurately, to judge other methods by.

    ln k′ is a Chebyshev polynomial in ln k for each shock, and Newton's method makes
    u′(c) = β E u′(c′) F′(k′, θ′) hold at its nodes. Nodes are added until it holds between them.

    Parameters
    ----------
    model : Growth, CustomGrowth, LaborGrowth or TwoCountry
        It must be concave, with no constraint on investment.
    domain : (float, float), optional
        The range of capital, by default the model's. No bound is put on k′: if the policy leaves
        this range, the result's domain is wider.
    tol : float
        The largest Euler residual between the nodes that counts as converged.

    Returns
    -------
    ReferenceResult
        A solution, with `value` and `labor` too.

    Examples
    --------
    >>> import dpteach as dp
    >>> model = dp.Growth(gamma=1.0)
    >>> bool(abs(dp.solve_reference(model).next_capital(0.2) - model.exact_policy(0.2)) < 1e-12)
    True
    """
    checks.instance("model", model, GrowthModel, LaborModel)
    model.require_optimum()
    reason = "investment is irreversible" if model.undepreciated else model.first_violation(*NEEDS)
    if reason:
        irregular = model.first_violation(Assumption.CONCAVITY, Assumption.DOMAIN)
        other = "solve_grid" if irregular else "solve_endogenous_grid"
        raise InputError(
            "solve_reference needs the Euler equation to hold with equality and to single out the "
            f"optimum, but {reason}." + advise(using(other))
        )
    domain = checks.interval("domain", model.domain() if domain is None else domain)
    tol = checks.number("tol", tol, 1e-13, 1e-3, "[]")
    unknowns = len(model.chain.values) * equations.NODES[model.stocks][1]
    checks.size("shocks × nodes", unknowns, equations.MOST_UNKNOWNS)

    history: list[tuple[int, float]] = []
    for found in equations.refinements(model, model.chain, domain, tol):
        history.append((found.rule.method.mesh.m, found.residual))
        if watched or found.last:
            yield ReferenceResult(
                converged=found.residual <= tol and found.closed,
                iterations=len(history),
                message=_explain(found, tol) + model.chain_note if found.last else RUNNING,
                history=History(("nodes", "euler"), history),
                rule=found.rule,
                residual=found.residual,
            )


def _explain(found: equations.Refinement, tol: float) -> str:
    nodes, residual = len(found.rule.method.mesh.nodes), found.residual
    if residual == np.inf:
        around = narrowing("domain", words="try a domain around the steady state")
        return "Newton's method found no solution." + advise(around)
    if residual > tol:
        return Message(
            f"The Euler residual is still {residual:.1e} on {nodes} nodes",
            phrase(f", above tol = {tol:g}.", "."),
            advise(narrowing("domain", words="narrow the domain"), raising("tol")),
        )
    if not found.closed:
        finding = "The policy left every domain that was tried, so a wider one will not help."
        return finding + advise(using("solve_dpnlp"))
    return f"Solved on {nodes} nodes; the largest Euler residual is {residual:.1e}."
