"""A Markov chain from a table, a listing, a DataFrame or a QuantEcon chain."""

import re
from itertools import product
from typing import Any, cast

import numpy as np

from dpteach import checks
from dpteach.errors import ChoiceNeeded, DataWarning, warn
from dpteach.numerics.shocks import MOST_STATES, MarkovChain
from dpteach.readers.chain import matrix
from dpteach.readers.chain import values as states
from dpteach.readers.formats.load import load
from dpteach.readers.sheet import Sheet
from dpteach.readers.source import Source

_MISPRINTED = {  # lines by which a program shows that it did not print an array as it is
    r"1\.0e[-+]\d+ \*": "MATLAB printed a common factor; use format long g, and paste again",
    r"Columns? \d+ (through|and) \d+:?": "MATLAB printed the columns in parts; paste mat2str(P)",
    r"\[?\d+ rows x \d+ columns\]?": "pandas left some numbers out; paste df.to_csv()",
}


def read_markov_chain(
    source: Source, *, values: Any = None, log: bool | None = None, sheet: str | None = None
) -> MarkovChain:
    """Read a Markov chain: a matrix with a row for each of today's states, and their values of θ.

    The values may stand beside the matrix, above it or below it. If something is left open, the
    error says which argument to add.

    Parameters
    ----------
    source : path, bytes, file, DataFrame, array or quantecon.MarkovChain
        A file may be text such as CSV, a workbook, or a listing from Python, MATLAB, Julia,
        R, Fortran, Stata or LaTeX. A listing is never run.
    values : array_like, optional
        The states' values, in the order of the rows. They replace any in the file.
    log : bool, optional
        Whether the values are ln θ.
    sheet : str, optional
        The name of a workbook's sheet.

    Returns
    -------
    MarkovChain
        For a model's `shocks`.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.read_markov_chain(b"0,9; 75%; 25%\\n1,1; 1/2; 1/2").transition.tolist()
    [[0.75, 0.25], [0.5, 0.5]]
    >>> listing = b"P = [0.9 0.1; 0.3 0.7]"
    >>> dp.read_markov_chain(listing, values=[-0.1, 0.1], log=True).values.round(3)
    array([0.905, 1.105])
    """
    log = None if log is None else checks.switch("log", log)
    notes: list[str] = []
    if hasattr(source, "P") and hasattr(source, "state_values"):
        return _from_quantecon(source, values, log)
    are_labelled = hasattr(source, "loc") and hasattr(values, "loc")
    if are_labelled and set(values.index) == set(labels := cast(Any, source).index):
        values = values.loc[labels]
    page = _one_sheet(load(source), sheet)
    for row, (sign, advice) in product(page.rows[: 10 * MOST_STATES], _MISPRINTED.items()):
        if re.fullmatch(sign, row.text()):
            raise row.mistake(advice)
    square, numbers, name = _with_values(page, matrix.find(page), values, notes)
    levels = states.levels(numbers, log, states.seem_logs(page, name))
    chain = MarkovChain(levels, square.transition(notes))
    for note in notes:
        warn(note, DataWarning, stacklevel=2)
    return chain


def _from_quantecon(chain: Any, values: Any, log: bool | None) -> MarkovChain:
    n = checks.integer("the number of states", chain.P.shape[0], 1, MOST_STATES)
    if (values := chain.state_values if values is None else values) is None:
        raise states.missing(n)
    transition = chain.P.toarray() if hasattr(chain.P, "toarray") else chain.P
    return MarkovChain(states.levels(states.given(values, n), log), transition)


def _one_sheet(sheets: list[Sheet], name: str | None) -> Sheet:
    if named := [s for s in sheets if s.name.casefold() == str(name).casefold()]:
        return named[0]
    sizes = {s: sum(len(row.figures()) > 1 for row in s.rows[:100]) for s in sheets}
    tables = [s for s in sheets if sizes[s] > 1] or [max(sheets, key=sizes.__getitem__)]
    if len(tables) == 1 and (name is None or not tables[0].name):
        return tables[0]
    problem = "Several sheets hold tables" if name is None else f"There is no sheet {name!r:.60}"
    raise ChoiceNeeded(
        "sheet", f"{problem}. Which should be read?", {s.name: s.name for s in tables}
    )


def _with_values(
    page: Sheet, squares: list[matrix.Matrix], values: Any, notes: list[str]
) -> tuple[matrix.Matrix, np.ndarray, str]:
    """The matrix, the states' values, and what the file calls them.

    There are several `squares` if values that sum to 1 could be the matrix's first or last row.
    """
    squares[0].transition([])  # its mistakes come before any question
    n = len(squares[0].rows)
    if values is not None and len(squares) == 1:
        return squares[0], states.given(values, n), ""
    found = {
        tuple(vector.read(page)): (square, vector)
        for square in squares[::-1]
        for vector in states.vectors(page, square, notes)[::-1]
    }
    if values is not None:
        chosen = tuple(states.given(values, n).tolist())
        found = {chosen: found[chosen]} if chosen in found else found
    if not found:
        if values is None:
            raise states.missing(n)
        raise squares[0].rows[0].mistake("the matrix has a row too many; delete it")
    if len(found) > 1 or (values is not None and chosen not in found):
        raise states.which([(vector, list(key)) for key, (_, vector) in reversed(found.items())])
    ((key, (square, vector)),) = found.items()
    return square, np.array(key), vector.name
