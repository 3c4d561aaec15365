"""Finds the labour efficiency that goes with a column of mortality."""

from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from dpteach.errors import ChoiceNeeded, InputError
from dpteach.readers.ages import WORKING_AGES
from dpteach.readers.life import choice, kinds, vocabulary
from dpteach.readers.life.series import Series
from dpteach.readers.life.tables import Table
from dpteach.readers.sheet import quoted


def beside(mortality: Series, found: list[Series], column: Any, notes: list[str]) -> Series | None:
    """`column` is the caller's choice: None to search, and False for no efficiency."""
    pool = [
        series
        for series in found
        if series is not mortality and series.sheet == mortality.sheet
        if series.sex in (None, mortality.sex) and series.year in (None, mortality.year)
    ]
    if column is False:
        return None
    left = list(filter(_is_named, pool)) if column is None else choice.named(pool, column)
    left = [series for series in left if series.table is mortality.table] or left
    if column is not None and not left:
        raise InputError(f"The table has no column {column!r:.60} to give efficiency.")
    if len(left) == 1:
        return left[0]
    if not left and mortality.table.sheet.in_workbook and _has_an_empty_column(mortality.table):
        notes.append(
            "The efficiency column is empty, and was ignored. If it holds formulas, their results "
            "were not saved: open the file in a spreadsheet and save it."
        )
    if not left:
        left = [s for s in pool if s.table is mortality.table and not s.meaning and _could_be(s)]
        if left and mortality.meaning:
            names = ", ".join(quoted(_name(series)) for series in left[:5])
            notes.append(f"The table has no efficiency column. Ignored: {names}.")
        if not left or mortality.meaning:
            return None
    first = choice.place(mortality)
    options: dict[str, Any] = {
        f"{choice.place(s)}, {quoted(_name(s))}: {s.cell(WORKING_AGES[0])} at 21": [
            first,
            choice.place(s),
        ]
        for s in left
    }
    question = "Which numbers give labour efficiency, if any?"
    raise ChoiceNeeded("column", question, options | {"none of them": [first, False]})


def levels(series: Series) -> tuple[float, ...]:
    """At each working age."""
    series.table.require(WORKING_AGES)
    found = []
    for age in WORKING_AGES:
        row, what = series.line(age), f"efficiency at age {age}"
        found.append(
            series.table.sheet.amount(row, series.table.rows[age].cells[series.column], what)
        )
        if found[-1] <= 0:
            raise row.mistake(f"{what} is {found[-1]:g}, but it must be positive until 64")
    return tuple(found)


def _has_an_empty_column(table: Table) -> bool:
    columns = range(len(table.header.headings))
    headed = [i for i in columns if vocabulary.meaning(table.heading(i)) == "efficiency"]
    return any(not any(row.cells[i] for row in table.rows.values()) for i in headed)


def _name(series: Series) -> str:
    return series.table.heading(series.column) or "no heading"


def _is_named(series: Series) -> bool:
    """An "e" may also be life expectancy, but that falls with age."""
    is_short = vocabulary.words(_name(series)) in ("e", "ef", "eff")
    return series.meaning == "efficiency" or (is_short and _could_be(series))


def _could_be(series: Series) -> bool:
    """Efficiency is positive, does not fall in youth, and varies far less than mortality."""
    found = series.at(WORKING_AGES)
    if len(found) < len(WORKING_AGES) or vocabulary.is_year(series.cell(WORKING_AGES[0])):
        return False
    is_level = min(found) > max(found) / 10 > 0 and found[10] >= found[0]
    is_count = all(b - a == 1 for a, b in pairwise(found))
    is_hump = found[10] > found[0] and found[-1] - found[-11] <= 1.01 * (found[10] - found[0])
    is_misspelt = get_close_matches(vocabulary.words(_name(series)), ["efficiency"])
    return is_level and not is_count and bool(is_hump or is_misspelt) and not kinds.fitting(series)
