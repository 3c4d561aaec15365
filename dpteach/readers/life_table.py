"""A life table: survival and, optionally, labour efficiency by age."""

import math
import re
import unicodedata
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.source import Source
from dpteach.readers.table import Cells, Line, quoted

AGES = range(21, 86)
WORKING_AGES = range(21, 65)

# A heading has the first of these meanings that fits.
_HEADINGS = {
    "death": r"\b(death|dying|mortality|q ?x)\b|^q$",
    "survival": r"\b(survival|surviving|survive)\b",
    "efficiency": r"\b(efficiency|efficiencies|productivity)\b",
    "age": r"\bages?\b|^x$",
}


class LifeTable(NamedTuple):
    """For `dp.LifeCycle(survival=table.survival, efficiency=table.efficiency)`."""

    survival: tuple[float, ...]  # into each age from 21 to 85, from the age before; 1 at 21
    efficiency: tuple[float, ...] | None  # at each age from 21 to 64


def read_life_table(source: Source) -> LifeTable:
    """Read a life table. A header names its columns, in any order.

    - age: every age from 21 to 85; others are ignored.
    - survival: the probability of surviving into this age from the one before. Or instead
    - death (also mortality or qx): the probability of dying before the next birthday, as actuaries
      give it. Survival into age 22 is then 1 − death at age 21.
    - efficiency, which is optional: labour efficiency, for ages 21 to 64.

    Parameters
    ----------
    source : path, bytes or file
        A CSV, TSV or xlsx file.

    Returns
    -------
    LifeTable
        `survival` and `efficiency`, for `LifeCycle`.

    Examples
    --------
    >>> import dpteach as dp
    >>> rows = "".join(f"{age},0.02\\n" for age in range(21, 86))
    >>> dp.read_life_table(f"age,qx\\n{rows}".encode()).survival[:3]
    (1.0, 0.98, 0.98)
    """
    table = Cells(source)
    header, columns = _find_header(table)
    sheet = _Ages(table, header, columns)
    survival = sheet.survival()
    if doubt := implausible(survival):
        warnings.warn(doubt, stacklevel=2)
    if "efficiency" in columns:
        return LifeTable(survival, sheet.efficiency())
    if unread := [c for i, c in enumerate(header.cells) if c and i not in columns.values()]:
        names = ", ".join(map(quoted, unread[:5]))
        warnings.warn(f"The table has no efficiency column. Ignored: {names}.", stacklevel=2)
    return LifeTable(survival, None)


def implausible(survival: Sequence[float]) -> str:
    """Why these are unlikely to be people's chances of living through one year, or ""."""
    advice = "Survival must be for one year, and not cumulative."
    if math.prod(survival[1:]) < 1e-3:
        return f"Fewer than 1 in 1,000 live to {AGES[-1]} in this table. {advice}"
    if survival[-1] < 0.78 and survival[-2] - survival[-1] < 0.1:
        return f"Only {survival[-1]:.0%} live from {AGES[-2]} to {AGES[-1]} in this table. {advice}"
    return ""


def _meaning(heading: str) -> str | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", heading))
    words = " ".join(re.findall(r"[a-z]+", spaced.lower()))
    return next((name for name, pattern in _HEADINGS.items() if re.search(pattern, words)), None)


def _find_header(table: Cells) -> tuple[Line, dict[str, int]]:
    """The last row above the data that names age and a probability; and each meaning's column."""
    header = None
    for row in table.rows:
        if header and row.count_numbers() > 1:
            break
        meanings = set(map(_meaning, row.cells))
        if "age" in meanings and meanings & {"survival", "death"}:
            header = row
    if header is None:
        first = next((i for i, row in enumerate(table.rows) if row.count_numbers() > 1), 1)
        row = table.rows[max(first - 1, 0)]
        raise row.mistake(
            "a header must name the columns age, and survival or death (or mortality, or qx), but "
            f"this row holds {', '.join([quoted(cell) for cell in row.cells if cell][:6])}"
        )
    columns: dict[str, int] = {}
    for i, cell in enumerate(header.cells):
        if (meaning := _meaning(cell)) in columns:
            other = quoted(header.cells[columns[meaning]])
            raise header.mistake(f"{other} and {quoted(cell)} both give {meaning}; keep one")
        if meaning:
            columns[meaning] = i
    return header, columns


