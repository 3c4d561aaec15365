"""Splits a grid into tables that have each age once: one for each year, sex, region and so on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from dpteach.errors import InputError
from dpteach.readers import ages, numbers
from dpteach.readers.ages import AGES
from dpteach.readers.life import axis, header, vocabulary
from dpteach.readers.life.axis import FEWEST_AGES, Grid
from dpteach.readers.life.header import Header
from dpteach.readers.sheet import Line, Sheet, quoted


@dataclass(eq=False)
class Table:
    """Rows by age. What is wrong with them matters only once the table is chosen."""

    sheet: Sheet
    grid: Grid
    header: Header
    section: int  # tables between the same two titles share it
    keys: list[int]  # the columns that tell it from the other tables of its section
    strays: list[Line]  # rows with numbers but no age
    lettered: list[int]  # those of the keys that tell the sexes apart by a letter
    rows: dict[int, Line] = field(default_factory=dict)
    repeats: list[tuple[int, Line]] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # ages such as 20–24

    @property
    def top(self) -> Line:
        return next(iter(self.rows.values()))

    @cached_property
    def labels(self) -> dict[int, str]:
        """The cells that are the same in every row and say something, by column."""
        return {
            i: cell
            for i, cell in enumerate(self.top.cells)
            if cell and all(row.cells[i] == cell for row in self.rows.values())
            if i in self.keys or _is_label(cell) or self.is_sex(i)
        }

    def heading(self, column: int) -> str:
        return " ".join(reversed(self.header.headings[column]))

    def is_dummy(self, column: int) -> bool:
        return vocabulary.words(self.heading(column)).removeprefix("is ") in ("male", "female")

    def is_sex(self, column: int) -> bool:
        """Whether a column is headed "sex", is a dummy, or holds codes such as M and F."""
        heading = self.heading(column)
        if self.is_dummy(column):
            codes = ("0", "1", "0.0", "1.0", "true", "false")
            return all(row.cells[column].lower() in codes for row in self.rows.values())
        if column in self.lettered:
            return True
        is_named = vocabulary.names_sex(heading) and len(heading.split()) < 3
        return is_named and not axis.is_data(Line(0, [self.top.cells[column]]))

    @cached_property
    def has_letters(self) -> bool:
        """Whether headings tell the sexes apart by letters, as in M and F, or qx and qy."""
        headings = {heading for column in self.header.headings for heading in column}
        return "female" in map(vocabulary.sex_by_letter, headings)

    @cached_property
    def grouping(self) -> str:
        """An example of its ages, if they come in groups."""
        inside = sorted(age for age in self.rows if age in AGES)
        if len(self.groups) > 2 and len(inside) < len(AGES) / 2:
            return quoted(self.groups[min(5, len(self.groups) - 1)])
        is_abridged = len(inside) > 3 and not any(age % 5 for age in inside)
        return ", ".join(map(str, inside[:3])) if is_abridged else ""

    def require(self, needed: range) -> None:
        """Raise, unless each of these ages has exactly one sound row."""
        row = "Column" if self.grid.across else "Row"
        if self.grouping:
            raise InputError(
                f"Ages are in groups ({self.grouping}), as in an abridged table of five-year "
                "groups, but single years are needed. Look for the complete, or 1x1, table."
            )
        for age, again in self.repeats:
            if age in needed:
                raise InputError(
                    f"{row} {again.number}: age {age} was already given in {row.lower()} "
                    f"{self.rows[age].number}."
                )
        is_whole = {age: not _age(line, self.grid).is_group for age, line in self.rows.items()}
        if missing := [age for age in needed if not is_whole.get(age)]:
            problem = f"Ages {needed[0]} to {needed[-1]} are needed, but these are missing: "
            problem += f"{ages.spans(missing)}."
            for odd in [*self.strays, *(self.rows[a] for a in missing if a in self.rows)][:1]:
                cell = quoted(odd.cells[self.grid.at])
                problem += f" {row} {odd.number} has {cell} where a whole age should be."
            raise InputError(problem)
        self._check_widths([self.rows[age] for age in needed])

    def _check_widths(self, rows: list[Line]) -> None:
        """A decimal comma that was taken for a separator pushes the rest of its row along."""
        named = [i for i, headings in enumerate(self.header.headings) if headings]
        is_headed = len(named) > 1 and not self.grid.across
        long = [row for row in rows if is_headed and Line(0, row.cells[named[-1] + 1 :]).figures()]
        for row in long:
            pairs = pairwise(row.cells[self.grid.at + 1 :])
            if len(long) < len(rows) or any(a.isdecimal() and b.isdecimal() for a, b in pairs):
                raise row.mistake(
                    "it has more numbers than the header has names; with decimal commas, "
                    "separate the columns by semicolons"
                )


def tables(sheet: Sheet, first_age: int | None) -> Iterator[Table]:
    """If the sheet's ages may be row numbers, they are counted from `first_age`."""
    for grid in axis.grids(sheet):
        head = None
        for above, body, strays in _sections(grid):
            head = header.read(above, len(grid.positions), head)
            keys = _keys(body, grid)
            lettered = [i for i in keys if _are_sex_codes({row.cells[i] for row in body})]
            groups = defaultdict(list)
            for row in body:
                groups[tuple(row.cells[i] for i in keys)].append(row)
            for rows in groups.values():
                first = _age(rows[0], grid).years
                shift = first_age - first if grid.counted and first_age is not None else 0
                for run in _runs(rows, grid):
                    table = Table(sheet, grid, head, body[0].number, keys, strays, lettered)
                    yield _filled(table, run, shift)


