"""A search over two controls that is one search on a line inside another."""

from collections.abc import Iterator

import numpy as np

import dpteach as dp
from dpteach.gridsearch.trace import Round, Trace
from dpteach.results import RUNNING, History, count


def steps(table: np.ndarray, memory: bool) -> Iterator[Trace]:
    """The outer search picks columns. A column's height is found by a whole inner search."""
    last = table.shape[1] - 1
    optimum = divmod(int(table.argmax()), last + 1)
    outer = dp.trace_search.quietly(table.max(axis=1), memory=memory).rounds
    tops: dict[int, tuple[int, int]] = {}
    rounds: list[Round] = []
    totals: list[int] = []
    for now in outer:
        evaluated: list[tuple[int, int]] = []
        for i in now.evaluated:
            tops[i] = (i, 0)
            if np.isfinite(table[i]).any():
                inner = dp.trace_search.quietly(table[i], memory=memory)
                tops[i] = (i, inner.best)
                evaluated += [(i, j) for past in inner.rounds for j in past.evaluated]
        remembered = tuple(tops[i] for i in now.remembered)
        rounds.append(Round((*now.bracket, 0, last), tuple(evaluated), remembered, ()))
        totals.append(sum(totals[-1:]) + sum(bool(np.isfinite(table[p])) for p in evaluated))
        best = max(tops.values(), key=table.__getitem__)
        finished = len(rounds) == len(outer)
        right = finished and bool(table[best] == table[optimum])
        message = f"{'Found' if right else 'Missed'} the optimum in {count(len(rounds), 'round')}."
        yield Trace(
            converged=right,
            iterations=len(rounds),
            message=message if finished else RUNNING,
            history=History(("evaluations",), totals),
            objective=table,
            rounds=tuple(rounds),
            best=best,
            optimum=optimum,
            evaluations=totals[-1],
        )
