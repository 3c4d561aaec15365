"""The quantities in a figure or a table, as a row for each point or cell."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dpteach_widgets.frame import marks, panels
from dpteach_widgets.frame.panels import Number, Sheet
from dpteach_widgets.frame.plots import Trace

Layout = dict[str, Any]

MAPS = ("heatmap", "contour", "surface")


class Row(NamedTuple):
    """The columns of the CSV. Programs read the first five by position, so add only at the end."""

    figure: str
    series: str
    x: Any
    y: Any
    z: Any = ""
    run: str = "present"
    part: Any = ""
    panel: Any = ""
    x_label: str = ""
    y_label: str = ""
    z_label: str = ""
    verdict: str = ""
    note: str = ""


def of(panel: Any) -> Iterator[Row]:
    return _of_sheet(panel) if isinstance(panel, Sheet) else _of_figure(panels.plain(panel))


def _of_sheet(sheet: Sheet) -> Iterator[Row]:
    for first, *cells in sheet.rows:
        case = panels.text_of(first)
        for name, cell in zip(sheet.header[1:], cells, strict=True):
            text = panels.text_of(cell)
            row = Row(sheet.title, name, case, text, x_label=sheet.header[0], y_label=name)
            if isinstance(cell, Number):
                value = "" if cell.value is None else float(cell.value)
                row = row._replace(y=value, verdict=cell.verdict, note=cell.note)
            yield row


def _of_figure(figure: dict[str, Any]) -> Iterator[Row]:
    title, layout = panels.untagged(panels.title_of(figure)), figure["layout"]
    traces = [trace for trace in figure["data"] if not marks.has(trace, "decoration")]
    subplots = _subplot_names(traces, layout)
    unnamed = [_subplot(trace) for trace in traces if not trace.get("name")]
    counts = dict.fromkeys(unnamed, 0)
    for trace in traces:
        subplot = _subplot(trace)
        x_axis, y_axis, z_axis = (_axis(trace, layout, letter) for letter in "xyz")
        x_label, y_label, z_label = map(_label, (x_axis, y_axis, z_axis))
        name = panels.untagged(trace.get("name") or "")
        if not name:
            counts[subplot] += 1
            name = z_label or y_label or title or "values"
            name += f", curve {counts[subplot]}" * (unnamed.count(subplot) > 1)

        x, y, z = _points(trace)
        notes = _notes(trace, len(x))
        if not marks.has(trace, "placed"):
            x, y = _tick_names(x, x_axis) or x, _tick_names(y, y_axis) or y
            notes = _tick_names(z, z_axis) or notes
        shared = {"panel": subplots[subplot], "x_label": x_label, "y_label": y_label}
        shared["z_label"] = z_label
        for across, up, height, part, note in zip(x, y, z, _parts(trace, x), notes, strict=False):
            if not any(map(_is_gap, (across, up, height))):
                yield Row(title, name, across, up, height, part=part, note=note, **shared)


def _is_gap(value: Any) -> bool:
    return value is None or value != value


def _subplot(trace: Trace) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _subplot_names(traces: list[Trace], layout: Layout) -> dict[tuple[str, str], Any]:
    """Their titles if the figure lists them, and otherwise their numbers. One alone has none."""
    subplots = list(dict.fromkeys(map(_subplot, traces)))
    meta = layout.get("meta")
    if isinstance(meta, dict) and "panels" in meta:
        return {(x, y): panels.untagged(meta["panels"][int(x[1:] or 1) - 1]) for x, y in subplots}
    return {subplot: n if len(subplots) > 1 else "" for n, subplot in enumerate(subplots, 1)}


def _axis(trace: Trace, layout: Layout, letter: str) -> Layout:
    """The axis on which a trace's x, y or z is read. A flat map's z is read on its colour bar."""
    if trace.get("type") in ("surface", "scatter3d"):
        return dict(layout.get(trace.get("scene", "scene"), {}).get(f"{letter}axis", {}))
    if letter == "z":
        return dict(layout.get(trace.get("coloraxis", ""), trace).get("colorbar", {}))
    reference = trace.get(f"{letter}axis", letter)
    axis = layout.get(f"{letter}axis{reference[1:]}", {})
    group = axis.get("matches", reference)
    for key, other in layout.items():  # of subplots that share an axis, only one has its title
        if key.startswith(f"{letter}axis") and other.get("matches", letter + key[5:]) == group:
            axis = other | axis
    return dict(axis)


def _label(axis: Layout) -> str:
    title = axis.get("title", "")
    text = title if isinstance(title, str) else title.get("text", "")
    return panels.untagged(text.replace("<sub>", "_").replace("<sup>", "^"))


def _listed(values: Any) -> list[Any]:
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    return list((array.astype(str) if array.dtype.kind == "M" else array).ravel().tolist())


def _positions(trace: Trace, letter: str, count: int) -> np.ndarray:
    """As plotly places `count` points or cells along an axis."""
    if letter not in trace:
        return np.asarray(
            trace.get(f"{letter}0", 0) + trace.get(f"d{letter}", 1) * np.arange(count)
        )
    given = np.asarray(trace[letter])
    edges = trace["type"] == "heatmap" and given.shape == (count + 1,) and given.dtype.kind in "fiu"
    return (given[1:] + given[:-1]) / 2 if edges else given


def _points(trace: Trace) -> tuple[list[Any], list[Any], list[Any]]:
    """x, y and z. Where a trace has no such quantity, it is empty text."""
    placed = marks.has(trace, "placed")
    if trace["type"] in MAPS and np.ndim(trace.get("z", ())) == 2:
        z = np.asarray(trace["customdata" if placed else "z"])
        z = z.T if trace.get("transpose") else z
        x, y = _positions(trace, "x", z.shape[1]), _positions(trace, "y", z.shape[0])
        if x.ndim == 1:
            x, y = np.meshgrid(x[: z.shape[1]], y[: z.shape[0]])
        return _listed(x), _listed(y), _listed(z)
    if placed:
        x, y = np.asarray(trace["customdata"]).T
        return _listed(x), _listed(y), [""] * len(x)
    count = max(len(trace.get(letter, ())) for letter in "xy")
    blank = [""] * count
    if trace["type"] in ("histogram", "box", "violin"):  # plotly itself summarises the sample
        return _listed(trace.get("x", blank)), _listed(trace.get("y", blank)), blank
    x, y = (_positions(trace, letter, count) for letter in "xy")
    return _listed(x), _listed(y), _listed(trace.get("z", blank))


def _tick_names(values: list[Any], axis: Layout) -> list[str]:
    """What the axis calls these values, if each is at one of its named ticks."""
    names = dict(zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False))
    if not names or not all(value in names for value in values):
        return []
    return [panels.untagged(str(names[value])) for value in values]


def _parts(trace: Trace, x: list[Any]) -> list[Any]:
    """A band's two edges; or the numbers of several lines that are drawn as one with gaps."""
    if trace.get("fill") == "toself" and len(x) % 2 == 0 and x == x[::-1]:
        return ["lower edge"] * (len(x) // 2) + ["upper edge"] * (len(x) // 2)
    gaps = np.array([_is_gap(value) for value in x], bool)
    return _listed(1 + gaps.cumsum()) if gaps.any() else [""] * len(x)


def _notes(trace: Trace, count: int) -> list[str]:
    """What a point's hover label adds in words. A bar's text only repeats its height."""
    repeats = trace["type"] == "bar" or trace.get("mode") == "text"
    words = trace.get("hovertext", "" if repeats else trace.get("text", ""))
    if isinstance(words, str):
        return [panels.untagged(words)] * count
    notes = [panels.untagged(str(each)) for each in _listed(words)]
    return notes + [""] * (count - len(notes))
