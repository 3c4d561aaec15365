"""What a solver says, as data.

A `Message` is a string in Python's terms, which names arguments. It also keeps its parts: caveats
with their causes, and remedies. So a lab can say the same in terms of its controls, and a program
can follow the advice, without reading the prose. `+` and `joined` keep the parts; an f-string
does not.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import Any, NamedTuple


class Direction(Enum):
    RAISE = auto()
    LOWER = auto()
    SET = auto()
    WIDEN = auto()  # a range, at both ends
    WIDEN_DOWN = auto()
    WIDEN_UP = auto()
    NARROW = auto()


@dataclass(frozen=True)
class Remedy:
    """Move an `argument`, of the solver or else of the model, to `value` if that is known.

    The argument "solver" stands for the function that is called. `also` are changes that must be
    made with this one, and `words` replace the usual way to say them all.
    """

    argument: str
    direction: Direction
    value: Any = None
    words: str = field(default="", compare=False)
    also: tuple["Remedy", ...] = field(default=(), compare=False)

    def in_python(self) -> "Clause":
        if self.words:
            return Clause("", self.words)
        if self.direction is Direction.SET:
            changes = [f"{each.argument}={each.value!r}" for each in (self, *self.also)]
            return Clause("try", " with ".join(changes))
        verb = self.direction.name.lower().partition("_")[0]
        if self.value is None:
            return Clause(verb, self.argument)
        return Clause("", f"{verb} {self.argument} to {written(self.value)}")


def raising(argument: str, value: Any = None, words: str = "") -> Remedy:
    return Remedy(argument, Direction.RAISE, value, words)


def lowering(argument: str, value: Any = None, words: str = "") -> Remedy:
    return Remedy(argument, Direction.LOWER, value, words)


def setting(argument: str, value: Any = None, words: str = "", **also: Any) -> Remedy:
    others = tuple(setting(name, other) for name, other in also.items())
    return Remedy(argument, Direction.SET, value, words, others)


def widening(
    argument: str, value: Any = None, words: str = "", *, down: bool = True, up: bool = True
) -> Remedy:
    one_way = Direction.WIDEN_UP if up else Direction.WIDEN_DOWN
    return Remedy(argument, Direction.WIDEN if down and up else one_way, value, words)


def narrowing(argument: str, value: Any = None, words: str = "") -> Remedy:
    return Remedy(argument, Direction.NARROW, value, words)


def using(solver: str) -> Remedy:
    return setting("solver", solver, f"use {solver}")


def more_points(points: int | None = None) -> Remedy:
    return raising(
        "points", points, f"use about {points:,} points" if points else "use more points"
    )


def written(value: Any) -> str:
    """A number, or a pair of them."""
    if isinstance(value, tuple):
        return f"({', '.join(f'{end:g}' for end in value)})"
    return f"{value:,}" if isinstance(value, int) else f"{value:g}"


class Clause(NamedTuple):
    """One thing to do. Neighbours with the same `verb` share it."""

    verb: str
    rest: str


def sentence(options: Sequence[Clause]) -> str:
    """Any one of these, after a space.

    >>> sentence([Clause("raise", "T"), Clause("raise", "k0"), Clause("", "use the barrier")])
    ' Raise T or k0, or use the barrier.'
    """
    clauses = []
    for verb, group in groupby(dict.fromkeys(options), key=lambda clause: clause.verb):
        rests = [clause.rest for clause in group]
        clauses += [f"{verb} {' or '.join(rests)}"] if verb else rests
    if not clauses:
        return ""
    *others, last = clauses
    text = f"{', '.join(others)}, or {last}" if others else last
    return f" {text[0].upper()}{text[1:]}."


class Cause(Enum):
    """Why an answer comes with a caveat."""

    INACCURATE = auto()  # it misses the method's promise
    EDGE = auto()  # the policy meets an end of the range, or a bound
    KINK = auto()
    MISSED_MAXIMUM = auto()
    UNIDENTIFIED = auto()  # the regressors are collinear
    MISALLOCATION = auto()  # of capital between two sectors
    DOUBTFUL_MODEL = auto()  # it is solved as given, but that is probably not what was meant


class Phrase(NamedTuple):
    """Words that name an argument, and `plain` ones for a reader who sees no Python."""

    python: str
    plain: str


class Advice(NamedTuple):
    """Remedies, of which any one should do."""

    remedies: tuple[Remedy, ...]


class Caveat(NamedTuple):
    cause: Cause
    text: "Message"


Part = str | Phrase | Advice | Caveat


def _in_python(part: Part) -> str:
    match part:
        case Phrase():
            return part.python
        case Advice():
            return sentence([remedy.in_python() for remedy in part.remedies])
        case Caveat():
            return part.text
    return part


class Message(str):
    """Text, and the `parts` that it was made from."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> "Message":
        message = super().__new__(cls, "".join(map(_in_python, parts)))
        nested = (part.parts if isinstance(part, Message) else (part,) for part in parts)
        message.parts = tuple(part for group in nested for part in group)
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, self.parts

    def __add__(self, other: str) -> "Message":
        return Message(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return Message(other, self) if isinstance(other, str) else NotImplemented


def phrase(python: str, plain: str) -> str:
    return Message(Phrase(python, plain))


def advise(*remedies: Remedy) -> str:
    """A sentence, after a space."""
    return Message(Advice(remedies))


def caveat_on(cause: Cause, text: str) -> str:
    return Message(Caveat(cause, Message(text)))


def joined(texts: Iterable[str], between: str = " ") -> str:
    """Those that are not empty."""
    parts = [part for text in texts if text for part in (between, text)]
    return Message(*parts[1:])


def _all_parts(text: str) -> Iterator[Part]:
    for part in Message(text).parts:
        yield part
        if isinstance(part, Caveat):
            yield from _all_parts(part.text)


def causes(text: str) -> set[Cause]:
    """Of a message's caveats."""
    return {part.cause for part in _all_parts(text) if isinstance(part, Caveat)}


def remedies(text: str) -> list[Remedy]:
    """All that a message advises."""
    advice = [part for part in _all_parts(text) if isinstance(part, Advice)]
    return [remedy for each in advice for remedy in each.remedies]


def without(cause: Cause, text: str) -> str:
    """A message, less its caveats of one kind."""
    parts = Message(text).parts
    return Message(*(p for p in parts if not (isinstance(p, Caveat) and p.cause is cause)))


def plainly(text: str, word_advice: Callable[[Sequence[Remedy]], str] = lambda _: "") -> str:
    """For a reader who sees no Python. By default the advice is left out."""
    pieces = []
    for part in _all_parts(text):
        if isinstance(part, Phrase):
            pieces.append(part.plain)
        elif isinstance(part, Advice):
            pieces.append(word_advice(part.remedies))
        elif isinstance(part, str):
            pieces.append(part)
    return "".join(pieces)


REACHED_MAX_ITER = phrase("Reached max_iter", "Out of iterations")
