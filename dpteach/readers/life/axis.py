"""Finds where a sheet has its ages: down one or more columns, along a row, or nowhere."""

import statistics
from itertools import pairwise
from typing import NamedTuple

from dpteach.readers import ages, numbers
from dpteach.readers.ages import AGES
from dpteach.readers.life import header, vocabulary
from dpteach.readers.sheet import Line, Sheet

FEWEST_AGES = 10  # by which a column without a heading is known
FEWEST_BARE = 40  # numbers in a table without ages


class Grid(NamedTuple):
    """A sheet or a part of one, turned if need be so that ages run down the column `at`."""

    rows: list[Line]
    positions: list[int]  # of the columns, in the file
    at: int = 0
    across: bool = False  # it was turned: its rows are the file's columns
    counted: bool = False  # the ages may be mere row numbers
    titles: tuple[str, ...] = ()


def grids(sheet: Sheet) -> list[Grid]:
    """A grid for each column of ages in the sheet."""
    upright = Grid(sheet.rows, sheet.positions)
    down = _panels(upright)
    if any(_counts_years([row.cells[grid.at] for row in grid.rows]) for grid in down):
        return down
    # The heading "Age" may stand over the first of a row of ages, and so over other numbers.
    top = next((i for i, row in enumerate(sheet.rows[:50]) if _counts_years(row.cells)), None)
    if top is not None:
        titles = tuple(row.text() for row in reversed(sheet.rows[:top]))
        if across := _panels(_turned(Grid(sheet.rows[top:], sheet.positions, titles=titles))):
            return across
    return down or _numbered(_turned(upright) if _runs_across(sheet.rows) else upright)


def is_data(row: Line) -> bool:
    """Whether it has a number that could not be a heading, as a year or a column's number can."""
    found = (numbers.value(cell) for cell in row.cells if not vocabulary.is_year(cell))
    return any(x is not None and not (x.is_integer() and x < 2200) for x in found)


def start(rows: list[Line], at: int) -> int:
    """The first row that has an age and a number."""
    found = (
        i
        for i, row in enumerate(rows)
        if ages.parse(row.cells[at]) and Line(0, row.cells[:at] + row.cells[at + 1 :]).figures()
    )
    return next(found, len(rows))


def _turned(grid: Grid) -> Grid:
    columns = zip(*(row.cells for row in grid.rows), strict=True)
    rows = [Line(n, list(cells)) for n, cells in zip(grid.positions, columns, strict=True)]
    positions = [row.number for row in grid.rows]
    if len(set(positions)) < len(positions):  # a listing may have several rows on one line
        positions = list(range(len(positions)))
    return Grid(rows, positions, across=True, titles=grid.titles)


def _ages(cells: list[str]) -> list[int]:
    """The different ages, in order of appearance; none, if most figures are something else."""
    figures = [cell for cell in dict.fromkeys(cells) if any(map(str.isdigit, cell[:12]))]
    if 2 * sum(ages.parse(cell) is not None for cell in figures[:400]) < min(len(figures), 400):
        return []
    return list(dict.fromkeys(age.years for age in map(ages.parse, figures) if age))


def _counts_years(cells: list[str]) -> bool:
    """Whether the cells go up by one year or by five, or else down from the oldest."""
    found = _ages(cells)
    steps = [b - a for a, b in pairwise(found)]
    most = max(map(steps.count, (1, 5, -1, -5)))
    is_complete = len(found) > 60 and len(found) > max(found) - min(found)
    return len(found) >= FEWEST_AGES and (most > 0.7 * len(steps) or is_complete)


