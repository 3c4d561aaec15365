"""An experiment: change one thing, predict, run, and read why."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from dpteach.errors import InputError
from dpteach_widgets.frame import panels
from dpteach_widgets.frame.panels import Sheet


class Curve(NamedTuple):
    """The points of a trace."""

    x: np.ndarray
    y: np.ndarray

    def at(self, x: Any) -> Any:
        """y where one would read it off the figure."""
        return np.interp(x, self.x, self.y)


@dataclass(frozen=True)
class Seen:
    """One run of a lab, as it is drawn: its `result`, its `panels` and its `settings`."""

    result: Any
    panels: Sequence[Any]
    settings: Mapping[str, Any]

    def panel(self, title: str) -> Any:
        """The first figure or table whose title starts with this."""
        titles = [
            p.title if isinstance(p, Sheet) else panels.title_of(panels.plain(p))
            for p in self.panels
        ]
        for found, panel in zip(titles, self.panels, strict=True):
            if found.startswith(title):
                return panel
        raise InputError(f"No panel's title starts with {title!r}. They are {titles}.")

    def curve(self, title: str, name: str | int = 0) -> Curve:
        """A trace of that figure, by the start of its name or by its position."""
        traces = panels.plain(self.panel(title))["data"]
        names = [trace.get("name") or "" for trace in traces]
        if isinstance(name, str):
            if not (fits := [i for i, found in enumerate(names) if found.startswith(name)]):
                raise InputError(f"No trace's name starts with {name!r}. They are {names}.")
            name = names.index(name) if name in names else fits[0]
        return Curve(np.asarray(traces[name]["x"]), np.asarray(traces[name]["y"]))

    def band(self, title: str, name: str | int = 0) -> tuple[Curve, Curve]:
        """The lower and the upper edge of a band."""
        edge = self.curve(title, name)
        (x, y), half = edge, len(edge.x) // 2
        return Curve(x[:half], y[:half]), Curve(x[:half], y[half:][::-1])


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """A question that a lab answers. The student predicts, and then sees both runs together.

    `why` and `claim` take the runs before and after the change. Each run has the solver's `result`,
    its `settings`, and `curve(title, name)`, which gives the `x` and `y` that are drawn.

    Parameters
    ----------
    name : str
        For links. In a notebook's text, `[Try it](#try/LAB/NAME)` is a button that opens it.
    title : str
        For the list of experiments.
    start : dict
        The settings to start from; the others have their defaults.
    change : dict
        One setting, and its new value.
    question : str
        What to predict. Like the other texts, it may hold <sub> and <sup>.
    options : list of str
        The predictions to choose from.
    answer : int
        The position of the right one.
    why : callable
        Gives the explanation, with this run's numbers.
    claim : callable
        Gives True if the runs bear out the answer and the explanation. If they do not, the lab
        says so instead of explaining.
    step : int, optional
        Which step of both runs is shown, from 0. By default it is the last.

    Examples
    --------
    >>> from dpteach_widgets import Experiment
    >>> patience = Experiment(
    ...     name="patience",
    ...     title="More patience",
    ...     change={"beta": 0.99},
    ...     question="What happens to the number of iterations?",
    ...     options=["It falls", "It rises"],
    ...     answer=1,
    ...     why=lambda before, after: f"It now takes {after.result.iterations}.",
    ...     claim=lambda before, after: after.result.iterations > before.result.iterations,
    ... )
    """

    name: str
    title: str
    start: Mapping[str, Any] = field(default_factory=dict)
    change: Mapping[str, Any]
    question: str
    options: Sequence[str]
    answer: int
    why: Callable[[Seen, Seen], str]
    claim: Callable[[Seen, Seen], Any]
    step: int | None = None

    def __post_init__(self) -> None:
        if len(self.change) != 1:
            raise InputError(
                f"The experiment {self.name!r} changes {len(self.change)} settings, but it must "
                "change exactly one. Put the others in start."
            )
        if self.answer not in range(len(self.options)) or len(self.options) < 2:
            raise InputError(
                f"The experiment {self.name!r} has answer = {self.answer!r}, but that must be the "
                "position, from 0, of one of at least two options."
            )

    @property
    def changed(self) -> dict[str, Any]:
        """The settings of the second run."""
        return {**self.start, **self.change}
