"""A lab's declaration: its settings, what it runs, and its figures."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from dpteach.errors import InputError
from dpteach_widgets.frame import export
from dpteach_widgets.frame.settings import Setting

if TYPE_CHECKING:
    from dpteach_widgets.frame.view import LabView

Values = dict[str, Any]


def wanted(function: Callable[..., Any], values: Values) -> Values:
    """Those of `values` that `function` names among its parameters."""
    parameters = inspect.signature(function).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return dict(values)
    return {name: value for name, value in values.items() if name in parameters}


@dataclass(frozen=True, kw_only=True, eq=False)
class Lab:
    """Controls beside live figures. Leave one as a cell's last line to show it.

    run       takes settings by name and yields results, such as `dp.solve_path.steps(...)`.
    figures   each takes a result, and any settings by name, and returns a plotly figure.
              A setting that only figures name redraws without solving again.
    presets   named groups of settings; the others go back to their defaults.
    accuracy  a few words on a result, for the status line.
    progress  the share of the work that a result has done, if that can be known.
    step      what one result of `run` is called, and `count` gives its number.
    first     open on the first step, if the last converged: for when the steps are the lesson.
    manual    wait for the Run button, because the run is slow.
    extra     further settings that depend on the values of the declared ones.
    """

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

    def __post_init__(self) -> None:
        for preset in [{}, *self.presets.values()]:
            self.check(preset)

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

    def steps(self, **values: Any) -> Iterator[Any]:
        """The results that the scrubber goes through."""
        return self.run(**wanted(self.run, self.check(values)))

    def solve(self, **values: Any) -> Any:
        """The last of them."""
        for result in self.steps(**values):  # noqa: B007 - only the last one is wanted
            pass
        return result

    def draw(self, result: Any, /, **values: Any) -> list[Any]:
        """The lab's figures for a result."""
        values = self.check(values)
        return [figure(result, **wanted(figure, values)) for figure in self.figures]

    def csv(self, result: Any, /, **values: Any) -> str:
        """Every number in those figures."""
        return export.csv_text(self.draw(result, **values))

    def show(self, **values: Any) -> "LabView":
        """The live lab, starting from these settings."""
        from dpteach_widgets.frame.view import LabView  # scripts need no widget library

        return LabView(self, self.check(values))

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.show()._repr_mimebundle_(**options)
