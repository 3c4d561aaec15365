"""The thread that does all of a widget's work, so that the kernel stays free for the student."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from numba.core import event

Message = dict[str, Any]

# Seconds. While this thread computes, the others wait 5 ms each time that they need Python's lock,
# and sending a reply needs it many times.
PAUSE_FOR_OTHER_THREADS = 0.004


class Worker:
    """Handles messages in order, and calls `work` in between for as long as it returns True.

    The thread ends when there is nothing to do. Since every waiting message is handled before any
    work is done, the newest setting wins.
    """

    def __init__(self, handle: Callable[[Message], None], work: Callable[[], bool]) -> None:
        self._handle, self._work = handle, work
        self._inbox: deque[Message] = deque()
        self._turn = threading.Condition()
        self.busy = False

    @property
    def waiting(self) -> int:
        """How many messages have not had their turn."""
        return len(self._inbox)

    def post(self, *messages: Message) -> None:
        with self._turn:
            self._inbox.extend(messages)
            if messages and not self.busy:
                self.busy = True
                threading.Thread(target=self._loop, name="dpteach widget", daemon=True).start()

    def wait(self, seconds: float) -> None:
        """Until the work in hand is done, or the time is up."""
        with self._turn:
            if self.busy:
                self._turn.wait(seconds)

    def _loop(self) -> None:
        going = True
        try:
            while going:
                while self._inbox:
                    self._handle(self._inbox.popleft())
                unfinished = self._work()
                with self._turn:
                    going = self.busy = unfinished or bool(self._inbox)
                    self._turn.notify_all()
                if unfinished:
                    time.sleep(PAUSE_FOR_OTHER_THREADS)
        except BaseException:
            self.busy = False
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
