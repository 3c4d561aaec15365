"""What all results share, and the decorator that turns a generator of them into a solver."""

import functools
import html
import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from dpteach.errors import ConvergenceWarning

RUNNING = "Still iterating."


class History(Mapping[str, np.ndarray]):
    """Named, read-only columns with a row per iteration: `result.history["euler"]`."""

    def __init__(self, names: Sequence[str] = (), rows: Any = ()) -> None:
        self._names = tuple(names)
        self._rows = np.asarray(rows, dtype=float).reshape(len(rows), len(names))
        self._rows.flags.writeable = False

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._names:
            raise KeyError(f"{name!r} is not in this history, which has {self._names}")
        return self._rows[:, self._names.index(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"History({len(self._rows)} rows of {', '.join(self._names)})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """The state of a solver: immutable, and honest about how far it can be trusted.

    `converged` is true only if the result passed a check of its optimality conditions. `caveat`
    is true if it did, but `message` holds something that the user must know.
    """

    converged: bool
    iterations: int
    message: str
    history: History
    caveat: bool = False

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if type(value) is np.ndarray:
                value.flags.writeable = False

    def summary(self) -> dict[str, str]:
        """The few figures worth printing, by name."""
        return {}

    def _facts(self) -> dict[str, str]:
        return {"converged": str(self.converged), "iterations": f"{self.iterations:,}"} | (
            self.summary()
        )

    def __repr__(self) -> str:
        facts = "".join(f"\n  {name}: {value}" for name, value in self._facts().items())
        return f"{type(self).__name__}: {self.message}{facts}"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{html.escape(value)}</td></tr>"
            for name, value in self._facts().items()
        )
        heading = f"<b>{type(self).__name__}</b>: {html.escape(self.message)}"
        return f"<p>{heading}</p><table>{rows}</table>"


Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome", bound=Result, covariant=True)


class Solver(Protocol[Arguments, Outcome]):
    """Call it for the answer, or loop over `.steps(...)` to watch it work."""

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome: ...

    def steps(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Iterator[Outcome]: ...

    def quietly(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome: ...


def solver(
    generator: Callable[Concatenate[bool, Arguments], Iterator[Outcome]],
) -> Solver[Arguments, Outcome]:
    """Make a solver from a generator of results, of which the last is the answer.

    The generator's first argument, `watched`, is supplied here. When it is false nobody will look
    at the iterates, so the generator may skip building them. `quietly` is the plain call without
    its warning, for callers that show `message` themselves.
    """

    def quietly(*args: Any, **kwargs: Any) -> Outcome:
        *_, answer = generator(False, *args, **kwargs)
        return answer

    @functools.wraps(generator)
    def solve(*args: Any, **kwargs: Any) -> Outcome:
        answer = quietly(*args, **kwargs)
        if answer.caveat or not answer.converged:
            warnings.warn(answer.message, ConvergenceWarning, stacklevel=2)
        return answer

    signature = inspect.signature(generator)
    vars(solve).update(
        steps=functools.partial(generator, True),
        quietly=quietly,
        __signature__=signature.replace(
            parameters=list(signature.parameters.values())[1:],
            return_annotation=signature.return_annotation.__args__[0],
        ),
    )
    return cast("Solver[Arguments, Outcome]", solve)


def count(number: int, noun: str) -> str:
    """ "1 sweep", "1,400 sweeps"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
