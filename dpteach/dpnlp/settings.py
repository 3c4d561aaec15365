"""The choices that define one programme, checked and with their defaults filled in."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.growth import GrowthModel
from dpteach.core.labor import LaborModel
from dpteach.dpnlp import METHOD
from dpteach.dpnlp.actions import Model
from dpteach.errors import InputError
from dpteach.messages import advise, lowering, phrase, raising
from dpteach.numerics import chebyshev

DEGREES = (14, 22, 32), (20, 32), (10, 14)  # without labour, with it, and for two countries
# By the number of capital stocks. Nodes are counted along one axis.
SHAPE_NODES = {1: 100, 2: 10}
HIGHEST_DEGREE = {1: 60, 2: 20}
MOST_NODES = {1: 1000, 2: 50}
MOST_COEFFICIENTS = 600
LARGEST_MATRIX = 4_000_000


def default_degrees(model: Model, log: bool) -> tuple[int, ...]:
    """The degree to try first, and those to go on to if it is not enough."""
    return (10, 14, 22, 26)[: 6 - 2 * model.stocks] if log else DEGREES[model.labor.countries]


def ample_nodes(model: Model, degree: int) -> int:
    """Enough nodes to keep spurious optima away, and an odd number, so that one is in the middle.

    A bump in V between two nodes pays off if the economy goes there and stays. So more nodes are
    needed where it is patient and settles quickly, as models without labour may.
    """
    if model.stocks == 2:
        return degree + 3 - degree % 2
    per_degree = 2 if model.labor.countries else max(4, 1.5 / math.sqrt(1 - model.beta))
    return min(2 * math.ceil(per_degree * degree / 2), MOST_NODES[1] - 2) + 1


@dataclass(frozen=True)
class Settings:
    model: Model
    degree: int
    nodes: int
    monotone: bool
    concave: bool
    shape_nodes: int
    continuation: bool
    expanded: bool
    domain: tuple[float, float]
    tol: float
    max_iter: int
    log: bool

    def __post_init__(self) -> None:
        stocks, shocks = self.model.stocks, len(self.model.chain.values)
        coefficients = shocks * math.comb(self.degree + stocks, stocks)
        smaller = lowering("degree"), lowering("shocks", words="use a chain with fewer states")
        checks.size("shocks × terms of this degree", coefficients, MOST_COEFFICIENTS, *smaller)
        constraints = shocks * (self.nodes**stocks + 2 * stocks * self.shape_nodes**stocks)
        checks.size(
            "coefficients (from degree) × constraints (from nodes and shape_nodes)",
            coefficients * constraints,
            LARGEST_MATRIX,
            lowering("nodes"),
            *smaller,
        )

    def but(self, **changes: Any) -> "Settings | None":
        """These settings with some changed, or None if that makes the programme too large."""
        try:
            return replace(self, **changes)
        except InputError:
            return None

    def richer(self, may_take_logs: bool) -> "Settings | None":
        """The next default settings, if there are any. V is close to a power of k, which on a wide
        domain takes many terms in k, and few in ln k."""
        log = self.log or (may_take_logs and self.model.stocks == 1 and self.domain[0] > 0)
        for degree in default_degrees(self.model, log):
            if (log, degree) > (self.log, self.degree):
                return self.but(log=log, degree=degree, nodes=ample_nodes(self.model, degree))
        return None

    def points(self, per_axis: int) -> np.ndarray:
        """Chebyshev nodes[n, stocks] of the chosen kind."""
        low, high = np.log(self.domain) if self.log else self.domain
        axis = chebyshev.nodes(low, high, per_axis, self.expanded)
        axis = np.exp(axis).clip(*self.domain) if self.log else axis
        return chebyshev.tensor(axis, self.model.stocks)

    def basis(self, degree: int) -> chebyshev.Basis:
        low, high = np.log(self.domain).tolist() if self.log else self.domain
        ends = chebyshev.widened(low, high, self.nodes) if self.expanded else (low, high)
        low, high = np.exp(ends).tolist() if self.log else ends
        return chebyshev.Basis(low, high, degree, self.model.stocks, self.log)


def checked(model: Model, **given: Any) -> Settings:
    """Settings from the arguments of `solve_dpnlp`."""
    checks.instance("model", model, GrowthModel, LaborModel)
    METHOD.require(model)
    stocks = model.stocks

    def get(name: str, default: Any) -> Any:
        return default if given[name] is None else given[name]

    log = checks.switch("log", get("log", False))
    domain = model.domain() if given["domain"] is None else given["domain"]
    domain = checks.interval("domain", domain, model.interior)
    if log and domain[0] <= 0:
        raise InputError(f"log = True, but the domain starts at {domain[0]:g}, which has no ln k.")
    nodes = checks.integer("nodes", get("nodes", MOST_NODES[stocks]), 3, MOST_NODES[stocks])
    degree = get("degree", min(default_degrees(model, log)[0], nodes - 1))
    degree = checks.integer("degree", degree, 1, HIGHEST_DEGREE[stocks])
    if given["nodes"] is None:
        nodes = ample_nodes(model, degree)
    if nodes <= degree:
        too_few = phrase(
            f"nodes = {nodes}, but degree = {degree} needs at least {degree + 1}",
            f"There are {nodes} nodes, but degree {degree} needs at least {degree + 1}",
        )
        too_few += ": fewer would leave the coefficients undetermined."
        raise InputError(too_few + advise(raising("nodes"), lowering("degree")))
    shape_nodes = get("shape_nodes", SHAPE_NODES[stocks])
    shape_nodes = checks.integer("shape_nodes", shape_nodes, 2, MOST_NODES[stocks])
    shape = checks.switch("shape", given["shape"])
    return Settings(
        model,
        degree,
        nodes,
        checks.switch("monotone", get("monotone", shape)),
        checks.switch("concave", get("concave", shape)),
        shape_nodes,
        checks.switch("continuation", given["continuation"]),
        checks.switch("expanded", given["expanded"]),
        domain,
        checks.number("tol", given["tol"], 0, 1),
        checks.integer("max_iter", given["max_iter"], 1, 1000),
        log,
    )
