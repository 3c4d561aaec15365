"""A paper's table as a lab that fills in, and as panels for the report."""

from collections.abc import Iterator
from typing import Any

from dpteach import checks
from dpteach.papers import catalogue
from dpteach.papers.table import VERDICTS, Reproduction
from dpteach_widgets import lessons
from dpteach_widgets.charts.published import running_times
from dpteach_widgets.frame.lab import Lab
from dpteach_widgets.frame.panels import Cell, Number, Sheet

MARKS = {"matched": " ✓", "consistent": " ≤", "better": " ↓", "different": " ≠", "": ""}


def number(value: float | None, like: float | None = None) -> str:
    """Four digits, or as many as the published value that it is `like` has."""
    if value is None:
        return "–"
    digits = max(4, len(f"{like or 0:.9e}".split("e")[0].rstrip("0").lstrip("-")) - 1)
    if value == 0 or 0.01 <= abs(value) < 1e4:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1 if abs(value) > 1 else 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def sheet(result: Reproduction) -> Sheet:
    """A pair of columns for each quantity, with the reasons as footnotes."""
    entries = [entry for row in result.rows for entry in row.entries]
    quantities = list(dict.fromkeys(entry.quantity for entry in entries))
    published = {entry.quantity for entry in entries if entry.published is not None}
    reasons = list(dict.fromkeys(entry.reason for entry in entries if entry.reason))
    header, rows = ["Case"], []
    for quantity in quantities:
        header += [f"{quantity}: published"] * (quantity in published) + [f"{quantity}: ours"]
    for row in result.rows:
        cells: list[Cell] = [row.case]
        found = {entry.quantity: entry for entry in row.entries}
        for quantity in quantities:
            if (entry := found.get(quantity)) is None:
                cells += [""] * (1 + (quantity in published))
                continue
            note = f" [{reasons.index(entry.reason) + 1}]" if entry.reason else ""
            if quantity in published:
                cells.append(Number(number(entry.published, entry.published), "", entry.published))
            ours = number(entry.ours, entry.published) + MARKS[entry.verdict] + note
            cells.append(Number(ours, entry.verdict, entry.ours, entry.reason))
        rows.append(cells)
    marks = [f"{MARKS[v].strip()} {v}. " for v in VERDICTS if any(e.verdict == v for e in entries)]
    notes = ["".join(marks) + result.table.rule, *(f"[{i}] {r}" for i, r in enumerate(reasons, 1))]
    return Sheet(result.table.source, header, rows, notes)


def _scenario_figures() -> list[Any]:
    lab = lessons.lab("scenarios")
    settings = lab.presets["The paper's Fig. 6: rule (5)"]
    return lab.draw(lab.solve(**settings), **settings)[:3]


# The papers' other data figures, which a report shows after the table with this source.
FIGURES = {"Esteban-Bravo and Nogales (2008), Figs. 5 and 6": _scenario_figures}
# Tables that take seconds, and so wait for their Run button.
SLOW = {"decomposition/1", "decomposition/3", "gridsearch/1", "gridsearch/2", "simulation/1"}
SLOW |= {"dpnlp/1", "dpnlp/2", "dpnlp/3"}


def table_lab(name: str) -> Lab:
    paper, _, position = name.partition("/")
    tables = catalogue.tables(paper)
    table = tables[checks.choice("table", position, [str(n + 1) for n in range(len(tables))])]

    def run() -> Iterator[Reproduction]:
        for result in table.steps():  # a tick must not stand beside entries that differ
            verdicts = [entry.verdict for row in result.rows for entry in row.entries]
            yield result.with_verdict(result.message, caveat="different" in verdicts)

    lab = Lab(
        name=name,
        title=table.title,
        settings=[],
        run=run,
        figures=[sheet, running_times] if table.x_label else [sheet],
        progress=lambda result: result.iterations / table.size,
        step="Row",
        manual=name in SLOW,
    )
    return lessons.published(lab)
