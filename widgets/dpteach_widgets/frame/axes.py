"""Axis ranges that hold still while a slider moves, and the ghost of a pinned run."""

import re
from typing import Any

import numpy as np

from dpteach_widgets.frame import marks, panels, plots

Figure = dict[str, Any]
Range = tuple[float, float]

# Bars that have any of these reach elsewhere than from zero to their y. plotly finds their range.
OTHER_BARS = {"base", "error_x", "error_y", "offset", "orientation", "text", "texttemplate"}
# A pinned run may stretch the horizontal axis to this many times the length of the present one.
MOST_STRETCH = 4


def _covered(trace: plots.Trace, axis: str) -> np.ndarray:
    """The positions on this axis that a curve or a row of bars needs."""
    values = np.asarray(trace[axis], float)
    if trace["type"] == "scatter":
        return values
    if axis == "y":
        return np.r_[0, values]
    width = trace["width"] if "width" in trace else np.diff(np.unique(values)).min()
    return np.r_[values - np.divide(width, 2), values + np.divide(width, 2)]


def _extent(figure: Figure, axis: str, log: bool) -> Range | None:
    side_by_side = figure["layout"].get("barmode", "group") in ("group", "overlay")
    for trace in figure["data"]:
        plain_bars = trace.get("type") == "bar" and side_by_side and not OTHER_BARS & set(trace)
        if trace.get("type") != "scatter" and (log or not plain_bars):
            return None
    try:
        values = np.concatenate([_covered(trace, axis) for trace in figure["data"]])
    except (KeyError, TypeError, ValueError):
        return None
    values = np.log10(values[values > 0]) if log else values
    values = values[abs(values) < 1e300]
    if not values.size:
        return None
    room = max(0.0, 1.4 - float(np.ptp(values))) / 2 if log else 0.0  # show a whole decade
    return float(values.min()) - room, float(values.max()) + room


def _wanted(figure: Figure, axis: str, log: bool) -> Range | None:
    """The data's extent. But if both runs start together and the pinned one goes on far longer,
    as a slow iteration does, it runs out of the frame and leaves the present one readable."""
    whole = _extent(figure, axis, log)
    present = [trace for trace in figure["data"] if trace.get("legendgroup") != "pinned"]
    if axis == "y" or whole is None or len(present) == len(figure["data"]):
        return whole
    own = _extent(figure | {"data": present}, axis, log)
    if own is None or own[0] != whole[0]:
        return whole
    return whole[0], min(whole[1], own[0] + MOST_STRETCH * (own[1] - own[0]))


def steady(held: Range | None, data: Range, pad: float, fill: float) -> Range:
    """Keep the range `held` while the data stay inside it and fill the share `fill` of it."""
    low, high = data
    if high - low <= 1e-9 * abs(high):
        low, high = low - (0.05 * abs(low) or 0.5), high + (0.05 * abs(high) or 0.5)
    if held is not None:
        if held[0] <= data[0] and data[1] <= held[1] and high - low >= fill * (held[1] - held[0]):
            return held
        if fill == 0:
            low, high = min(low, held[0]), max(high, held[1])
    return low - pad * (high - low), high + pad * (high - low)


class Axes:
    """The ranges that a lab's figures last had."""

    def __init__(self) -> None:
        self._held: dict[tuple[int, str, str], Range] = {}

    def forget(self) -> None:
        self._held.clear()

    def hold(self, position: int, figure: Figure, stepping: bool) -> None:
        """Give a range to each axis that has none. While stepping or solving, ranges only grow.

        A figure's own range is kept exactly, unless its layout has `meta={"about": "y"}` (or "x").
        """
        if "xaxis2" in figure["layout"]:  # subplots find their own ranges
            return
        meta = figure["layout"].get("meta")
        for axis, pad, fill in (("x", 0.02, 0.8), ("y", 0.1, 0.45)):
            style = figure["layout"].setdefault(f"{axis}axis", {})
            log = style.get("type") == "log"
            key = (position, axis, f"{style.get('title')} {log}")
            if "range" in style and meta == {"about": axis}:
                span = steady(self._held.get(key), style["range"], 0.05, 0.75)
                self._held[key] = style["range"] = span
            elif "range" not in style and (data := _wanted(figure, axis, log)):
                span = steady(self._held.get(key), data, pad, 0 if stepping else fill)
                if axis == "y" and data[0] == 0 and any(t["type"] == "bar" for t in figure["data"]):
                    span = (0.0, span[1])  # bars stand on the axis
                self._held[key] = style["range"] = span
            if log and "range" in style:  # plotly would label 200 as 2, which misleads
                low, high = style["range"]
                if high - low > 2.2 or low < -3:
                    style["dtick"] = max(1, round((high - low) / 5))
                else:
                    style |= {"dtick": "D2", "tickformat": ",~r" if high < 7 else "~e"}
                if low > -3 and high < 4.5:
                    style["exponentformat"] = "none"