def _panels(grid: Grid) -> list[Grid]:
    """Tables may stand side by side, each with ages of its own."""
    width = len(grid.positions)
    columns = [[row.cells[i] for row in grid.rows] for i in range(width)]
    tops = {i: start(grid.rows, i) for i in range(width) if width > 1 and _ages(columns[i])[1:]}
    headers = {top: header.read(grid.rows[:top], width) for top in set(tops.values())}
    above = {i: headers[top].headings for i, top in tops.items()}
    named = [i for i in above if any(map(vocabulary.names_age, above[i][i]))]
    named = [i for i in named if vocabulary.names_age(above[i][i][0])] or named
    found = named or [i for i in above if _counts_years(columns[i])]
    if not found:
        return []
    first = found[0]
    counted = not named and _may_be_row_numbers(columns, found, above[first])
    edges = [
        i
        for i in found[1:]
        if i - 1 not in found and (named or above[i][i][:1] == above[first][first][:1])
    ]
    starts = [0, *(i - first if i - first > j else i for j, i in pairwise([first, *edges]))]
    panels = [
        grid._replace(
            rows=[Line(row.number, row.cells[left:right]) for row in grid.rows],
            positions=grid.positions[left:right],
            at=at - left,
            counted=counted,
        )
        for at, (left, right) in zip([first, *edges], pairwise([*starts, width]), strict=True)
    ]
    return _joined(panels)


def _may_be_row_numbers(
    columns: list[list[str]], found: list[int], headings: list[list[str]]
) -> bool:
    """R numbers rows from 1. So does pandas from 0, under a blank heading."""
    at = found[0]
    first = next(cell for cell in columns[at] if ages.parse(cell))
    if at + 1 in found and _ages(columns[at]) != _ages(columns[at + 1]):
        return True
    own = vocabulary.words(" ".join(headings[at]))
    is_index = any(headings) and own in ("", "index", "unnamed 0", "row", "id", "n", "i", "t", "j")
    return numbers.value(first) == 1 or (numbers.value(first) == 0 and is_index)


def _joined(panels: list[Grid]) -> list[Grid]:
    """One table, printed in columns as a newspaper is, has each age in one panel only."""
    first = panels[0]
    if len(panels) == 1 or len({(len(panel.positions), panel.at) for panel in panels}) > 1:
        return panels
    found = [[ages.parse(row.cells[panel.at]) for row in panel.rows] for panel in panels]
    years = [age.years for column in found for age in column if age and age.years in AGES]
    if years != sorted(set(years)):
        return panels
    rest = [row for panel in panels[1:] for row in panel.rows[start(panel.rows, panel.at) :]]
    return [first._replace(rows=first.rows + rest)]


def _runs_across(rows: list[Line]) -> bool:
    """Mortality varies more between ages than between years."""
    middle = rows[len(rows) // 2]
    if len(middle.figures()) < len(AGES) - 1:
        return False
    column = [row.cells[len(row.cells) // 2] for row in rows]
    return len(rows) < FEWEST_BARE or _variation(middle.cells) > _variation(column)


def _variation(cells: list[str]) -> float:
    found = [x for x in map(numbers.value, cells) if x is not None and not x.is_integer()]
    low, _, high = statistics.quantiles(found) if len(found) > 1 else (0, 0, 0)
    return high - low


def _numbered(grid: Grid) -> list[Grid]:
    """With a new first column that counts the rows. An empty row among them is counted too."""
    body = [row for row in grid.rows if row.figures()]
    while body and _is_heading(body[0]):
        body.pop(0)
    if len(body) < FEWEST_BARE:
        return []
    step = max(statistics.mode(b.number - a.number for a, b in pairwise(body)), 0)
    top = next(i for i, row in enumerate(grid.rows) if row is body[0])
    counts = [(row.number - body[0].number) // step if step else i for i, row in enumerate(body)]
    if counts[-1] > ages.OLDEST:  # several tables, whose starts nothing marks
        return []
    rows = [Line(row.number, ["", *row.cells]) for row in grid.rows[:top]]
    rows += [Line(row.number, [str(n), *row.cells]) for n, row in zip(counts, body, strict=True)]
    return [grid._replace(rows=rows, positions=[0, *grid.positions], counted=True)]


def _is_heading(row: Line) -> bool:
    figures = row.figures()
    is_index = numbers.are_row_numbers(figures) and figures != ["1"]
    return is_index or all(map(vocabulary.is_year, figures))