def _are_sex_codes(labels: set[str]) -> bool:
    """Whatever their heading. One letter alone could mean anything, and so could A to F."""
    sexes = [vocabulary.sex_by_letter(label) if len(label) == 1 else None for label in labels]
    return {"male", "female"} <= set(sexes) and None not in sexes and len(set(sexes)) == len(sexes)


def _age(row: Line, grid: Grid) -> ages.Age:
    return ages.parse(row.cells[grid.at]) or ages.Age(-1)


def _is_label(cell: str) -> bool:
    """Words or a year, as opposed to a number, a flag, or a mark for what is missing."""
    has_words = sum(map(str.isalpha, cell[:40])) > cell.isascii() and numbers.value(cell) is None
    return has_words or vocabulary.is_year(cell)


def _sections(grid: Grid) -> Iterator[tuple[list[Line], list[Line], list[Line]]]:
    """For each stretch of rows between titles: the rows above, those with ages, and the strays."""
    top = axis.start(grid.rows, grid.at)
    above = [row for row in grid.rows[:top] if not (axis.is_data(row) and row.cells[grid.at])]
    body: list[Line] = []
    strays: list[Line] = []
    titles: list[Line] = []
    for row in grid.rows[top:]:
        if body and not titles and not row.cells[0]:
            row = _with_labels_of(body[-1], row, grid.at)
        age = ages.parse(row.cells[grid.at])
        is_note = not any(row.cells[1:]) and " " in row.cells[0] and len(row.cells[0]) > 12
        if age is None or is_note:
            (strays if axis.is_data(row) else titles).append(row)
            continue
        if titles and body and abs(age.years - _age(body[-1], grid).years) > FEWEST_AGES:
            yield above, body, strays
            above, body, strays = titles, [], []
        body.append(row)
        titles = []
    if body:
        yield above, body, strays


def _with_labels_of(previous: Line, row: Line, at: int) -> Line:
    """Pivot tables write a label only where it changes."""
    blanks = next((i for i, cell in enumerate(row.cells) if cell), 0)
    is_labelled = numbers.value(row.cells[blanks]) is None or vocabulary.is_year(row.cells[blanks])
    if not row.figures() or (blanks > at and not is_labelled):
        return row
    kept = [
        cell if i == at or numbers.value(cell) is None or vocabulary.is_year(cell) else ""
        for i, cell in enumerate(previous.cells[:blanks])
    ]
    return Line(row.number, kept + row.cells[blanks:])


def _keys(body: list[Line], grid: Grid) -> list[int]:
    """The columns of labels or codes that it takes to tell rows of the same age apart."""
    keys: list[int] = []
    marks: list[object] = [_age(row, grid) for row in body]
    for i in range(len(grid.positions)):
        distinct = len(set(marks))
        if distinct > len(body) - FEWEST_AGES:
            break
        cells = [row.cells[i] for row in body]
        kinds = set(cells)
        is_whole = all(
            (numbers.value(cell) or 0.0).is_integer() or _is_label(cell) for cell in kinds
        )
        if i != grid.at and FEWEST_AGES * len(kinds) <= len(body) and is_whole:
            finer = list(zip(marks, cells, strict=True))
            codes = {mark: n for n, mark in enumerate(finer)}
            if len(codes) >= distinct + FEWEST_AGES:
                keys.append(i)
                marks = [codes[mark] for mark in finer]
    return keys


def _runs(rows: list[Line], grid: Grid) -> Iterator[list[Line]]:
    """Tables that are stacked with nothing between them show by their ages starting again."""
    run: list[Line] = []
    for row in rows:
        age = _age(row, grid).years
        if run and age == _age(run[0], grid).years and abs(age - _age(run[-1], grid).years) > 60:
            yield run
            run = []
        run.append(row)
    yield run


def _filled(table: Table, rows: list[Line], shift: int) -> Table:
    for row in rows:
        age = _age(row, table.grid)
        if age.is_group:
            table.groups.append(row.cells[table.grid.at])
        known = table.rows.setdefault(age.years + shift, row)
        if known is not row and not age.is_group:
            if _age(known, table.grid).is_group:
                table.rows[age.years + shift] = row
            else:
                table.repeats.append((age.years + shift, row))
    return table
