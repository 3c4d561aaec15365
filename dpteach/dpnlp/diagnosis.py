"""Why a solve ended as it did, and what to change."""

import math
from typing import Any

import numpy as np

from dpteach.dpnlp import search
from dpteach.dpnlp.programme import Programme
from dpteach.dpnlp.rule import Greedy, Residuals
from dpteach.dpnlp.search import Iterate
from dpteach.dpnlp.settings import (
    HIGHEST_DEGREE,
    MOST_COEFFICIENTS,
    SHAPE_NODES,
    Settings,
    ample_nodes,
)
from dpteach.messages import (
    Cause,
    Direction,
    Remedy,
    advise,
    caveat_on,
    lowering,
    narrowing,
    phrase,
    raising,
    setting,
    using,
    widening,
)
from dpteach.results import count

FAR_BETTER = 10
ROUGHLY_RIGHT = 0.05
LOWER_DEGREE = lowering("degree", words="lower the degree")
MORE_NODES = raising("nodes", words="add nodes")
MORE_SHAPE_NODES = raising("shape_nodes", words="add shape nodes")
BOTH_SHAPES = setting("monotone", True, "impose both shape constraints", concave=True)
NARROWER = narrowing("domain", words="narrow the domain")
IN_LOGARITHMS = setting("log", True, "give log=True")


def _rival(settings: Settings, residual: float) -> Settings | None:
    """Safer settings, of no higher degree, whose answer is far better and roughly right.

    Such an answer shows that the polynomials were rich enough and the optimum was the wrong one.
    """
    stocks = settings.model.stocks
    for degree in (settings.degree, max(settings.degree // 2, 1)):
        rival = settings.but(
            degree=degree,
            nodes=max(settings.nodes, ample_nodes(settings.model, settings.degree)),
            shape_nodes=max(settings.shape_nodes, SHAPE_NODES[stocks]),
            monotone=True,
            concave=True,
            continuation=False,
            expanded=True,
        )
        if rival and rival != settings:
            *_, last = search.iterates(Programme(rival))
            if last.rule.residuals().largest < min(residual / FAR_BETTER, ROUGHLY_RIGHT):
                return rival
    return None


def _switch_to(rival: Settings, settings: Settings) -> Remedy:
    names = ("degree", "nodes", "monotone", "concave", "shape_nodes", "continuation", "expanded")
    first, *others = [name for name in names if getattr(rival, name) != getattr(settings, name)]
    return setting(first, getattr(rival, first), **{name: getattr(rival, name) for name in others})


def richer(model: Any, degree: int, nodes: int) -> Remedy:
    """A higher degree, with nodes to match; or, at the limit, another method."""
    higher = min(degree + max(2, degree // 2), HIGHEST_DEGREE[model.stocks])
    coefficients = len(model.chain.values) * math.comb(higher + model.stocks, model.stocks)
    if higher == degree or coefficients > MOST_COEFFICIENTS:
        is_smooth = model.interior and not model.undepreciated
        return using("solve_reference" if is_smooth else "solve_endogenous_grid")
    if nodes >= ample_nodes(model, degree) and nodes > higher + 2:
        return raising("degree", words="raise the degree")
    more = (raising("nodes", ample_nodes(model, higher)),)
    words = f"raise the degree to {higher}, with nodes={more[0].value}"
    return Remedy("degree", Direction.RAISE, higher, words, more)


def _limit_binds(rule: Greedy) -> bool:
    model, shocks = rule.model, len(rule.b)
    if model.limit < rule.domain[0]:
        return False
    poorest = np.full((shocks, 1), rule.domain[0])
    return bool((rule.choose(poorest, np.arange(shocks)) <= model.limit).any())


def explain(settings: Settings, last: Iterate, off_nodes: Residuals, turns: int) -> tuple[str, str]:
    """The outcome in a word or two, and the message."""
    degree, residual = last.rule.basis.degree, off_nodes.largest
    shaped = settings.monotone and settings.concave
    if last.status == search.UNBOUNDED:
        options = [MORE_SHAPE_NODES, MORE_NODES, LOWER_DEGREE] if shaped else [BOTH_SHAPES]
        return "unbounded", (
            f"The programme is unbounded at degree {degree}: V can rise without limit at the nodes "
            "by swinging between them." + advise(*options)
        )
    if last.status == search.STUCK:
        return "stopped", (
            f"Rounding errors stopped the linear programme at degree {degree}."
            + advise(MORE_NODES, LOWER_DEGREE, NARROWER)
        )
    if last.status == search.OUT_OF_TURNS:
        return "stopped", (
            "The actions were still changing after "
            + phrase("max_iter = ", "")
            + f"{settings.max_iter} linear programmes at degree {degree}."
            + advise(raising("max_iter"))
        )
    if residual <= settings.tol:
        return "solved", (
            f"Solved in {count(turns, 'linear programme')}; the largest residual between the "
            f"nodes is {residual:.1e}."
        )
    allowed = phrase(f"tol = {settings.tol:g}", f"the {settings.tol:g} that is allowed")
    found = f"the residual between the nodes is {residual:.1e}, above " + allowed + "."
    if _limit_binds(last.rule):
        return "kink", caveat_on(
            Cause.KINK,
            f"Solved at degree {degree}, with a residual of {residual:.1e} between the nodes. "
            "Where the limit on k′ starts to bind, the policy has a kink, which no polynomial can "
            "follow." + advise(using("solve_endogenous_grid"), using("solve_grid")),
        )
    if rival := _rival(settings, residual):
        bellman_rows = len(last.optimum.b) * settings.nodes**settings.model.stocks
        shape = last.optimum.multipliers[bellman_rows:]
        binding = count(int(np.count_nonzero(shape)), "shape constraint")
        return "spurious optimum", (
            f"A spurious optimum: it solves the programme, with {binding} binding, but "
            + found
            + f" Safer settings make it over {FAR_BETTER} times smaller."
            + advise(_switch_to(rival, settings))
        )
    options = [richer(settings.model, degree, settings.nodes)]
    # Otherwise any other change may lead to a spurious optimum.
    is_safe = shaped and settings.nodes >= min(ample_nodes(settings.model, degree), 4 * degree)
    options += [NARROWER] if is_safe and not off_nodes.at_edge.any() else []
    model = settings.model
    may_take_logs = model.interior and not (model.labor.countries or model.undepreciated)
    if may_take_logs and is_safe and degree > 3 and not settings.log:
        options.append(IN_LOGARITHMS)
    return "degree too low", (
        f"Degree {degree} is too low: the programme is solved, but " + found + advise(*options)
    )


def edge_note(settings: Settings, off_nodes: Residuals) -> str:
    model, (low, high) = settings.model, settings.domain
    if not off_nodes.at_edge.any() or model.long_run.rests_anywhere:
        return ""
    touched = off_nodes.k.reshape(len(off_nodes.k), -1)[off_nodes.at_edge.any(axis=0), 0]
    lower = bool(touched.min() < (low + high) / 2 and low > model.limit)
    wider = widening("domain", words="widen the domain", down=lower, up=not lower)
    finding = (
        f" Tomorrow's capital touches the edge of the domain ({low:.4g}, {high:.4g}), so this is "
        "the model with capital confined to it."
    )
    return caveat_on(
        Cause.EDGE,
        finding + (model.edge_advice(lower, not lower, settings.domain) or advise(wider)),
    )
