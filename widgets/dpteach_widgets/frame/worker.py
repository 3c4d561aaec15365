"""The thread that does all of a lab's work, so that the kernel stays free for the student."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

from numba.core import event

Message = dict[str, Any]


class Worker:
    """Handles messages in order, and calls `work` in between for as long as it returns True.

    The thread ends when there is nothing to do. Since every waiting message is handled before any
    work is done, the newest setting wins.
    """

    def __init__(self, handle: Callable[[Message], None], work: Callable[[], bool]) -> None:
        self._handle, self._work = handle, work
        self._inbox: deque[Message] = deque(maxlen=200)
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None

    def post(self, message: Message) -> None:
        with self._lock:
            self._inbox.append(message)
            if self._thread is None:
                self._thread = threading.Thread(target=self._loop, name="dpteach lab", daemon=True)
                self._thread.start()

    def wait(self) -> None:
        """Until there is nothing left to do."""
        while thread := self._thread:
            thread.join()

    def _loop(self) -> None:
        try:
            while True:
                while self._inbox:
                    self._handle(self._inbox.popleft())
                busy = self._work()
                with self._lock:
                    if not busy and not self._inbox:
                        self._thread = None
                        return
        except BaseException:
            self._thread = None
            raise


class OnCompile(event.Listener):
    """Calls back once, when numba starts to compile something that it has not cached."""

    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback, self.happened = callback, False

    def on_start(self, _: object) -> None:
        if not self.happened:
            self.happened = True
            self._callback()

    def on_end(self, _: object) -> None:
        pass
