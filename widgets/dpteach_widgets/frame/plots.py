"""The course's one look, and short ways to build plotly figures in it.

A trace is a plain dict, as plotly's reference describes it. Extra keywords go into it unchanged.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dpteach_widgets.frame import marks
from dpteach_widgets.frame.figure import Figure

Trace = dict[str, Any]

# Okabe and Ito's palette, which stays distinct under colour blindness and on both themes.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#8a8f98"
INK = "#222223"  # drawn light in the dark theme

CONSUMPTION, CAPITAL, VALUE, LABOR, ERROR, EXACT = BLUE, ORANGE, GREEN, PURPLE, RED, INK
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY)

MOST_POINTS = 1500
TINY = 1e-17  # where zero is drawn on a logarithmic axis


def faded(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def thinned(values: Any, most: int = MOST_POINTS) -> np.ndarray:
    """No more points than a screen can show, with the ends kept."""
    values = np.asarray(values, dtype=float)
    if len(values) <= most:
        return values
    return values[np.linspace(0, len(values) - 1, most).round().astype(int)]


def errors(values: Any) -> np.ndarray:
    """Absolute values that a logarithmic axis can show."""
    return np.maximum(np.abs(values), TINY)


def _scatter(x: Any, y: Any, name: str, more: Trace) -> Trace:
    return {"type": "scatter", "x": x, "y": y, "name": name, "showlegend": bool(name)} | more


def line(
    x: Any,
    y: Any,
    name: str = "",
    colour: str = BLUE,
    dash: str = "solid",
    width: float = 2.2,
    **more: Any,
) -> Trace:
    """A curve.

    Parameters
    ----------
    x, y : array_like
        The points. With x = None, x counts from 0.
    name : str
        For the legend. Without one, it stays out.
    colour : str
        Such as `plots.CAPITAL`.
    dash : str
        Such as "dot" or "dash".
    width : float
        In pixels.
    **more
        Further properties of the trace, as in plotly's reference.

    Returns
    -------
    dict
        A trace, for `figure`.
    """
    x = np.arange(len(y)) if x is None else x
    style = {"mode": "lines", "line": {"color": colour, "dash": dash, "width": width}}
    if len(x) == 1:
        style |= {"mode": "markers", "marker": {"color": colour}}
    return _scatter(thinned(x), thinned(y), name, style | more)


def dots(
    x: Any,
    y: Any,
    name: str = "",
    colour: str = BLUE,
    size: float = 8,
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    """Separate points.

    Parameters
    ----------
    x, y : array_like
        The points.
    name : str
        For the legend. Without one, it stays out.
    colour : str
        Such as `plots.CAPITAL`.
    size, symbol : float, str
        Of plotly's markers.
    **more
        Further properties of the trace, as in plotly's reference.

    Returns
    -------
    dict
        A trace, for `figure`.
    """
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": colour}}
    if symbol.endswith(("-open", "-thin")):
        marker["line"] = {"color": colour, "width": 1.8}
    return _scatter(thinned(x), thinned(y), name, {"mode": "markers", "marker": marker} | more)


def curve(x: Any, y: Any, name: str = "", colour: str = BLUE, dash: str = "solid") -> Trace:
    """A line through a few measured points, which are marked.

    Parameters
    ----------
    x, y : array_like
        The points. With x = None, x counts from 0.
    name : str
        For the legend. Without one, it stays out.
    colour : str
        Such as `plots.CAPITAL`.
    dash : str
        Such as "dot" or "dash".

    Returns
    -------
    dict
        A trace, for `figure`.
    """
    marker = {"color": colour, "size": 6}
    return line(x, y, name, colour, dash, mode="lines+markers", marker=marker)


def band(
    x: Any, low: Any, high: Any, name: str = "", colour: str = BLUE, opacity: float = 0.25
) -> Trace:
    """The area between two curves.

    Parameters
    ----------
    x, low, high : array_like
        Its edges. With x = None, x counts from 0.
    name : str
        For the legend. Without one, it stays out.
    colour : str
        Such as `plots.CAPITAL`.
    opacity : float
        From 0 to 1.

    Returns
    -------
    dict
        A trace, for `figure`.
    """
    x = thinned(np.arange(len(low)) if x is None else x)
    style = {"mode": "lines", "line": {"width": 0, "color": colour}, "hoveron": "points"}
    style |= {"fill": "toself", "fillcolor": faded(colour, opacity)}
    return _scatter(np.r_[x, x[::-1]], np.r_[thinned(low), thinned(high)[::-1]], name, style)


def bars(x: Any, y: Any, name: str = "", colour: str = BLUE, **more: Any) -> Trace:
    """A bar for each x.

    Parameters
    ----------
    x, y : array_like
        The points.
    name : str
        For the legend. Without one, it stays out.
    colour : str
        Such as `plots.CAPITAL`.
    **more
        Further properties of the trace, as in plotly's reference.

    Returns
    -------
    dict
        A trace, for `figure`.
    """
    return _scatter(x, y, name, {"type": "bar", "marker": {"color": colour}} | more)


def shade(left: float, right: float, colour: str = GREY, opacity: float = 0.18) -> Trace:
    """A shaded stretch of the horizontal axis.

    Parameters
    ----------
    left, right : float
        Its ends.
    colour : str
        Such as `plots.CAPITAL`.
    opacity : float
        From 0 to 1.

    Returns
    -------
    dict
        For a figure's `shapes`.
    """
    box = {"type": "rect", "yref": "paper", "x0": float(left), "x1": float(right), "y0": 0, "y1": 1}
    return box | {"fillcolor": faded(colour, opacity), "line": {"width": 0}, "layer": "below"}


def key(name: str, colour: str = GREY, opacity: float = 0.3) -> Trace:
    """A legend entry for something that is not a trace, such as a shaded stretch."""
    return marks.decoration(dots([np.nan], [np.nan], name, faded(colour, opacity), 13, "square"))


def figure(
    title: str,
    x_label: str,
    y_label: str,
    traces: Iterable[Trace],
    *,
    log_x: bool = False,
    log_y: bool = False,
    x_range: Any = None,
    y_range: Any = None,
    **layout: Any,
) -> Figure:
    """A figure with labelled axes.

    Parameters
    ----------
    title, x_label, y_label : str
        Use Unicode and <sub>: `$…$` is not typeset.
    traces : iterable of dict
        From `line`, `dots` and the like.
    log_x, log_y : bool
        Whether an axis is logarithmic.
    x_range, y_range : (float, float), optional
        By default a lab holds the axes still for as long as the data fit.
    **layout
        Further properties of the layout, as in plotly's reference.

    Returns
    -------
    plotly.graph_objects.Figure
        In the course's look.
    """

    def axis(label: str, log: bool, span: Any) -> Trace:
        style: Trace = {"title": {"text": label, "standoff": 6}, "automargin": True}
        style |= {"zeroline": False, "exponentformat": "power" if log else "e"}
        style["gridcolor"] = faded(GREY, 0.2)
        if log:
            style["type"] = "log"
        if span is not None:
            style["range"] = [float(np.log10(end) if log else end) for end in span]
        return style

    look = {
        "template": {"layout": {"font": {"color": INK}}},  # plotly's own costs 10 ms a figure
        "title": {"text": title, "y": 0.98, "yanchor": "top"},
        "xaxis": axis(x_label, log_x, x_range) | layout.pop("xaxis", {}),
        "yaxis": axis(y_label, log_y, y_range) | layout.pop("yaxis", {}),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "tracegroupgap": 0},
        "hoverlabel": {"namelength": -1},  # plotly would cut a name at 15 letters
        "margin": {"l": 60, "r": 14, "t": 80, "b": 44},
    }
    # Validating takes longer than most solves, so the tests do it, for every lab.
    return Figure({"data": list(traces), "layout": look | layout}, _validate=False)
