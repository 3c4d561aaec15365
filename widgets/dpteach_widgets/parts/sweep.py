"""Many solves as one run of a lab: each adds a row of numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from plotly.graph_objects import Figure

from dpteach.results import RUNNING, History, Result, count, immutable

Row = Mapping[str, Any]  # numbers, and perhaps the "result" that they came from
Draw = Callable[[Result], Figure]


@immutable
class Sweep(Result):
    figures: Sequence[Draw]

    def panels(self) -> list[Figure]:
        """What `plot` draws."""
        return [draw(self) for draw in self.figures]


def sweep(rows: Iterable[Row], *figures: Draw) -> Iterator[Result]:
    """Results whose `history` grows a row at a time. The last reports any doubtful solve."""
    table: list[Sequence[float]] = []
    doubtful: list[Result] = []
    columns: list[str] = []
    for row in rows:
        columns, result = [name for name in row if name != "result"], row.get("result")
        table.append([row[name] for name in columns])
        if result is not None and (result.caveat or not result.converged):
            doubtful.append(result)
        history = History(columns, table)
        yield Sweep(
            figures=figures,
            converged=False,
            iterations=len(table),
            message=RUNNING,
            history=history,
        )
    message = f"Computed {count(len(table), 'point')}."
    if doubtful:
        message += f" {len(doubtful)} of them in doubt. The first: " + doubtful[0].message
    yield Sweep(
        figures=figures,
        converged=all(result.converged for result in doubtful),
        caveat=bool(doubtful),
        iterations=len(table),
        message=message,
        history=History(columns, table),
    )
