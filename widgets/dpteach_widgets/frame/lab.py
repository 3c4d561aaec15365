"""A lab: a declaration that can show itself."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dpteach_widgets.frame.declaration import Declaration

if TYPE_CHECKING:
    from dpteach_widgets.frame.view import LabView


@dataclass(frozen=True, kw_only=True, eq=False)
class Lab(Declaration):
    """Controls beside live figures. Leave one as a cell's last line to show it.

    Each function is given the settings that it names among its arguments.

    Parameters
    ----------
    name : str
        For links, and for what the browser remembers.
    title : str
        Shown above the lab.
    settings : list of Slider, Choice or Switch
        The controls.
    run : callable
        Yields results, such as those of `dp.solve_path.steps(...)`.
    figures : list of callable
        Each takes a result and returns a plotly figure. A setting that only figures name redraws
        without solving again.
    presets : dict
        Named groups of settings; the others go back to their defaults.
    accuracy : callable
        Gives a few words on a result, for the status line.
    progress : callable, optional
        Gives the share of the work that a result has done.
    step : str
        What one result of `run` is called.
    count : callable
        Gives a result's number.
    first : bool
        Open on the first step, if the last converged: for when the steps are the lesson.
    manual : bool
        Wait for the Run button, because the run is slow.
    extra : callable, optional
        Gives further settings, which depend on the values of the declared ones.
    unused : callable
        Gives the names of settings that have no effect now. Their controls are hidden.
    experiments : list of Experiment
        Questions that the student predicts, and the lab then answers.
    labels : dict
        What the list shows for a preset, if not its name. Programs may know it by that name.
    advice : dict
        Replacements in a solver's messages, by regular expression. Without any, advice on an
        argument names the control of the same name.

    Examples
    --------
    >>> import dpteach as dp
    >>> from dpteach_widgets import Lab, Slider, plots
    >>> lab = Lab(
    ...     name="capital",
    ...     title="Capital over time",
    ...     settings=[Slider("T", "Horizon", 20, 5, 100)],
    ...     run=lambda T: dp.solve_path.steps(dp.Growth(), T=T),
    ...     figures=[lambda path: plots.figure("Capital", "t", "k", [plots.line(None, path.k)])],
    ... )
    >>> lab.solve(T=10).k.shape
    (12,)
    """

    def show(self, **values: Any) -> "LabView":
        """The live lab.

        Parameters
        ----------
        **values
            Settings by name. The others have their defaults.

        Returns
        -------
        LabView
            A widget. Each setting is a trait of it, and so is `result`.
        """
        from dpteach_widgets.frame.view import LabView  # scripts need no widget library

        return LabView(self, self.check(values))

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.show()._repr_mimebundle_(**options)
