"""Work on all cores, by threads around kernels that release the GIL.

numba's own `prange` is avoided: its fallback threading layer aborts the process when two threads
enter it at once, which happens whenever a student runs a cell while a lab is solving.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numba

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def cores() -> int:
    """All cores, unless the environment variable NUMBA_NUM_THREADS says fewer."""
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool per process id, since threads do not survive a fork."""
    return ThreadPoolExecutor(max(1, cores() - 1), thread_name_prefix="dpteach")


def in_parallel(work: Callable[[Task], Answer], tasks: Sequence[Task]) -> list[Answer]:
    """`[work(task) for task in tasks]`. The calling thread takes its share."""
    answers: dict[int, Answer] = {}
    waiting = list(enumerate(tasks))[::-1]

    def take_tasks() -> None:
        while True:
            try:
                position, task = waiting.pop()
            except IndexError:
                return
            answers[position] = work(task)

    helpers = [_pool(os.getpid()).submit(take_tasks) for _ in range(min(cores(), len(tasks)) - 1)]
    try:
        take_tasks()
    finally:
        waiting.clear()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [answers[position] for position in range(len(tasks))]


def slices(start: int, stop: int, parts: int) -> list[slice]:
    """`range(start, stop)` cut into at most `parts` nearly equal pieces."""
    parts = max(1, min(parts, stop - start))
    cuts = [start + (stop - start) * part // parts for part in range(parts + 1)]
    return [slice(cuts[part], cuts[part + 1]) for part in range(parts)]
