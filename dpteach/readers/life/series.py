"""A column of numbers by age, with all that the file says about it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from dpteach.readers import numbers
from dpteach.readers.ages import OLD
from dpteach.readers.life import vocabulary
from dpteach.readers.life.tables import Table
from dpteach.readers.sheet import Line

_FLAG = re.compile(r"(?<=\d)(?: [a-zA-Z]{1,2}| ?\*{1,3}| ?[(\[][a-z][)\]])$")  # 0.012 p


@dataclass(eq=False)
class Series:
    """What is said nearest to the numbers counts most: headings, then labels, then titles."""

    table: Table
    column: int

    @property
    def sheet(self) -> str | None:
        return self.table.sheet.name or None

    @property
    def position(self) -> int:
        """The number of its column in the file; or of its row, if ages run across."""
        return self.table.grid.positions[self.column]

    @property
    def headings(self) -> list[str]:
        return self.table.header.headings[self.column]

    @cached_property
    def names(self) -> list[str]:
        """Its headings, and the labels in its rows, those that set the table apart first."""
        labels, keys = self.table.labels, self.table.keys
        return [*self.headings, *(labels[i] for i in sorted(labels, key=lambda i: i not in keys))]

    @cached_property
    def titles(self) -> list[str]:
        """Captions, then the sheet's name, then longer titles, which may speak of anything."""
        titles = [*self.table.header.titles, *self.table.grid.titles, self.table.sheet.name]
        return sorted(filter(None, titles), key=lambda title: len(title) > 31)

    @cached_property
    def meaning(self) -> str | None:
        meanings = [found for name in self.names if (found := vocabulary.meaning(name))]
        symbols = [found for found in meanings if found in ("q", "p", "m", "l")]
        if symbols and meanings[0] in ("death", "rate", "survival"):
            return symbols[0]
        return meanings[0] if meanings else None

    @cached_property
    def power(self) -> int:
        return self.left_to_divide(max(map(vocabulary.power, self.names), default=0))

    def left_to_divide(self, power: int) -> int:
        """A workbook's cell that shows 7% holds 0.07, and its heading must not divide it again.
        Numbers that really are in percent exceed 1 in old age, whether of death or of survival."""
        if power == 2 and self.table.sheet.in_workbook and max(self.at(OLD), default=2) <= 1:
            return 0
        return power

    @cached_property
    def sex(self) -> str | None:
        """ "male", "female", "total", or a code that the file does not explain."""
        table = self.table
        codes = [_coded_sex(table, i) for i in table.labels if table.is_sex(i)]
        if codes:
            return max(codes, key=("male", "female", "total").__contains__)
        own = [vocabulary.sex(name) for name in self.names]
        for found in (*own, self._lettered_sex()):
            if found in ("male", "female"):
                return found
        titled = next(filter(None, map(vocabulary.sex, self.titles)), None)
        if any(own) or self._lettered_sex():
            is_only_column = self.headings[:1] == ["Total"] and titled in ("male", "female")
            return titled if is_only_column else "total"
        return None if titled == "either" else titled

    def _lettered_sex(self) -> str | None:
        if not self.table.has_letters:
            return None
        if found := next(filter(None, map(vocabulary.sex_by_letter, self.headings)), None):
            return found
        twins = {re.sub(r"(?<=[qplm])( ?)x\b", r"\1y", vocabulary.words(h)) for h in self.headings}
        return "male" if any(map(vocabulary.sex_by_letter, twins)) else None

    @cached_property
    def dated(self) -> str | None:
        """The year in a column of years."""
        labels = self.table.labels
        for i in sorted(labels, key=lambda i: not vocabulary.names_time(self.table.heading(i))):
            is_time = vocabulary.names_time(self.table.heading(i)) and re.search(r"\d", labels[i])
            if is_time or vocabulary.is_year(labels[i]):
                return vocabulary.year(labels[i]) or labels[i]
        return None

    @cached_property
    def year(self) -> str | None:
        own = next(filter(None, map(vocabulary.year, self.headings)), None)
        return self.dated or own or next(filter(None, map(vocabulary.year, self.titles)), None)

    @cached_property
    def _thousands(self) -> str:
        return numbers.thousands_mark([row.cells[self.column] for row in self.table.rows.values()])

    def cell(self, age: int) -> str:
        """Without a flag or thousands separators; empty, if the table lacks this age."""
        row = self.table.rows.get(age)
        cell = _FLAG.sub("", row.cells[self.column]) if row else ""
        is_grouped = cell[-4:-3] in (",", ".") and self._thousands
        return cell.replace(self._thousands, "") if is_grouped else cell

    def line(self, age: int) -> Line:
        """The row of the file that holds this age's number."""
        row = self.table.rows[age]
        return Line(self.position, row.cells) if self.table.grid.across else row

    def at(self, ages: range, power: int = 0) -> list[float]:
        """The numbers that there are at these ages."""
        return [x for age in ages if (x := numbers.value(self.cell(age), power)) is not None]


def _coded_sex(table: Table, column: int) -> str:
    heading, label = table.heading(column), table.labels[column]
    if table.is_dummy(column):
        is_male = (vocabulary.sex(heading) == "male") == (label.lower()[0] in "1t")
        return "male" if is_male else "female"
    found = vocabulary.sex(label)
    may_be_mujer = re.search("sexo", heading, re.IGNORECASE) and column not in table.lettered
    if not (found or may_be_mujer):
        found = vocabulary.sex_by_letter(label)
    return "total" if found == "either" else found or label


def series(table: Table) -> Iterator[Series]:
    """Every column that has a number or a meaning, except the ages and the labels."""
    sample = list(table.rows.values())[::8]
    is_long = any(map(vocabulary.meaning, table.labels.values()))  # a label names the quantity
    for i, headings in enumerate(table.header.headings):
        if i == table.grid.at or i in table.keys or table.is_sex(i):
            continue
        cells = [_FLAG.sub("", row.cells[i]) for row in sample]
        is_ages = len(cells) > 2 and cells == [row.cells[table.grid.at] for row in sample]
        has_numbers = any(numbers.value(cell) is not None for cell in cells)
        is_named = any(map(vocabulary.meaning, headings[:1])) and not table.labels.get(i)
        is_flags = not has_numbers and all(len(cell) < 2 for cell in cells)
        is_code = is_long and len(set(cells)) == 1
        if (is_named or (has_numbers and not is_code)) and not (is_ages or is_flags):
            yield Series(table, i)
