"""Finds the states' values: beside the matrix, above it, below it, or in the caller's hands."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import ChoiceNeeded, InputError
from dpteach.readers import numbers
from dpteach.readers.chain.matrix import Matrix
from dpteach.readers.sheet import Line, Sheet, quoted

_VALUE = re.compile(r"(state.?)?(values?|levels?|theta|θ|z|y|grid)")
_INDEX = re.compile(r"|states?|index|id|no|nr|number|[nis#]|rows?|from.*|.*[/\\].*|unnamed.*|today")
_OTHER = re.compile(r"\b(sums?|totals?|check|stationary|ergodic|invariant|initial|pi|π|dist\w*)\b")
_LOG = re.compile(r"(?<![a-z])(logs?|ln)(?![a-z])|\b(log|ln)[a-zθ]\b|(log|ln)theta")


class Vector(NamedTuple):
    """Numbers that could be the states' values."""

    name: str
    place: str
    cells: list[tuple[Line, str]]

    def read(self, sheet: Sheet) -> list[float]:
        return [sheet.amount(row, cell, "the state's value") for row, cell in self.cells]

    def is_count(self) -> bool:
        """Whether it only numbers the states, for all that its name says."""
        found = sorted((cell for _, cell in self.cells), key=lambda x: numbers.value(x) or 0)
        return numbers.are_row_numbers(found) and not _VALUE.fullmatch(self.name)


def given(values: Any, n: int) -> np.ndarray:
    """The caller's values, which may be text such as "0.9, 1.1" or "0,9; 1,1"."""
    if isinstance(values, str):
        text = values.strip("[](){} \t\n")
        ways = (re.split(gap, text) for gap in (r",?\s*[;\s]\s*", r"[,;\s]+"))
        found = ([numbers.value(cell) for cell in cells] for cells in ways)
        values = next((x for x in found if len(x) == n and None not in x), None)
        if values is None:
            raise InputError(f"values = {text!r:.60}, but it must be {n} numbers, one a state.")
    array = checks.array("values", values, 1)
    if len(array) != n:
        raise InputError(f"values has {len(array)} numbers, but the matrix has {n} states.")
    return array


def missing(n: int) -> ChoiceNeeded:
    """The question for a matrix that comes without values."""
    example = [round(1 + 0.05 * (2 * i / max(n - 1, 1) - 1), 4) for i in range(n)]
    return ChoiceNeeded(
        "values",
        f"This matrix comes without values of θ. What are those of its {n} states, in the order of "
        "its rows?",
        {},
        str(example) if n < 8 else "[...]",
    )


def vectors(sheet: Sheet, matrix: Matrix, notes: list[str]) -> list[Vector]:
    """Those that the file leaves possible. A column's values count for more than its header's."""
    found = [v for v in _columns(matrix) if not _OTHER.search(v.name.replace("_", " "))]
    beside = found[1:] if found and found[0].is_count() else found
    apart = [v for v in _apart(sheet, matrix) if not _OTHER.search(v.name.replace("_", " "))]
    apart = [v for v in apart if not v.is_count()]
    left = beside + [v for v in apart if not beside or v.cells[0][0] is not matrix.header]
    if not left and found and not _is_index(found[0], matrix):
        if len(matrix.rows) > 1:
            notes.append("The first column was read as θ, though it may only number the rows.")
        return found
    return [v for v in left if _VALUE.fullmatch(v.name)] or left


def _is_index(count: Vector, matrix: Matrix) -> bool:
    """Whether the header shows them to be mere row numbers: it says so, or counts too."""
    headings = [re.sub(r"^\D+", "", matrix.heading(i)) for i in matrix.columns]
    is_repeated = numbers.are_row_numbers(headings)
    return matrix.is_headed and (is_repeated or _INDEX.fullmatch(count.name) is not None)


def _columns(matrix: Matrix) -> Iterator[Vector]:
    """A column that is mostly numbers is offered even with a bad cell, which is then named."""
    before = [i for i in range(matrix.columns[0]) if i not in matrix.margins]
    spoilt = [i for i in before[-1:] if _VALUE.fullmatch(matrix.heading(i).lower())]
    spoilt = [i for i in spoilt if any(re.search(r"\d", row.cells[i]) for row in matrix.rows)]
    for i in matrix.margins or spoilt:
        cells = [(row, row.cells[i]) for row in matrix.rows]
        is_sum = i > matrix.columns[0] and all(numbers.value(cell) == 1 for _, cell in cells)
        if not is_sum:
            yield Vector(matrix.heading(i).lower().strip(" ="), "a column", cells)


def _apart(sheet: Sheet, matrix: Matrix) -> Iterator[Vector]:
    """Rows with a number for each state, and runs of as many rows with one number."""
    n, name = len(matrix.rows), ""
    inside = set(map(id, matrix.rows))
    for size, run in groupby(
        sheet.rows, lambda row: -1 if id(row) in inside else len(row.figures())
    ):
        rows = list(run)
        if size == 1 and len(rows) == n > 1:
            yield Vector(
                name,
                f"rows {rows[0].number} to {rows[-1].number}",
                [(row, row.figures()[0]) for row in rows],
            )
        for row in rows if size == n > 1 else []:
            cells = [(row, cell) for cell in row.figures()]
            if row is matrix.header:
                cells = [cells[i] for i in matrix.order]
            label = next((cell for cell in row.cells if cell and cell not in row.figures()), name)
            yield Vector(label.lower().strip(" =:"), f"row {row.number}", cells)
        name = rows[-1].text().lower().strip(" =:") if size == 0 else ""


def which(found: list[tuple[Vector, list[float]]]) -> ChoiceNeeded:
    """The question for several sets of values."""
    options: dict[str, list[float]] = {}
    for vector, values in found:
        shown = ", ".join(f"{x:g}" for x in values[:5]) + ", …" * (len(values) > 5)
        label = f"{quoted(vector.name) if vector.name else vector.place}: {shown}"
        options[label + " " * sum(other.rstrip() == label for other in options)] = values
    return ChoiceNeeded("values", "Which numbers are the states' values of θ?", options)


def seem_logs(sheet: Sheet, name: str) -> bool:
    """Whether the values' name says so, or a listing goes on to take their exponential."""
    code = "".join(row.cells[0] for row in sheet.rows).lower()
    return _LOG.search(name) is not None or (
        name != "" and f"exp({name})" in code.replace(".(", "(")
    )


def levels(values: np.ndarray, log: bool | None, is_named: bool = False) -> np.ndarray:
    """θ itself. `is_named` is whether the file calls the values logarithms."""
    is_negative = values.min() < 0
    if log is None and is_named != is_negative:
        options = {"logarithms: θ is e to their power": True, "θ itself": False}
        problem = "The file speaks of logarithms, but none of its values is negative."
        if is_negative:
            problem = f"One value is {values.min():g}, and productivity cannot be negative."
        raise ChoiceNeeded("log", f"{problem} Are they logarithms of θ?", options)
    if not (is_named if log is None else log):
        return values
    if abs(values).max() > 700:
        raise InputError(f"The values reach {abs(values).max():g}, which is too far for ln θ.")
    return np.exp(values)
