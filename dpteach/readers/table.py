"""A file as numbered rows of cells, whatever its format, encoding and separator."""

import re
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from dpteach.errors import InputError
from dpteach.readers import delimited, numbers, workbook
from dpteach.readers.source import Source, lines, read_bytes

MOST_ROWS = 1000
MOST_COLUMNS = 250

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-./ ]+[^\W\d]{3,4}\.?|\d\d?[./]\d\d?[./]\d{2,4}")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Line(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]

    def mistake(self, problem: str) -> InputError:
        return InputError(f"Row {self.number}: {problem}.")

    def count_numbers(self) -> int:
        return sum(numbers.value(cell) is not None for cell in self.cells)


class Cells:
    """`rows` are of equal length, without the rows and columns that are wholly empty."""

    def __init__(self, source: Source) -> None:
        content = read_bytes(source)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("This is an old xls file, or has a password. Save it as xlsx or CSV.")
        is_zip = content.startswith(b"PK\x03\x04")
        found = workbook.rows(content) if is_zip else delimited.rows(lines(content))
        filled = (row for row in found if "".join(row[1]).strip())
        rows = list(islice(filled, MOST_ROWS + 1))
        if not rows:
            raise InputError("The file is empty.")
        columns = sorted({i for _, cells in rows for i, cell in enumerate(cells) if cell.strip()})
        if len(rows) > MOST_ROWS or len(columns) > MOST_COLUMNS:
            raise InputError(
                f"The table is larger than the limit of {MOST_ROWS:,} rows by {MOST_COLUMNS} "
                "columns."
            )
        self.rows = [
            Line(number, [_tidy(cells[i]) if i < len(cells) else "" for i in columns])
            for number, cells in rows
        ]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return numbers.decimal_marks(cell for row in self.rows for cell in row.cells)

    def number(self, row: Line, column: int, what: str, percent: bool = False) -> float:
        """The number in a cell, which `what` describes if there is none."""
        cell = row.cells[column]
        number = numbers.value(cell, percent)
        if number is not None:
            return number
        if not cell:
            raise row.mistake(f"{what} is missing")
        problem = f"{what} is {quoted(cell)}, which is not a number"
        if _DATE.fullmatch(cell):
            problem += " but a date; spreadsheets turn 1/3 into one, so type =1/3 there"
        elif cell.startswith("="):
            problem += " but a formula with no result; open the file in a spreadsheet and save it"
        raise row.mistake(problem)

    def amount(self, row: Line, column: int, what: str) -> float:
        """A number that, unlike a probability, might be in the thousands."""
        cell = row.cells[column]
        if numbers.is_ambiguous(cell, self._decimal_marks):
            raise row.mistake(
                f"{what} is {quoted(cell)}, whose mark could be a decimal one or separate "
                "thousands; use one decimal mark throughout, and no thousands separators"
            )
        return self.number(row, column, what)


def quoted(cell: str) -> str:
    return f"“{cell if len(cell) <= 40 else cell[:39] + '…'}”"


def _tidy(cell: str) -> str:
    return " ".join(cell.translate(_INVISIBLE).split())
