"""What a trace's `meta` says about it. It holds these words, with spaces between them.

- "unpinned": it leaves no pale copy when its run is pinned.
- "decoration": it shows no quantity, as with a legend's key or an arrow's shaft.
- "placed": it is drawn elsewhere than at its quantities, which are in `customdata`. They are a row
  (x, y) for each point, or a z for each cell of a map. Hover labels and CSV both give those.
"""

from typing import Any

import numpy as np

Trace = dict[str, Any]


def has(trace: Trace, mark: str) -> bool:
    meta = trace.get("meta")
    return isinstance(meta, str) and mark in meta.split()


def _with(trace: Trace, mark: str) -> Trace:
    return trace | {"meta": f"{trace.get('meta', '')} {mark}".strip()}


def decoration(trace: Trace) -> Trace:
    """Only drawn: it has no hover label, no pinned copy and no rows in CSV."""
    return trace | {"meta": "unpinned decoration", "hoverinfo": "skip"}


def standing_for(trace: Trace, x: Any, y: Any) -> Trace:
    """Points that are drawn at the trace's own x and y, but whose quantities are these."""
    label = "(%{customdata[0]:.7~g}, %{customdata[1]:.7~g})"
    quantities = np.column_stack([x, y]).astype(float)
    return _with(trace, "placed") | {"customdata": quantities, "hovertemplate": label}


def map_of(trace: Trace, z: np.ndarray) -> Trace:
    """A map whose colours or contours follow the trace's own z, but whose quantity is this."""
    return _with(trace, "placed") | {"customdata": z}


def floored(trace: Trace, floor: Any) -> Trace:
    """Points below the floor are drawn on it, so that they do not stretch the axis."""
    if not np.any(trace["y"] < floor):
        return trace
    return standing_for(trace, trace["x"], trace["y"]) | {"y": np.maximum(trace["y"], floor)}
