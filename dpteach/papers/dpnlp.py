"""Tables 1 to 3 of Cai, Judd, Lontzek, Michelangeli and Su (2013), NBER Working Paper 19034."""

import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from dpteach.collocation.solve import solve_reference
from dpteach.dpnlp.solve import solve_dpnlp
from dpteach.models.labor import LaborGrowth, TwoCountry
from dpteach.numerics.shocks import MarkovChain
from dpteach.papers.table import Entry, Row, Table, smaller

SOURCE = "Cai, Judd, Lontzek, Michelangeli and Su (2013)"
SHOCKS = MarkovChain(
    values=[0.95, 1.0, 1.05],  # type: ignore[arg-type]
    transition=[[0.75, 0.25, 0.0], [0.25, 0.5, 0.25], [0.0, 0.25, 0.75]],  # type: ignore[arg-type]
)
BETAS, GAMMAS, ETAS = (0.9, 0.95, 0.99), (0.5, 2.0, 8.0), (0.2, 1.0, 5.0)
SHARE = 0.05  # the published errors have two digits

# Arguments of `solve_dpnlp`, by the number of countries.
PAPER_SETTINGS: dict[int, dict[str, Any]] = {
    1: {"degree": 18, "nodes": 19, "shape_nodes": 100, "continuation": True},
    2: {"degree": 10, "nodes": 11, "shape_nodes": 10, "continuation": True},
}
FINER_SETTINGS: dict[int, dict[str, Any]] = {1: {"degree": 24}, 2: {"degree": 12}}

# The errors in (c, l): a line for each γ within each β, and a pair for each η.
# fmt: off
DETERMINISTIC = (
    (1.5e-6, 1.8e-6), (3.1e-6, 1.5e-6), (3.0e-6, 1.1e-6),
    (1.1e-6, 3.6e-6), (1.4e-6, 2.3e-6), (2.2e-6, 1.2e-6),
    (9.7e-6, 3.7e-6), (1.0e-6, 2.6e-6), (1.5e-6, 3.5e-6),
    (3.1e-6, 3.7e-6), (4.7e-6, 1.9e-6), (4.8e-6, 1.2e-6),
    (1.6e-6, 5.8e-6), (2.2e-6, 3.4e-6), (3.5e-6, 1.9e-6),
    (1.2e-6, 6.7e-6), (1.2e-6, 5.2e-6), (2.8e-6, 4.8e-6),
    (1.2e-5, 1.3e-5), (3.0e-5, 1.1e-5), (4.2e-5, 4.3e-6),
    (6.1e-6, 2.4e-5), (1.0e-5, 1.6e-5), (1.8e-5, 7.7e-6),
    (2.0e-6, 3.2e-5), (3.9e-6, 2.2e-5), (1.1e-5, 1.6e-5),
)
STOCHASTIC = (
    (1.9e-7, 5.2e-7), (2.5e-7, 4.5e-7), (2.5e-7, 4.7e-7),
    (1.4e-7, 5.0e-7), (2.0e-7, 5.9e-7), (3.0e-7, 4.4e-7),
    (1.1e-7, 8.4e-7), (1.6e-7, 8.8e-7), (8.5e-7, 1.2e-6),
    (3.7e-7, 4.8e-7), (3.9e-7, 4.2e-7), (4.4e-7, 4.4e-7),
    (2.9e-7, 6.6e-7), (3.2e-7, 5.9e-7), (4.4e-7, 4.4e-7),
    (2.3e-7, 9.6e-7), (3.0e-7, 8.7e-7), (9.7e-7, 1.3e-6),
    (4.1e-7, 6.1e-7), (4.5e-7, 4.6e-7), (4.1e-7, 4.6e-7),
    (3.0e-7, 1.1e-6), (3.4e-7, 7.4e-7), (5.9e-7, 5.4e-7),
    (1.5e-7, 1.5e-6), (1.8e-7, 1.3e-6), (2.2e-6, 3.1e-6),
)
TWO_COUNTRIES = (
    (6.4e-5, 1.5e-4), (9.0e-6, 3.0e-5), (8.0e-6, 8.0e-7),
    (6.2e-5, 2.3e-4), (4.5e-5, 6.5e-5), (8.5e-5, 3.2e-5),
    (8.4e-5, 1.2e-3), (2.1e-5, 1.1e-4), (1.3e-4, 2.0e-4),
)
# fmt: on


class Case(NamedTuple):
    model: LaborGrowth | TwoCountry
    published: tuple[float, float]


def _cases(kind: Any, betas: Sequence[float], errors: Sequence[tuple[float, float]]) -> list[Case]:
    parameters = itertools.product(betas, GAMMAS, ETAS)
    return [
        Case(kind(beta=beta, gamma=gamma, eta=eta), published)
        for (beta, gamma, eta), published in zip(parameters, errors, strict=True)
    ]


CASES = {
    1: _cases(LaborGrowth, BETAS, DETERMINISTIC),
    2: _cases(partial(LaborGrowth, shocks=SHOCKS), BETAS, STOCHASTIC),
    3: _cases(TwoCountry, [0.95], TWO_COUNTRIES),
}


def _row(case: Case) -> Row:
    model = case.model
    reference = solve_reference(model)
    result = solve_dpnlp.quietly(model, **PAPER_SETTINGS[model.stocks])
    entries: list[Entry] = []
    for column, ours in enumerate(result.errors(reference)):
        published, reason = case.published[column], ""
        if ours > (1 + SHARE) * published:
            finer = solve_dpnlp.quietly(model, **FINER_SETTINGS[model.stocks])
            reason = (
                f"Ours is {ours / published - 1:.0%} larger. At degree {finer.degree} it falls "
                f"to {finer.errors(reference)[column]:.1e}."
            )
        entry = smaller(("error in c", "error in l")[column], ours, published, SHARE, reason)
        entries.append(entry._replace(verdict="consistent") if entry.verdict == "better" else entry)
    settings = {"beta": model.beta, "gamma": model.gamma, "eta": model.eta}
    return Row(
        "β = {beta:g}, γ = {gamma:g}, η = {eta:g}".format(**settings), entries, settings=settings
    )


def _table(number: int, subject: str) -> Table:
    return Table(
        source=f"{SOURCE}, Table {number}",
        title=f"Largest relative errors, {subject}",
        rule="One degree after another, on the paper's nodes. An error is matched within "
        f"{SHARE:.0%} of the published one. A smaller one is only consistent with it: ours is "
        "against a far more accurate solution, and the paper's includes the error of its own "
        "reference, value iteration stopped at 1e-7.",
        size=len(CASES[number]),
        compute=partial(map, _row, CASES[number]),
    )


TABLES = [
    _table(1, "deterministic growth"),
    _table(2, "stochastic growth"),
    _table(3, "two countries"),
]
