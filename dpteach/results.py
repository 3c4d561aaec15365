"""What all results share, and the decorator that turns a generator of them into a solver."""

import copy
import functools
import html
import importlib
import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    ParamSpec,
    Protocol,
    Self,
    TypeVar,
    cast,
    dataclass_transform,
)

import numpy as np

from dpteach import frames
from dpteach.errors import ConvergenceWarning, warn
from dpteach.history import History
from dpteach.printing import printable

if TYPE_CHECKING:
    from pandas import DataFrame

Kind = TypeVar("Kind")

RUNNING = "Still iterating."
VARIANTS = {
    "": "{1}",
    ".steps": "Watch `{0}` work: a result after each iteration, and last the answer.\n\n{1}",
    ".quietly": "`{0}` without its warning, for callers that read `message` themselves.\n\n{1}",
}


@dataclass_transform(kw_only_default=True, eq_default=False, frozen_default=True)
def immutable(cls: type[Kind]) -> type[Kind]:
    """Make a result's class: a frozen dataclass that prints its summary."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


@immutable
class Result:
    """The state of a solver: immutable, and honest about how far it can be trusted.

    Attributes
    ----------
    converged : bool
        True only if the result passed a check of its optimality conditions.
    caveat : bool
        True if it did, but `message` holds something that the user must know.
    message : str
        What happened, and what to change.
    iterations : int
        How many the solver took.
    history : History
        Named, read-only columns with a row for each iteration.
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # pickle forgets that arrays are read-only

    def checked(self) -> Self:
        """This result after any checks that every answer of its kind must pass."""
        return self

    def with_verdict(self, message: str, **verdict: bool) -> Self:
        """A copy with a verdict, which keeps whatever has been computed and cached."""
        result = copy.copy(self)
        vars(result).update(verdict, message=message)
        return result

    def with_caveat(self, caveat: str) -> Self:
        """A copy that says this too, unless it is empty."""
        return self.with_verdict(self.message + caveat, caveat=True) if caveat else self

    def summary(self) -> dict[str, str]:
        """The few figures worth printing.

        Returns
        -------
        dict
            Each as text, by its name.
        """
        return {}

    def plot(self, *others: "Result", labels: Sequence[str] | None = None) -> Any:
        """The figures that an economist would draw first.

        Parameters
        ----------
        *others : Result
            More results of the same kind, to draw in the same figure.
        labels : list of str, optional
            A name for each result, this one first.

        Returns
        -------
        plotly.graph_objects.Figure
            Leave it as a cell's last line to show it.
        """
        # Loaded by name on first use: the solvers need nothing from the screen.
        return importlib.import_module("dpteach_widgets.charts").plot([self, *others], labels)

    def to_frame(self) -> "DataFrame":
        """The result as a tidy table: one observation in a row, and one variable in a column.

        A path has a row for each date, and a solution one for each shock and level of capital.
        docs/frames.md lists the columns.

        Returns
        -------
        pandas.DataFrame
            A copy, which you may change. Its last columns are `converged` and `caveat`.

        Examples
        --------
        >>> import dpteach as dp
        >>> path = dp.solve_path(dp.Growth(beta=0.9, gamma=1))
        >>> path.to_frame()[["t", "k", "c", "converged"]].head(2).round(3)
           t      k      c  converged
        0  0  1.000  0.703       True
        1  1  0.297  0.471       True
        """
        return frames.tidy(
            self.frame_columns() | {"converged": self.converged, "caveat": self.caveat}
        )

    def frame_columns(self) -> frames.Columns:
        """Of the frame, as arrays that broadcast together."""
        return dict(self.history)

    def measures(self) -> dict[str, float]:
        """The numbers that stand for a converged result in a row of `sweep`."""
        return {}

    def _facts(self) -> dict[str, str]:
        return {"converged": str(self.converged), "iterations": f"{self.iterations:,}"} | (
            self.summary()
        )

    def __repr__(self) -> str:
        return as_text(f"{type(self).__name__}: {self.message}", self._facts())

    def __str__(self) -> str:
        return printable(repr(self))

    def _repr_html_(self) -> str:
        return as_html(f"<b>{type(self).__name__}</b>: {html.escape(self.message)}", self._facts())


def as_text(heading: str, facts: Mapping[str, str]) -> str:
    """A line for each fact."""
    return heading + "".join(f"\n  {name}: {fact}" for name, fact in facts.items())


def as_html(heading: str, facts: Mapping[str, str], **markup: str) -> str:
    """A table of facts, some of which may be given as `markup` instead."""
    cells = {html.escape(name): html.escape(fact) for name, fact in facts.items()} | markup
    rows = "".join(f"<tr><th>{name}</th><td>{cell}</td></tr>" for name, cell in cells.items())
    return f"<p>{heading}</p><table>{rows}</table>"


Function = TypeVar("Function", bound=Callable[..., Any])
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

    def steps(*args: Any, **kwargs: Any) -> Iterator[Outcome]:
        return (result.checked() for result in generator(True, *args, **kwargs))

    def quietly(*args: Any, **kwargs: Any) -> Outcome:
        *_, answer = generator(False, *args, **kwargs)
        return answer.checked()

    def solve(*args: Any, **kwargs: Any) -> Outcome:
        answer = quietly(*args, **kwargs)
        if answer.caveat or not answer.converged:
            warn(answer.message, ConvergenceWarning, stacklevel=2)
        return answer

    signature, doc = inspect.signature(generator), inspect.getdoc(generator) or ""
    yielded, name = signature.return_annotation, generator.__name__
    for function, suffix in ((steps, ".steps"), (quietly, ".quietly"), (solve, "")):
        functools.update_wrapper(function, generator)
        function.__qualname__, function.__doc__ = name + suffix, VARIANTS[suffix].format(name, doc)
        vars(function)["__signature__"] = signature.replace(
            parameters=list(signature.parameters.values())[1:],
            return_annotation=yielded if function is steps else yielded.__args__[0],
        )
    steps.__doc__ = str(steps.__doc__).replace("Returns\n-------", "Yields\n------")
    vars(solve).update(steps=steps, quietly=quietly)
    return cast("Solver[Arguments, Outcome]", solve)


def unchecked(solve: Callable[..., Outcome], *args: Any, **kwargs: Any) -> Outcome:
    """A solver's answer without the last check of its accuracy, for use as a step in another."""
    answer: Outcome
    *_, answer = inspect.unwrap(solve)(False, *args, **kwargs)
    return answer


def shares_docs(**parts: str) -> Callable[[Function], Function]:
    """Fill `{name}` in a docstring, so that arguments which several functions take are described
    once."""

    def fill(function: Function) -> Function:
        function.__doc__ = inspect.cleandoc(function.__doc__ or "")
        for name, text in parts.items():
            function.__doc__ = function.__doc__.replace(f"{{{name}}}", text)
        return function

    return fill


def percent(share: float) -> str:
    """To two digits: "0.13%", "22%"."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def rounded_up(size: float) -> int:
    """A size to advise: at least 1.5 times this, with one digit that is not zero."""
    size = 1.5 * min(size, 1e9)
    unit = 10 ** int(math.log10(size))
    return int(math.ceil(size / unit) * unit)


def rounded_outwards(end: float, other_end: float) -> float:
    """An end of a range to advise, to two digits of the range's width."""
    unit = 10.0 ** (math.floor(math.log10(abs(end - other_end))) - 1)
    steps = math.ceil(end / unit) if end > other_end else math.floor(end / unit)
    return float(f"{steps * unit:.12g}")


def count(number: int, noun: str) -> str:
    """ "1 sweep", "1,400 sweeps"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
