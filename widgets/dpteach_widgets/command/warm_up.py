"""What a spare kernel does while it waits for a page: the work that any lesson would begin with."""

import gc
import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module

from numba.core import event

import dpteach as dp
from dpteach_widgets import lessons
from dpteach_widgets.command.compile import JOBS
from dpteach_widgets.frame import figure_view, panels, view  # noqa: F401


class _Refuse(event.Listener):
    """Compiling is left to the background compiler, or to a lesson that needs the solver. It
    refuses every time, since a solver may call a kernel from several threads."""

    def on_start(self, _: object) -> None:
        raise RuntimeError("A spare kernel only loads what is already compiled.")

    def on_end(self, _: object) -> None:
        pass


def _steps() -> Iterator[Callable[[], object]]:
    """Short ones, since a page that takes the kernel must wait for the step in hand."""
    yield lessons.exercises
    yield from JOBS.values()
    yield lambda: panels.encode(dp.solve_path(dp.Growth(), T=3).plot())
    yield partial(import_module, "dpteach.formulas.symbolic")
    yield lambda: dp.CustomGrowth(utility="ln c", resources="k^0.3").primitives
    yield from (partial(lessons.lab, name) for name in lessons.lab_names())
    yield gc.freeze  # what is loaded stays, so the collector need not pause a lab to look at it


def _work() -> None:
    for step in _steps():
        if _wanted.is_set():
            return
        # A lesson that meets any other fault will report it.
        with suppress(Exception), event.install_listener("numba:compile", _Refuse()):
            step()


_wanted = threading.Event()
_thread = threading.Thread(target=_work, name="dpteach warm-up", daemon=True)


def begin() -> None:
    _thread.start()


def end(environment: str) -> None:
    """A page has taken this kernel. Voilà describes its request in `environment`, as JSON."""
    _wanted.set()
    if _thread.is_alive():
        _thread.join()
    os.environ.update(json.loads(environment))
