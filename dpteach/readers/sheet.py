"""Numbered rows of cells: the one form that every kind of input is brought to."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.source import too_large

MOST_ROWS = 100_000
MOST_COLUMNS = 500
MOST_CELLS = 1_000_000

Rows = Iterable[tuple[int, list[str]]]

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-./ ]+[^\W\d]{3,4}\.?|\d\d?[./]\d\d?[./]\d{2,4}")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


class Line(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]

    def mistake(self, problem: str) -> InputError:
        return InputError(f"Row {self.number}: {problem}.")

    def figures(self) -> list[str]:
        """The cells that hold numbers."""
        return [cell for cell in self.cells if numbers.value(cell) is not None]

    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class Sheet:
    """`rows` are of equal length, without the rows and columns that are wholly empty.

    `positions` numbers the columns that are left as the file does, starting from `first`.
    """

    def __init__(self, rows: Rows, name: str = "", first: int = 1) -> None:
        filled: list[Line] = []
        used: set[int] = set()
        for number, cells in rows:
            if columns := [i for i, cell in enumerate(cells) if cell.strip()]:
                used.update(columns)
                filled.append(Line(number, cells[: columns[-1] + 1]))
                check_size(len(filled), len(used))
        columns = sorted(used)
        self.name, self.positions = name, [first + i for i in columns]
        self.rows = [
            Line(number, [_tidy(cells[i]) if i < len(cells) else "" for i in columns])
            for number, cells in filled
        ]

    @property
    def in_workbook(self) -> bool:
        """No other sheet has a name."""
        return bool(self.name)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return numbers.decimal_marks(cell for row in self.rows for cell in row.cells)

    def amount(self, row: Line, cell: str, what: str) -> float:
        """A number that, unlike a probability, might be in the thousands."""
        if numbers.is_ambiguous(cell, self._decimal_marks):
            raise row.mistake(
                f"{what} is {quoted(cell)}, whose mark could be a decimal one or separate "
                "thousands; use one decimal mark throughout, and no thousands separators"
            )
        return number_in(row, cell, what)


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise too_large(
            f"The table is larger than the limit of {MOST_ROWS:,} rows, {MOST_COLUMNS} columns or "
            f"{MOST_CELLS:,} cells"
        )


def number_in(row: Line, cell: str, what: str, shift: int = 0) -> float:
    """The number in a cell, which `what` describes if there is none."""
    number = numbers.value(cell, shift)
    if number is not None:
        return number
    if not cell:
        raise row.mistake(f"{what} is missing, or is a formula whose result was not saved")
    problem = f"{what} is {quoted(cell)}, which is not a number"
    if _DATE.fullmatch(cell):
        problem += " but a date; spreadsheets turn 1/3 into one, so type =1/3 there"
    elif cell.startswith("="):
        problem += " but a formula with no result; open the file in a spreadsheet and save it"
    raise row.mistake(problem)


def quoted(cell: str, longest: int = 40) -> str:
    return f"“{cell if len(cell) <= longest else cell[: longest - 1] + '…'}”"


def _tidy(cell: str) -> str:
    return " ".join((cell if cell.isascii() else _INVISIBLE.sub("", cell)).split())
