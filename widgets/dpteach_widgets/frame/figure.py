"""Figures that show themselves as a lab's do: in either theme, and in a saved notebook."""

from typing import Any

import plotly.graph_objects as go

from dpteach_widgets.frame.hosts import host

OURS = ("batch", "voila", "jupyterlab")  # other hosts have their own good way with plotly


def show(shown: list[Any]) -> None:
    from IPython.display import display

    if host() in OURS:
        from dpteach_widgets.frame.figure_view import FigureView

        display(FigureView(shown))
    else:
        display(*shown)


class Figure(go.Figure):
    """A plotly figure in every other way."""

    def show(self, *args: Any, **kwargs: Any) -> None:
        if args or kwargs or host() not in OURS:
            super().show(*args, **kwargs)
        else:
            show([self])

    def _ipython_display_(self) -> None:
        if host() in OURS:
            show([self])
        else:
            super()._ipython_display_()
