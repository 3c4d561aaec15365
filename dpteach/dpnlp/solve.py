"""The public solver."""

from collections.abc import Iterator

import numpy as np

from dpteach.dpnlp import diagnosis, residuals, search
from dpteach.dpnlp.actions import Model
from dpteach.dpnlp.programme import Programme
from dpteach.dpnlp.result import DPNLPResult
from dpteach.dpnlp.settings import checked
from dpteach.results import RUNNING, History, solver


@solver
def solve_dpnlp(
    watched: bool,
    model: Model,
    *,
    degree: int | None = None,
    nodes: int | None = None,
    shape: bool = True,
    monotone: bool | None = None,
    concave: bool | None = None,
    shape_nodes: int | None = None,
    continuation: bool = False,
    expanded: bool = True,
    domain: tuple[float, float] | None = None,
    tol: float = 1e-4,
    max_iter: int = 50,
) -> Iterator[DPNLPResult]:
    """Find the highest Chebyshev polynomial V with V ≤ u + β E V at the nodes.

    degree        20 by default, or 12 for two countries; at most nodes − 1.
    nodes         along each axis; by default 2 × degree + 1, or degree + 2 for two countries.
    shape         imposes V′ ≥ 0 and V″ ≤ 0. `monotone` and `concave` overrule it for one each.
    shape_nodes   along each axis; 100 by default, or 10 for two countries.
    continuation  solves at degree 2, 3, ... in turn, as the paper's Algorithm 1 does.
    expanded      stretches the nodes to reach the ends of the domain.
    domain        (low, high) for capital; by default the model's.
    tol           the largest Bellman or Euler residual between the nodes that counts as converged.
    max_iter      the most linear programmes at any one degree.

    `.steps` yields a result for each linear programme, or with continuation for each degree.

    >>> from dpteach import LaborGrowth
    >>> round(float(solve_dpnlp(LaborGrowth(beta=0.9)).consumption(1.0)), 6)
    0.444444
    """
    settings = checked(
        model,
        degree=degree,
        nodes=nodes,
        shape=shape,
        monotone=monotone,
        concave=concave,
        shape_nodes=shape_nodes,
        continuation=continuation,
        expanded=expanded,
        domain=domain,
        tol=tol,
        max_iter=max_iter,
    )
    programme, history = Programme(settings), []
    for iterate in search.iterates(programme):
        history.append(iterate.record)
        moving, settled = iterate.status == search.MOVING, iterate.status == search.SETTLED
        finished = iterate.basis.degree == settings.degree if settled else not moving
        if finished or (watched and (settled or not continuation)):
            yield _result(programme, iterate, History(search.COLUMNS, history), finished)


def _result(
    programme: Programme, iterate: search.Iterate, history: History, finished: bool
) -> DPNLPResult:
    settings, optimum, turns = programme.settings, iterate.optimum, len(history["degree"])
    off_nodes = residuals.measure(settings, iterate.basis, optimum.b)
    outcome, message, edge = "running", RUNNING, ""
    if finished:
        outcome, message = diagnosis.explain(settings, iterate, off_nodes, turns)
        if outcome in ("solved", "degree too low"):
            edge = diagnosis.edge_note(settings, off_nodes)
        message += edge + settings.model._chain_note

    def by_stock(array: np.ndarray) -> np.ndarray:
        """Drop the last axis if there is only one capital stock."""
        return array[..., 0] if settings.model._stocks == 1 else array

    return DPNLPResult(
        converged=outcome == "solved",
        caveat=outcome == "solved" and bool(edge),
        iterations=turns,
        message=message,
        history=history,
        model=settings.model,
        domain=settings.domain,
        outcome=outcome,
        basis=iterate.basis,
        coefficients=optimum.b,
        objective=programme.objective(optimum.b),
        nodes=by_stock(programme.nodes),
        shape_nodes=by_stock(programme.shape_nodes),
        bellman_multipliers=optimum.bellman,
        monotone_multipliers=by_stock(optimum.shape[:, 0].swapaxes(1, 2)),
        concave_multipliers=by_stock(optimum.shape[:, 1].swapaxes(1, 2)),
        residuals=off_nodes,
    )
