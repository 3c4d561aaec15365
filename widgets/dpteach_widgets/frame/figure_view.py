"""The widget that draws figures outside a lab."""

from collections.abc import Sequence
from typing import Any

from dpteach_widgets.frame import panels, words
from dpteach_widgets.frame.exchange import Exchange
from dpteach_widgets.frame.widget import FIGURE_SCRIPTS, Widget, asset

SCRIPT = asset(*FIGURE_SCRIPTS, "figure.js")


class FigureView(Widget):
    """Its page asks the kernel for nothing but plotly.js."""

    _esm = SCRIPT
    _css = asset("theme.css", "lab.css", "print.css")

    def __init__(self, shown: Sequence[Any]) -> None:
        contents = [panels.encode(panel) for panel in shown]
        spec = {"name": "figure", "panels": len(shown), "contents": contents}
        super().__init__(spec, Exchange(lambda _: None))
        self._words = words.bundle("", [], shown)

    def _in_words(self, solved: bool) -> dict[str, str]:
        return self._words
