"""The kernel's half of the conversation with a page; static/channel.js is the other half.

The page asks, and the kernel only ever answers, because some hosts drop what a background thread
sends. Any message may be lost without harm:

- A request repeats each numbered command until a reply acknowledges it. None is run twice.
- A request says which updates the page has `seen`, and the reply brings all that are newer. An
  update replaces the last of its type, so it must describe a state, and not a change.
"""

import itertools
from collections.abc import Callable
from typing import Any

from dpteach_widgets.frame.worker import Message, Worker

LONGEST_WAIT = 0.1  # seconds for which a request may hold the kernel, in the hope of an update
MOST_VIEWS = 50
MOST_WAITING = 200  # commands. Further ones are not acknowledged yet, and so come again


class Exchange:
    """Each command goes to `handle` on the worker's thread, which `publish`es what comes of it.

    A widget can be on show in several places. Each such view names itself in its requests.
    """

    def __init__(
        self, handle: Callable[[Message], None], work: Callable[[], bool] = lambda: False
    ) -> None:
        self._handle, self.worker = handle, Worker(self._run, work)
        self._updates: dict[str, Message] = {}
        self._versions = itertools.count(1)
        self._received: dict[str, int] = {}  # by view, the number of its last command
        self._handled: dict[str, int] = {}
        self._view = ""

    def publish(self, type: str, private: bool = False, **content: Any) -> None:
        """A `private` update is only for the view whose command is being handled. Bytes go in
        `file`. `after` tells each view which of its commands the update has taken into account."""
        stamp = {"type": type, "version": next(self._versions), "after": self._handled}
        update = content | stamp | {"to": self._view if private else None}
        self._updates = self._updates | {type: update}

    def answer(self, request: Message, buffers: list[Any]) -> Message:
        view = str(request["view"])
        reply = {"view": view, "serial": request["serial"]}
        if request.get("ping"):
            return reply | {"updates": []}

        received = self._received.get(view, 0)
        commands = [command for command in request["commands"] if command["number"] > received]
        commands = commands[: max(0, MOST_WAITING - self.worker.waiting)]
        for command in commands:
            command["view"], received = view, command["number"]
            if "file" in command:
                command["file"] = buffers[command["file"]]
        self._received = _with(self._received, view, received)
        self.worker.post(*commands)

        if commands or not self._unseen(view, request["seen"]):
            self.worker.wait(LONGEST_WAIT)
        busy = self.worker.busy  # read first: if it is false, the updates that follow are complete
        updates = self._unseen(view, request["seen"])
        return reply | {"received": received, "busy": busy, "updates": updates}

    def _unseen(self, view: str, seen: dict[str, int]) -> list[Message]:
        unseen = [
            update
            for kind, update in self._updates.items()
            if update["version"] > seen.get(kind, 0) and update["to"] in (None, view)
        ]
        return sorted(unseen, key=lambda update: update["version"])

    def _run(self, command: Message) -> None:
        if "view" in command:
            self._view = command["view"]
            self._handled = _with(self._handled, self._view, command["number"])
        self._handle(command)


def _with(numbers: dict[str, int], view: str, number: int) -> dict[str, int]:
    """A copy with this view's number, and without views that have long been silent."""
    others = [item for item in numbers.items() if item[0] != view]
    return dict([*others[-MOST_VIEWS:], (view, number)])
