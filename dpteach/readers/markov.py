"""A Markov chain from a table with a row per state: its value, and then its probabilities."""

import warnings
from collections import Counter

import numpy as np

from dpteach.errors import InputError
from dpteach.numerics.shocks import MOST_STATES, ROUNDING, MarkovChain, row_problem
from dpteach.readers import numbers
from dpteach.readers.source import Source
from dpteach.readers.table import Cells, Line
from dpteach.results import count

LAYOUT = "Each state needs one row: its value, and then the probability of moving to each state"


def read_markov_chain(source: Source) -> MarkovChain:
    """Read a Markov chain from a table.

    Each row holds a state's value of θ, and then the probabilities of moving from it to each
    state. A title, a header, and a column of names for the states are optional.

    Parameters
    ----------
    source : path, bytes or file
        A CSV, TSV or xlsx file.

    Returns
    -------
    MarkovChain
        For a model's `shocks`.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.read_markov_chain(b"0,9; 75%; 25%\\n1,1; 1/2; 1/2").transition.tolist()
    [[0.75, 0.25], [0.5, 0.5]]
    """
    table = Cells(source)
    header, rows, columns = _locate(table)
    if len(rows) > MOST_STATES:
        raise InputError(f"The table has {len(rows)} states, but the limit is {MOST_STATES}.")
    if header:
        _check_header(header, rows, columns)
    values = [table.amount(row, columns[0], "the state's value") for row in rows]
    transition = _probabilities(table, header, rows, columns[1:])
    for row, value, probabilities in zip(rows, values, transition, strict=True):
        if value < 0:
            raise row.mistake(
                f"the state's value is {value:g}, but θ must be positive or zero (not ln θ)"
            )
        if problem := row_problem(probabilities):
            raise row.mistake(f"the row of probabilities {problem}{_hint(transition)}")
    return MarkovChain(np.array(values), _rescaled(rows, transition))


def _locate(table: Cells) -> tuple[Line | None, list[Line], list[int]]:
    """The header, the states' rows, and the columns of the values and probabilities."""
    numeric = [i for i, row in enumerate(table.rows) if row.count_numbers() > 1]
    if not numeric:
        raise InputError(f"No row holds two or more numbers. {LAYOUT}.")
    rows = table.rows[numeric[0] : numeric[-1] + 1]
    header = table.rows[numeric[0] - 1] if numeric[0] else None
    if len(rows) > 1 and _is_header(rows[0], rows[1:]):
        header, rows = rows[0], rows[1:]
    columns = _columns(rows)
    if header and header.cells[columns[-1]].lower().removeprefix("row ") in ("sum", "total"):
        columns.pop()
    if header and len(columns) == len(rows) + 2 and _counts([r.cells[columns[0]] for r in rows]):
        columns.pop(0)  # the states' numbers
    for row in rows:
        for i, cell in enumerate(row.cells):
            is_named = header is not None and header.cells[i] != ""
            if i > columns[-1] and not is_named and numbers.value(cell) is not None:
                raise row.mistake("it has more numbers than the other rows")
    if len(columns) != len(rows) + 1:
        _blame_a_neighbour(table, numeric, len(columns) - 1 - len(rows))
        raise InputError(
            f"Rows {rows[0].number} to {rows[-1].number} give {count(len(rows), 'state')}, so each "
            f"must hold {len(rows) + 1} numbers, but they hold {len(columns)}. {LAYOUT}."
        )
    return header, rows, columns


def _columns(rows: list[Line]) -> list[int]:
    """From the first to the last column that holds numbers in at least half of the rows."""
    tally = Counter(
        i for row in rows for i, cell in enumerate(row.cells) if numbers.value(cell) is not None
    )
    common = [i for i in tally if 2 * tally[i] >= len(rows)] or list(tally)
    span = range(min(common), max(common) + 1)
    return [i for i in span if any(row.cells[i] for row in rows)]


def _counts(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2, ... or 1, 2, 3, ..."""
    found = [numbers.value(cell) for cell in cells]
    return found in (list(range(len(found))), list(range(1, len(found) + 1)))


def _is_header(first: Line, rest: list[Line]) -> bool:
    """A header may hold numbers: the states' values, or the columns' numbers. It is told from a
    state by there being one row too many for the table's width."""
    columns = _columns(rest)
    if len(columns) <= len(rest):
        return False
    labels = [first.cells[i] for i in columns]
    if numbers.value(labels[0]) is not None:
        return _counts(labels) and len(columns) == len(rest) + 1
    is_state = abs(sum(numbers.value(cell) or 0 for cell in labels[1:]) - 1) <= ROUNDING
    return len(columns) == len(rest) + 1 or not is_state


def _blame_a_neighbour(table: Cells, numeric: list[int], missing_rows: int) -> None:
    """A first or last state may be so mistyped that it was taken for a header or a note."""
    for i in (numeric[-1] + 1, numeric[0] - 1):
        if missing_rows > 0 and 0 <= i < len(table.rows):
            row = table.rows[i]
            if row.count_numbers() or row.cells[0][:1].isdigit():
                for column in _columns([table.rows[j] for j in numeric]):
                    table.number(row, column, "a state's value or probability")


def _probabilities(
    table: Cells, header: Line | None, rows: list[Line], columns: list[int]
) -> np.ndarray:
    transition = np.empty((len(rows), len(columns)))
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            label = header.cells[column] if header else ""
            percent = "%" in label and numbers.value(label) is None
            what = f"the probability of moving to state {j + 1}"
            transition[i, j] = table.number(row, column, what, percent)
    return transition


def _hint(transition: np.ndarray) -> str:
    if np.allclose(transition.sum(axis=0), 1, atol=ROUNDING):
        return ". The columns do, so transpose the table: a row must be today's state"
    if np.allclose(transition.sum(axis=1), 100, atol=100 * ROUNDING):
        return ". If these are percentages, write each with a % sign"
    return ""


def _check_header(header: Line, rows: list[Line], columns: list[int]) -> None:
    """Columns are read by position, so the header must not say that they are in another order."""
    labels = [_label(header.cells[column]) for column in columns[1:]]
    if sum(label in ("value", "values", "theta", "θ") for label in labels) == 1:
        raise header.mistake("the states' values must come before the probabilities")
    for column in range(columns[0] + 1):  # the states' names, and their values
        states = [_label(row.cells[column]) for row in rows]
        if labels != states and Counter(labels) == Counter(states):
            raise header.mistake("the columns list the states in another order than the rows do")


def _label(cell: str) -> float | str:
    name = cell.lower().removeprefix("to ").removeprefix("from ")
    number = numbers.value(name)
    return name if number is None else number


def _rescaled(rows: list[Line], transition: np.ndarray) -> np.ndarray:
    """As `MarkovChain` would rescale rounded rows, but naming them as the file does."""
    sums = transition.sum(axis=1)
    rounded = np.flatnonzero(abs(sums - 1) > 1e-12)
    if rounded.size:
        places = ", ".join(f"row {rows[i].number} sums to {sums[i]:.10g}" for i in rounded[:5])
        warnings.warn(f"Rescaled rounded probabilities to sum to 1: {places}.", stacklevel=3)
        transition[rounded] /= sums[rounded, None]
    return transition
