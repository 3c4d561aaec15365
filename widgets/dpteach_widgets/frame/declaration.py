"""A lab's declaration: its settings, what it runs, and its figures."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from dpteach import checks
from dpteach.errors import InputError
from dpteach_widgets.frame import export
from dpteach_widgets.frame.advice import StandIns, Wording
from dpteach_widgets.frame.computation import Computation, Values, wanted
from dpteach_widgets.frame.experiment import Experiment, Seen
from dpteach_widgets.frame.figures import Figures
from dpteach_widgets.frame.settings import Setting


@dataclass(frozen=True, kw_only=True, eq=False)
class Declaration:
    """All of a `Lab` but its widget."""

    name: str
    title: str
    settings: Sequence[Setting]
    run: Callable[..., Iterator[Any]]
    figures: Sequence[Callable[..., Any]]
    presets: Mapping[str, Values] = field(default_factory=dict)
    accuracy: Callable[..., str] = lambda result: ""
    progress: Callable[..., float] | None = None
    step: str = "Iteration"
    count: Callable[[Any], int] = lambda result: result.iterations
    first: bool = False
    manual: bool = False
    extra: Callable[..., Sequence[Setting]] | None = None
    unused: Callable[..., Collection[str]] = lambda: ()
    experiments: Sequence[Experiment] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    advice: StandIns = field(default_factory=dict)

    def __post_init__(self) -> None:
        for preset in [{}, *self.presets.values()]:
            self.check(preset)
        names = [experiment.name for experiment in self.experiments]
        for experiment in self.experiments:
            if names.count(experiment.name) > 1:
                raise InputError(f"Two experiments have the name {experiment.name!r}.")
            if self.check(experiment.start) == self.check(experiment.changed):
                raise InputError(f"The experiment {experiment.name!r} changes nothing.")

    def experiment(self, name: str) -> Experiment:
        by_name = {experiment.name: experiment for experiment in self.experiments}
        checks.choice("experiment", name, by_name)
        return by_name[name]

    def seen(self, values: Mapping[str, Any], step: int | None = None) -> Seen:
        """A run up to a step, or to its end, as the lab would draw it."""
        values = self.check(values)
        steps = islice(self.steps(**values), None if step is None else step + 1)
        (result,) = deque(steps, maxlen=1)
        return Seen(result, self.draw(result, **values), values)

    def all_settings(self, values: Mapping[str, Any]) -> dict[str, Setting]:
        """The declared settings, then any that their `values` call for."""
        settings = {setting.name: setting for setting in self.settings}
        if self.extra is not None:
            known = {name: s.check(values.get(name, s.default)) for name, s in settings.items()}
            settings |= {s.name: s for s in self.extra(**wanted(self.extra, known))}
        return settings

    def check(self, values: Mapping[str, Any]) -> Values:
        """A clean value for every setting, with defaults for those not given."""
        settings = self.all_settings(values)
        if unknown := [name for name in values if name not in settings]:
            raise InputError(
                f"This lab has no setting {unknown[0]!r}. It has {', '.join(settings) or 'none'}."
            )
        return {name: s.check(values.get(name, s.default)) for name, s in settings.items()}

    def in_its_terms(self, message: str, values: Mapping[str, Any] | None = None) -> str:
        """A solver's message names arguments. A student has only this lab's controls, which stand
        at these `values` or else at their defaults."""
        values = self.check(values or {})
        return Wording(self.advice, self.in_use(values), values).of(message)

    def in_use(self, values: Values) -> dict[str, Setting]:
        """The settings that have an effect at these values."""
        unused = self.unused(**wanted(self.unused, values))
        return {name: s for name, s in self.all_settings(values).items() if name not in unused}

    def in_words(self, values: Values, defaults: bool = True) -> str:
        """The settings that have an effect, by the labels of their controls; with or without
        those that have their `defaults`."""
        used = [s for s in self.in_use(values).values() if defaults or values[s.name] != s.default]
        return " · ".join(f"{s.label}: {s.in_words(values[s.name])}" for s in used)

    def steps(self, **values: Any) -> Iterator[Any]:
        """The results that the scrubber goes through.

        Parameters
        ----------
        **values
            Settings by name. The others have their defaults.

        Returns
        -------
        iterator
            Of whatever `run` yields.
        """
        return self.run(**wanted(self.run, self.check(values)))

    def solve(self, **values: Any) -> Any:
        """Run to the end.

        Parameters
        ----------
        **values
            Settings by name. The others have their defaults.

        Returns
        -------
        Result
            The last that `run` yields.
        """
        for result in self.steps(**values):  # noqa: B007 - only the last one is wanted
            pass
        return result

    def draw(self, result: Any, /, **values: Any) -> list[Any]:
        """The lab's figures for a result.

        Parameters
        ----------
        result : Result
            From `solve` or `steps`. A lab of the course also takes the list that its exported
            script computes.
        **values
            Settings by name. The others have their defaults.

        Returns
        -------
        list
            A plotly figure, or a table, for each of `figures`. A notebook shows them together, and
            so does `show()`. `show(pinned)` draws another such list behind them.
        """
        values = self.check(values)
        if isinstance(result, list) and isinstance(self.run, Computation):
            *_, result = self.run.presented(result, values)
        return Figures(figure(result, **wanted(figure, values)) for figure in self.figures)

    def csv(self, result: Any, /, **values: Any) -> str:
        """Every number in the lab's figures.

        Parameters
        ----------
        result : Result
            From `solve` or `steps`.
        **values
            Settings by name. The others have their defaults.

        Returns
        -------
        str
            A row for each plotted point or table cell.
        """
        return export.csv_text(self.draw(result, **values))