def _spans(ages: Sequence[int]) -> str:
    """21, 22, 23, 30 as "21 to 23, 30"."""
    firsts = [age for age in ages if age - 1 not in ages]
    lasts = [age for age in ages if age + 1 not in ages]
    return ", ".join(
        f"{a}" if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True)
    )


class _Ages:
    """The rows below the header, by age."""

    def __init__(self, table: Cells, header: Line, columns: dict[str, int]) -> None:
        self.table, self.header, self.columns = table, header, columns
        self.rows: dict[int, Line] = {}
        self.skipped: list[Line] = []  # notes, totals, and ages such as 100+
        width = 1 + max(i for i, cell in enumerate(header.cells) if cell)
        for row in table.rows[table.rows.index(header) + 1 :]:
            age = numbers.value(row.cells[columns["age"]])
            if age is None or not age.is_integer():
                self.skipped.append(row)
            elif age in self.rows:
                raise row.mistake(f"age {age:g} was already given in row {self.rows[int(age)][0]}")
            elif AGES[0] <= age <= AGES[-1]:
                if any(numbers.value(cell) is not None for cell in row.cells[width:]):
                    raise row.mistake(
                        "it has more numbers than the header has names; with decimal commas, "
                        "separate the columns by semicolons"
                    )
                self.rows[int(age)] = row

    def require(self, ages: Sequence[int]) -> None:
        if missing := [age for age in ages if age not in self.rows]:
            problem = f"Ages {ages[0]} to {ages[-1]} are needed, but these are missing: "
            problem += f"{_spans(missing)}."
            if row := next((row for row in self.skipped if row.count_numbers()), None):
                cell = row.cells[self.columns["age"]]
                problem += f" Row {row.number} has {quoted(cell)} where a whole age should be."
            raise InputError(problem)

    def probability(self, name: str, age: int) -> float:
        row, column = self.rows[age], self.columns[name]
        percent = re.search("%|per ?cent", self.header.cells[column].lower()) is not None
        chance = self.table.number(row, column, f"{name} at age {age}", percent)
        if not (0 < chance <= 1 if name == "survival" else 0 <= chance < 1):
            allowed = "above 0 and at most 1" if name == "survival" else "at least 0 and below 1"
            raise row.mistake(
                f"{name} at age {age} is {quoted(row.cells[column])}, but it must be a probability "
                f"{allowed}" + ("; a percentage needs its % sign" if 1 < chance <= 100 else "")
            )
        return chance

    def survival(self) -> tuple[float, ...]:
        if "survival" not in self.columns:
            self.require(AGES[:-1])
            return (1.0, *(1 - self.probability("death", age - 1) for age in AGES[1:]))
        self.require(AGES)
        survival = (1.0, *(self.probability("survival", age) for age in AGES[1:]))
        if "death" in self.columns:
            for age, chance in zip(AGES[1:], survival[1:], strict=True):
                if abs(1 - self.probability("death", age - 1) - chance) > 1e-6:
                    raise self.rows[age].mistake(
                        f"survival into age {age} is not 1 − death at age {age - 1}; keep only one "
                        "of the two columns"
                    )
        youngest = self.rows[AGES[0]]
        if youngest.cells[self.columns["survival"]] and self.probability("survival", AGES[0]) != 1:
            warnings.warn(
                f"Row {youngest.number}: survival into age {AGES[0]}, where life in the model "
                "starts, was set to 1. If the column is survival to the next birthday, give 1 "
                "minus it, named death.",
                stacklevel=3,
            )
        return survival

    def efficiency(self) -> tuple[float, ...]:
        levels = []
        for age in WORKING_AGES:
            row, what = self.rows[age], f"efficiency at age {age}"
            levels.append(self.table.amount(row, self.columns["efficiency"], what))
            if levels[-1] <= 0:
                raise row.mistake(f"{what} is {levels[-1]:g}, but it must be positive until 64")
        return tuple(levels)