def add_ghost(figure: Figure, pinned: Figure) -> None:
    """Draw the pinned run's curves behind the current ones, if the axes mean the same."""

    def labels(of: Figure) -> dict[str, Any]:
        axes = {name: axis for name, axis in of["layout"].items() if re.match("[xy]axis", name)}
        return {name: axis["title"] for name, axis in axes.items() if "title" in axis}

    if labels(figure) != labels(pinned):
        return
    entry = {"name": "pinned", "legendgroup": "pinned", "showlegend": False, "legendrank": 2000}
    ghosts = [
        ghost | entry | _hover_label(trace) | _subplot(trace)
        for trace in pinned["data"]
        if (ghost := _ghost(trace)) and not any(_same(trace, now) for now in figure["data"])
    ]
    ghosts.sort(key=lambda ghost: "fill" not in ghost)
    if ghosts:
        ghosts[-1]["showlegend"] = True
    figure["data"][:0] = ghosts


def with_ghost(figure: Any, pinned: Figure) -> Figure:
    """A plotly figure as a plain one, with the pinned curves and with room for them."""
    plain = panels.plain(figure)
    add_ghost(plain, pinned)
    Axes().hold(0, plain, stepping=False)
    return plain


def _hover_label(trace: plots.Trace) -> plots.Trace:
    """For its ghost: the same quantities, and its name beside "pinned"."""
    kept = ("meta", "customdata", "hovertemplate") if marks.has(trace, "placed") else ("hoverinfo",)
    return {key: trace[key] for key in kept if key in trace} | {"hovertext": trace.get("name", "")}


def _subplot(trace: plots.Trace) -> plots.Trace:
    return {key: trace[key] for key in ("xaxis", "yaxis") if key in trace}


def _same(old: plots.Trace, new: plots.Trace) -> bool:
    same_points = all(np.array_equal(old[axis], new.get(axis, ())) for axis in "xy")
    return same_points and _subplot(old) == _subplot(new)


def _ghost_of_band(band: plots.Trace) -> plots.Trace:
    """A dark band stays darker than a pale one around it."""
    opacity = re.search(r",\s*(0?\.\d+)\)$", str(band.get("fillcolor")))
    dark = bool(opacity and float(opacity[1]) > 0.2)
    edge = (plots.INK, "solid") if dark else (plots.GREY, "dot")
    ghost = plots.line(band["x"], band["y"], "", *edge, width=1, hoveron="points")
    ghost |= {"fill": "toself", "fillcolor": plots.faded(plots.GREY, 0.4 if dark else 0.08)}
    return ghost | {"x": band["x"], "y": band["y"]}


def _ghost(trace: plots.Trace) -> plots.Trace | None:
    """Curves, bands and bars have one, unless their `meta` is "unpinned". Loose dots have none.
    A curve's is pale and wide, as no other line is, and keeps its colour and dashes."""
    if "x" not in trace or marks.has(trace, "unpinned"):
        return None
    if trace.get("type") == "bar" and np.asarray(trace["x"]).dtype.kind in "fiu":
        trace = trace | {"type": "scatter", "line": {"shape": "hvh", "color": plots.INK}}
    if trace.get("type") != "scatter" or "lines" not in trace.get("mode", "lines"):
        return None
    if "fill" in trace:
        return _ghost_of_band(trace)
    style = trace.get("line", {})
    colour = style["color"] if isinstance(style.get("color"), str) else plots.GREY
    ghost = plots.line(trace["x"], trace["y"], "", colour, style.get("dash", "solid"), 5)
    ghost["line"]["shape"] = style.get("shape", "linear")
    return ghost | {"opacity": 0.3}
