"""A lab's figures and tables for one result, as `Lab.draw` gives them."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from dpteach.printing import printable
from dpteach_widgets.frame import axes, figure, panels
from dpteach_widgets.frame.panels import Sheet


class Figures(list[Any]):
    """A list, which a notebook shows together."""

    def _ipython_display_(self) -> None:
        figure.show(self)

    def show(self, pinned: Sequence[Any] = ()) -> None:
        """From a script too. Behind each figure are the curves of its counterpart in `pinned`."""
        for panel, earlier in zip_longest(self, pinned):
            if isinstance(earlier, Sheet):
                print(printable(f"Pinned run. {earlier.as_text()}"))
            if isinstance(panel, Sheet):
                print(printable(panel.as_text()))
            elif earlier is None or isinstance(earlier, Sheet):
                panel.show()
            else:
                figure.Figure(axes.with_ghost(panel, panels.plain(earlier))).show()
