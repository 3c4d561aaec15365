"""The compiler that a server starts: it fills the cache, but lets an open lesson go first.

A low priority is not enough. Linux shares the processors between sessions, each kernel has its
own, and two threads of one core slow each other whatever their priority.
"""

import sys
import time
from contextlib import suppress

import psutil
from numba.core import event

from dpteach_widgets.command.compile import compile_solvers

LOOK = 0.2  # seconds between looks at the kernels
BUSY = 0.3  # of a core
PLENTY = 4  # cores, with which nobody need wait


def _kernels_seconds(server: int) -> float:
    """The processor time that the server's other descendants have used. On Windows, a virtual
    environment's python.exe is a launcher, which stands between the server and each of them."""
    me, seconds = psutil.Process(), 0.0
    with suppress(psutil.Error):  # one of them has just ended
        for other in psutil.Process(server).children(recursive=True):
            seconds += sum(other.cpu_times()[:2]) if other != me else 0
    return seconds


class _GiveWay(event.Listener):
    """Before each of numba's passes, wait for as long as the kernels are busy."""

    def __init__(self, server: int) -> None:
        self._server = server
        self._when, self._used = time.monotonic(), _kernels_seconds(server)

    def on_start(self, _: object) -> None:
        while (elapsed := time.monotonic() - self._when) >= LOOK:
            before = self._used
            self._when, self._used = time.monotonic(), _kernels_seconds(self._server)
            if self._used - before < BUSY * elapsed:
                return
            time.sleep(1.1 * LOOK)

    def on_end(self, _: object) -> None:
        pass


if __name__ == "__main__":
    if (psutil.cpu_count(logical=False) or 1) < PLENTY:
        event.register("numba:run_pass", _GiveWay(server=int(sys.argv[1])))
    with suppress(KeyboardInterrupt):
        compile_solvers()
