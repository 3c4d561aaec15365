"""Finds the square of probabilities in a sheet, and what stands around it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from dpteach.errors import InputError
from dpteach.numerics.shocks import MOST_STATES, ROUNDING, are_probabilities, row_problem
from dpteach.readers import numbers
from dpteach.readers.sheet import Line, Sheet, number_in
from dpteach.results import count

LAYOUT = "Each state needs one row: its value, and then the probability of moving to each state"
MARGIN = 3  # rows or columns of numbers that may stand beside the matrix
UNREMARKED = 1e-5  # by which a row printed to six digits may miss a sum of 1


@dataclass
class Matrix:
    """One way in which a matrix could lie in a sheet."""

    rows: list[Line]
    columns: list[int]
    margins: list[int]  # other columns of numbers
    header: Line | None
    outside: list[Line]  # other rows of numbers

    def heading(self, column: int) -> str:
        return self.header.cells[column] if self.header else ""

    @property
    def is_headed(self) -> bool:
        """Whether the row above is a header, and no mere title."""
        return all(map(self.heading, self.columns))

    def _shift(self, column: int) -> int:
        return 2 if "%" in numbers.without_shares(self.heading(column)) else 0

    @cached_property
    def entries(self) -> np.ndarray:
        """NaN where a cell holds none."""
        as_written = self._divided(dict.fromkeys(self.columns, 0))
        shifts = {i: self._shift(i) for i in self.columns}
        # A spreadsheet's cell that shows 75% holds 0.75, and its heading must not divide it again.
        if not any(shifts.values()) or np.allclose(as_written.sum(axis=1), 1, atol=ROUNDING):
            return as_written
        return self._divided(shifts)

    def _divided(self, shifts: dict[int, int]) -> np.ndarray:
        found = [[numbers.value(row.cells[i], shifts[i]) for i in shifts] for row in self.rows]
        return np.array(found, dtype=float).clip(-1e100, 1e100)

    @cached_property
    def fit(self) -> float:
        """1 if every row holds probabilities, and less the less it is like a transition matrix."""
        good = are_probabilities(self.entries)
        if good.all():  # of two ways to read a table, one that needs no rescaling is likelier
            return 1.0 if (abs(self.entries.sum(axis=1) - 1) <= ROUNDING + 1e-12).all() else 0.9999
        return 0.999 if self._hint() else float(good.mean())

    def _hint(self) -> str:
        columns, rows = self.entries.sum(axis=0), self.entries.sum(axis=1)
        if np.allclose(columns, 1, atol=ROUNDING):
            return ". The columns do, so transpose the table: a row must be today's state"
        if any(np.allclose(sums, 100, atol=100 * ROUNDING) for sums in (rows, columns)):
            return ". If these are percentages, write each with a % sign"
        if np.allclose(rows, 0, atol=ROUNDING) and self.entries.trace() < 0:
            return ". If these are rates Q in continuous time, pass scipy.linalg.expm(Q)"
        return ""

    def transition(self, notes: list[str]) -> np.ndarray:
        """With rounded rows rescaled, and the columns in the order of the rows."""
        for row, (j, i) in product(self.rows, enumerate(self.columns)) if self.fit < 1 else ():
            number_in(row, row.cells[i], f"the probability of moving to state {j + 1}")
        for row, probabilities in zip(self.rows, self.entries, strict=True):
            if problem := row_problem(probabilities):
                raise row.mistake(f"the row of probabilities {problem}{self._hint()}")
        transition, sums = self.entries.clip(0), self.entries.sum(axis=1)
        rounded = np.flatnonzero(abs(sums - 1) > UNREMARKED)
        if rounded.size:
            places = (f"row {self.rows[i].number} sums to {sums[i]:.10g}" for i in rounded[:5])
            notes.append(f"Rescaled rounded probabilities to sum to 1: {', '.join(places)}.")
        transition /= np.where(abs(sums - 1) > 1e-12, sums, 1)[:, None]
        return transition[:, self.order]

    @cached_property
    def order(self) -> list[int]:
        """For each row's state, its column: by their labels if they have any, or by position."""
        positions = list(range(len(self.rows)))
        if not self.header or not self.is_headed:
            return positions
        headings = [self.heading(i) for i in self.columns]
        others = [i for i in range(len(self.header.cells)) if i not in self.columns]
        clash = False
        for column, simplify in product(others, (_labels, _stems)):
            across = simplify(headings)
            down = simplify([row.cells[column] for row in self.rows])
            if len(set(down)) == len(down) and set(across) == set(down):
                return [across.index(label) for label in down]
            if simplify is _labels and not numbers.are_row_numbers(headings):
                moved = {a for a, b in zip(across, down, strict=True) if a != b and a in down}
                clash |= bool(moved) and len(set(across)) == len(set(down)) == len(down)
        if clash:
            raise self.header.mistake(
                "the columns list the states in another order than the rows do, and not by quite "
                "the same names"
            )
        return positions


def _labels(cells: list[str]) -> list[float | str]:
    names = [re.sub(r"^(to|from)[ _]", "", cell.lower()) for cell in cells]
    return [name if (number := numbers.value(name)) is None else number for name in names]


def _stems(cells: list[str]) -> list[float | str]:
    """Without what all share: "now low" and "now high" as "low" and "high", "V1" as 1."""
    words = [re.findall(r"[^\W\d_]+|-?\d[\d.]*", cell[:80].lower()) for cell in cells]
    shared = set.intersection(*map(set, words))
    return _labels([" ".join(word for word in own if word not in shared) for own in words])


