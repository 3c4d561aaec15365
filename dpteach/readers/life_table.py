"""A life table: survival and, optionally, labour efficiency by age."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dpteach import checks
from dpteach.errors import DataWarning, InputError, warn
from dpteach.readers import numbers
from dpteach.readers.ages import AGES, WORKING_AGES
from dpteach.readers.formats.load import load
from dpteach.readers.life import choice, efficiency, kinds
from dpteach.readers.life.doubts import implausible, swapped, unusual
from dpteach.readers.life.series import Series, series
from dpteach.readers.life.tables import tables
from dpteach.readers.sheet import Sheet, quoted
from dpteach.readers.source import Source, too_large

__all__ = ["AGES", "WORKING_AGES", "LifeTable", "implausible", "read_life_table"]

MOST_SERIES = 20_000


class LifeTable(NamedTuple):
    """For `dp.LifeCycle(survival=table.survival, efficiency=table.efficiency)`."""

    survival: tuple[float, ...]  # into each age from 21 to 85, from the age before; 1 at 21
    efficiency: tuple[float, ...] | None  # at each age from 21 to 64


def read_life_table(
    source: Source,
    *,
    sex: str | None = None,
    year: int | str | None = None,
    sheet: str | None = None,
    column: int | str | Sequence[int | str] | None = None,
    kind: str | None = None,
    first_age: int | str | None = None,
) -> LifeTable:
    """Read a life table, as a statistical office publishes it or as you typed it.

    It needs single years of age from 21 to 85. Start with `source` alone: if the file can be read
    in more than one way, the error says which argument to add, and lists the options.

    Parameters
    ----------
    source : path, bytes, file or DataFrame
        Text such as CSV, or a workbook.
    sex : str, optional
        "male", "female" or "total".
    year : int or str, optional
        A year, or a period such as "2020-2022".
    sheet : str, optional
        The name of a workbook's sheet.
    column : int, str or pair, optional
        The column of mortality, by its heading or its number from 1. It is a row if ages run
        across, and a label, such as a region, if tables are stacked. A pair also gives the column
        of labour efficiency, or False for none.
    kind : str, optional
        What the numbers are: "q", the probability of dying before the next birthday; "p", of
        surviving to it; "survival", of surviving into this age; "m", the central death rate; or
        "l", survivors. A scale may follow, as in "q per 1000".
    first_age : int, optional
        The age of the first row, in a table without ages.

    Returns
    -------
    LifeTable
        `survival` and `efficiency`, for `LifeCycle`.

    Examples
    --------
    >>> import dpteach as dp
    >>> rows = "".join(f"{x},{1.1**x / 4e4:.4f},{1.1**x / 8e4:.4f}\\n" for x in range(100))
    >>> file = f"age,qx men,qx women\\n{rows}".encode()
    >>> dp.read_life_table(file)
    Traceback (most recent call last):
    dpteach.errors.ChoiceNeeded: Whose table should be read? Pass sex='male' (men) or sex='female' (women).
    >>> dp.read_life_table(file, sex="female").survival[:3]
    (1.0, 0.9999, 0.9999)
    """  # noqa: E501
    if first_age is not None:
        typed = numbers.value(first_age.strip()) if isinstance(first_age, str) else None
        first_age = checks.integer("first_age", first_age if typed is None else typed, 0, AGES[0])
    column, second = _pair(column)
    notes: list[str] = []
    found = _all_series(load(source), first_age)
    given = {"sheet": sheet, "year": year, "sex": sex, "column": column, "first_age": first_age}
    mortality = choice.choose(found, given, notes)
    youngest = min(mortality.table.rows)
    if first_age not in (None, youngest):
        raise InputError(f"first_age = {first_age}, but the table's own ages start at {youngest}.")
    mortality.table.require(AGES[:-1])
    reading = kinds.settle(mortality, kind, notes)
    survival = kinds.survival(mortality, reading)
    labour = efficiency.beside(mortality, found, second, notes)
    table = LifeTable(survival, efficiency.levels(labour) if labour else None)
    if (
        reading.kind == "survival"
        and not kind
        and mortality.at(AGES[:1], reading.power) not in ([], [1])
    ):
        notes.append(
            f"Row {mortality.line(AGES[0]).number}: survival into age {AGES[0]}, where life in the "
            "model starts, was set to 1. If the column is survival to the next birthday, head it "
            "px."
        )
    notes += [implausible(survival) or unusual(survival), swapped(mortality, found)]
    for note in filter(None, notes):
        warn(note, DataWarning, stacklevel=2)
    return table


def _pair(column: Any) -> tuple[Any, Any]:
    if not isinstance(column, (list, tuple)):
        return column, None
    if len(column) != 2:
        raise InputError(f"column = {column!r:.60}, but a pair must be (mortality, efficiency).")
    return column[0], column[1]


def _all_series(sheets: list[Sheet], first_age: int | None) -> list[Series]:
    found: list[Series] = []
    for sheet in sheets:
        for table in tables(sheet, first_age):
            found += series(table)
            if len(found) > MOST_SERIES:
                raise too_large(
                    f"The file has more than the limit of {MOST_SERIES:,} series by age"
                )
    if not found:
        rows = sheets[0].rows
        first = next((i for i, row in enumerate(rows[:100]) if row.figures()), 1)
        row = rows[max(first - 1, 0)]
        raise InputError(
            f"No table by age was found. It needs a column of the ages {AGES[0]} to {AGES[-1]} and "
            f"one of mortality, headed age and qx, say. Row {row.number} holds "
            f"{', '.join([quoted(cell) for cell in row.cells if cell][:6])}."
        )
    return found
