"""The figures of results: what `result.plot()` draws, and what the labs borrow from it.

A module for each kind of result makes ordinary single panels, and `combine` puts them together.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from dpteach_widgets.charts import kinds, naming, remarks
from dpteach_widgets.charts.layout import combine
from dpteach_widgets.charts.overlay import Overlay


def plot(results: Sequence[Any], labels: Any = None) -> Figure:
    """One figure for these results, which says so if any of them is in doubt."""
    results = kinds.checked(results)
    names = naming.labels(results, labels)
    drawing = kinds.drawing(results[0])
    with np.errstate(all="ignore"):  # a failed solve is full of NaN, which is drawn as a gap
        if len(results) == 1:
            title, panels = names[0], drawing.alone(results[0])
        else:
            flagged = list(map(remarks.flagged, results, names))
            title = kinds.heading(results)
            panels = drawing.together(Overlay(results, flagged))
    return combine(panels, title, remarks.about(results, names))
