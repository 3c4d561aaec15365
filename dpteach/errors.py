"""What the package raises and warns."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from dpteach.messages import Message

MOST_LISTED = 12  # options in a message


class InputError(ValueError):
    """A parameter, formula or file cannot be used. The message names the cause."""

    @property
    def message(self) -> str:
        """Its text, with the parts that a `Message` has."""
        return self.args[0] if self.args and isinstance(self.args[0], Message) else str(self)


class ChoiceNeeded(InputError):
    """A file can be read in more than one way. Call the reader again, with `argument` as well.

    `question` asks for it in plain words. `options` leads from a label for people to the value to
    pass. If there are none, the answer has to be typed, and may be passed as that text; the
    message then shows `example`.
    """

    def __init__(
        self, argument: str, question: str, options: dict[str, Any], example: str = "..."
    ) -> None:
        super().__init__(argument, question, options, example)  # which pickle passes back
        self.argument, self.question, self.options = argument, question, options
        self.example = example

    def __str__(self) -> str:
        calls = [
            f"{self.argument}={value!r}" + ("" if label == str(value) else f" ({label})")
            for label, value in self.options.items()
        ] or [f"{self.argument}={self.example}"]
        if len(calls) > MOST_LISTED:
            calls[MOST_LISTED - 2 : -1] = [f"{len(calls) - MOST_LISTED + 1} more"]
        *others, last = calls
        return f"{self.question} Pass {', '.join(others)}{' or ' if others else ''}{last}."


class ConvergenceWarning(UserWarning):
    """A result failed its checks, or passed them with a caveat. Its `message` says why."""


class DataWarning(UserWarning):
    """A file was read, but its numbers are implausible, or something had to be assumed."""


_collected: ContextVar[list[Warning] | None] = ContextVar("collected warnings", default=None)


def warn(text: str, category: type[Warning] = UserWarning, stacklevel: int = 1) -> None:
    """As `warnings.warn`, unless a caller on this thread is collecting the package's warnings."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(text, category, stacklevel=stacklevel + 1)  # noqa: TID251
    else:
        collected.append(category(text))


@contextmanager
def collecting_warnings() -> Iterator[list[Warning]]:
    """The package's warnings go into this list, and are not shown.

    `warnings.catch_warnings` cannot do this job. It swaps filters that all threads share, so two
    labs that overlap would leave them changed for good.
    """
    collected: list[Warning] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
