"""Uploaded tables: the short text that a link carries, and what a person can check them by.
The readers get the same numbers back from that text."""

from functools import lru_cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any
from urllib.parse import quote_plus

import numpy as np

import dpteach as dp
from dpteach.errors import DataWarning, InputError, collecting_warnings, warn
from dpteach.readers.ages import AGES, WORKING_AGES
from dpteach_widgets.frame.settings import Reading, Upload

if TYPE_CHECKING:
    from dpteach.readers.life_table import LifeTable

# nginx and Apache take addresses of 8,000 characters. A link with a pin holds the table twice,
# beside the other settings.
ROOM_IN_A_LINK = 3400
ROUNDINGS = {f".{n}f": f"{n} decimals" for n in (12, 9, 7, 6, 5)} | {".5g": "5 digits"}
LONG_RUN_TOLERANCE = 1e-3  # the sum over the states of the changes in their shares
STATES_THAT_FIT = 21


def _shortest(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _sample(name: str) -> str:
    return (files("dpteach") / "readers" / "samples" / name).read_text(encoding="utf-8")


def chain_text(chain: "dp.MarkovChain") -> str:
    rows = np.column_stack([chain.values, chain.transition])
    return "".join(",".join(map(_shortest, row)) + "\n" for row in rows)


def _rounded_text(chain: "dp.MarkovChain", form: str) -> str | None:
    """With spaces, which a link writes more briefly than commas. None if the long run would
    change, as when rare moves are all that joins the states."""
    transition = np.array([[float(format(p, form)) for p in row] for row in chain.transition])
    for row in transition:
        row[row.argmax()] = round(row.max() + 1 - row.sum(), 13)
    long_run = dp.MarkovChain(chain.values, transition).stationary()
    if abs(long_run - chain.stationary()).sum() > LONG_RUN_TOLERANCE:
        return None
    lines = []
    for theta, row in zip(chain.values, transition, strict=True):
        cells = [f"{p:.13g}".replace("e-0", "e-").removeprefix("0") or "0" for p in row]
        lines.append(" ".join([f"{theta:.12g}", *cells]))
    return "\n".join(lines) + "\n"


def _fits_a_link(text: str) -> bool:
    return len(quote_plus(text)) <= ROOM_IN_A_LINK


def tidy_chain(file: bytes, **choices: Any) -> str:
    """With every digit if a link has room for them, and otherwise with as many as it has."""
    chain = dp.read_markov_chain(file, **choices)
    text, note = chain_text(chain), ""
    for form, precision in ROUNDINGS.items():
        rounded = None if _fits_a_link(text) else _rounded_text(chain, form)
        if rounded and len(rounded) < len(text):
            text, note = rounded, f"To shorten links, probabilities were rounded to {precision}."
    if len(text) > Upload.longest:
        raise InputError(
            f"This chain has {chain.values.size} states, and is too long for a lab, whose links "
            f"must hold it. Use a chain of up to {STATES_THAT_FIT} states. Or solve yours in a "
            'notebook, with dp.Growth(shocks=dp.read_markov_chain("FILE")).'
        )
    if not _fits_a_link(text):
        note += " Some servers will refuse so long a link, above all with a pinned run."
    if note:
        warn(note.strip(), DataWarning, stacklevel=2)
    return text


def life_table_text(table: "LifeTable") -> str:
    lines = ["age,survival" + ("" if table.efficiency is None else ",efficiency")]
    for i, age in enumerate(AGES):
        cells = [str(age), _shortest(table.survival[i])]
        if table.efficiency is not None:
            cells.append(_shortest(table.efficiency[i]) if age in WORKING_AGES else "")
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"


@lru_cache(8)
def _read(reader: Any, text: str, **choices: Any) -> tuple[Any, str]:
    """With the reader's doubts, which stand under the control for as long as the table does."""
    with collecting_warnings() as doubts:
        return reader(text.encode(), **choices), "".join(f" {doubt}" for doubt in doubts)


def life_table_of(text: str) -> "LifeTable":
    return _read(dp.read_life_table, text)[0]


def chain_reading(text: str) -> Reading:
    chain, doubts = _read(dp.read_markov_chain, text, log=False)
    theta, shares = chain.values, chain.stationary()
    mean = shares @ theta
    variance = shares @ (theta - mean) ** 2
    line = f"Read: {theta.size} states, θ from {theta.min():.3g} to {theta.max():.3g}. "
    line += f"In the long run θ has mean {mean:.3g}"
    if variance > 1e-20 * mean**2:
        persistence = (shares * (theta - mean)) @ chain.transition @ (theta - mean) / variance
        line += f", standard deviation {variance**0.5:.2g}"
        line += f" and persistence (autocorrelation) {round(persistence, 3) + 0:g}"
    title = "Long-run share of each θ"
    return Reading(f"{line}.{doubts}", title, theta.tolist(), shares.tolist(), stems=True)


def life_table_reading(text: str) -> Reading:
    table, doubts = _read(dp.read_life_table, text)
    alive = np.cumprod(table.survival)
    years = (alive[:-1] + alive[1:]).sum() / 2  # deaths fall in the middle of a year
    line = (
        f"Read: of those aged {AGES[0]}, {alive[AGES.index(65)]:.0%} reach 65 and {alive[-1]:.0%} "
        f"reach {AGES[-1]}. Their life expectancy is {AGES[0] + years:.1f}, counting no year "
        f"after {AGES[-1]}."
    )
    line += " Efficiency was read too." * (table.efficiency is not None)
    return Reading(line + doubts, "Share alive, by age", list(AGES), alive.tolist(), stems=False)


def own_chain() -> Upload:
    return Upload(
        "chain",
        "Your own chain",
        "",
        tidy=tidy_chain,
        reading=chain_reading,
        sample=_sample("markov_chain.csv"),
        help="A transition matrix with its values of θ, from a file or pasted from Python, R, "
        "MATLAB or LaTeX. It replaces the shocks above.",
        folded=True,
    )


def own_life_table() -> Upload:
    return Upload(
        "table",
        "Your own life table",
        "",
        tidy=lambda file, **choices: life_table_text(dp.read_life_table(file, **choices)),
        reading=life_table_reading,
        sample=_sample("life_table.csv"),
        help="By single years of age, as a statistical office publishes it. You may add a column "
        "named efficiency.",
        folded=True,
    )