def find(sheet: Sheet) -> list[Matrix]:
    """The largest matrices of probabilities, or else the nearest thing to one."""
    if len(sheet.rows) > 10 * MOST_STATES:
        raise InputError(
            f"The table has {len(sheet.rows):,} rows, but the limit is {MOST_STATES} states."
        )
    figures = [_positions(row) for row in sheet.rows]
    numeric = [i for i, found in enumerate(figures) if len(found) > 1]
    if not numeric:
        raise InputError(f"No row holds two or more numbers. {LAYOUT}.")
    found = list(_placings(sheet.rows, figures, numeric))
    best = max(found, key=_merit, default=None)
    if best is None or (best.fit < 0.5 and best.margins != [best.columns[0] - 1]):
        raise _wrong_shape(sheet.rows, figures, numeric)
    if len(best.rows) > MOST_STATES:
        raise InputError(f"The table has {len(best.rows)} states, but the limit is {MOST_STATES}.")
    for row in best.rows:
        for i in _positions(row):
            if i > max(best.columns + best.margins) and not best.heading(i):
                raise row.mistake("it has more numbers than the other rows")
    ties = [m for m in found if m.fit > 0.999 and _merit(m) == _merit(best) and m.rows != best.rows]
    return [best, *ties]


def _merit(matrix: Matrix) -> tuple[float, int, bool]:
    """A first row of 0, 1 sums to one, but is more likely a header."""
    return matrix.fit, len(matrix.rows), not numbers.are_row_numbers(matrix.rows[0].figures())


def _positions(row: Line) -> list[int]:
    return [i for i, cell in enumerate(row.cells) if numbers.value(cell) is not None]


def _columns(rows: list[Line], figures: list[list[int]]) -> list[int]:
    """From the first to the last column that holds numbers in at least half of the rows."""
    tally = Counter(i for found in figures for i in found)
    common = [i for i in tally if 2 * tally[i] >= len(rows)] or list(tally)
    span = range(min(common), max(common) + 1)
    return [i for i in span if any(row.cells[i] for row in rows)]


def _placings(rows: list[Line], figures: list[list[int]], numeric: list[int]) -> Iterator[Matrix]:
    """Every square that leaves no number unexplained, those with the values first leading."""
    for above, below in product(range(MARGIN + 1), repeat=2):
        if above + below >= len(numeric):
            continue
        top, end = numeric[above], numeric[-1 - below] + 1
        n, columns = end - top, _columns(rows[top:end], figures[top:end])
        spare = len(columns) - n
        if not 0 <= spare <= (MARGIN if n > 1 or top else 1):
            continue
        header = rows[top - 1] if top else None
        outside = [rows[i] for i in numeric if not top <= i < end]
        is_numbered = numbers.are_row_numbers([row.cells[columns[0]] for row in rows[top:end]])
        usual = 2 if is_numbered and spare > 1 else 1
        for left in sorted(range(spare + 1), key=lambda left: left != usual):
            square = columns[left : left + n]
            margins = columns[:left] + columns[left + n :]
            matrix = Matrix(rows[top:end], square, margins, header, outside)
            if all(_is_explained(row, matrix) for row in outside) and not _is_cut(matrix):
                yield matrix


def _is_explained(row: Line, matrix: Matrix) -> bool:
    """A row outside the matrix is a header, has a number for each state, or holds totals."""
    figures, n = row.figures(), len(matrix.rows)
    if row is matrix.header and matrix.margins:
        if numbers.are_row_numbers(figures):
            return True
        if all(numbers.value(row.cells[i]) is None for i in matrix.margins):
            total = sum(numbers.value(row.cells[i]) or 0 for i in matrix.columns)
            return len(matrix.margins) == 1 or abs(total - 1) > ROUNDING  # else a mistyped state
    return n > 1 and (len(figures) == n or row.cells[0].lower() in ("sum", "total"))


def _is_cut(matrix: Matrix) -> bool:
    """Whether a margin of zeros shows it to be part of a wider matrix that has lost some rows."""
    left = [i for i in matrix.margins if i < matrix.columns[0]]
    return any(
        all(abs(numbers.value(row.cells[i]) or 0) <= ROUNDING for row in matrix.rows)
        for i in matrix.margins
        if i not in left[:1]
    )


def _wrong_shape(rows: list[Line], figures: list[list[int]], numeric: list[int]) -> InputError:
    top, end = numeric[0], numeric[-1] + 1
    n, columns = end - top, _columns(rows[top:end], figures[top:end])
    if n > MOST_STATES + MARGIN:
        return InputError(f"The table has {n} rows, but the limit is {MOST_STATES} states.")
    if len(columns) > n + 1:  # a state may be so mistyped that it was taken for a header or a note
        for row in [*rows[end : end + 1], *rows[max(top - 1, 0) : top]]:
            for i in columns if row.figures() or row.cells[0][:1].isdigit() else []:
                number_in(row, row.cells[i], "a state's value or probability")
    return InputError(
        f"Rows {rows[top].number} to {rows[end - 1].number} give {count(n, 'state')}, so each must "
        f"hold {n} probabilities that sum to 1, and may hold a value; but rows of "
        f"{count(len(columns), 'number')} like these do not. {LAYOUT}."
    )
