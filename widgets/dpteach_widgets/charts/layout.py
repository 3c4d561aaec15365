"""From single panels to one figure, laid out from the top down in pixels."""

from collections.abc import Sequence
from typing import Any

from dpteach.errors import InputError
from dpteach_widgets.charts import legends, text, ticks
from dpteach_widgets.charts.remarks import Remark
from dpteach_widgets.frame import plots
from dpteach_widgets.frame.figure import Figure
from dpteach_widgets.frame.panels import plain, title_of

Plain = dict[str, Any]  # a figure, or a part of one, as dicts
Span = tuple[float, float]

MOST_PANELS = 4
LEFT, RIGHT, WHOLE = (0.0, 0.435), (0.565, 1.0), (0.0, 1.0)
NARROWEST = 570  # between the margins of a figure of 660 pixels, at which all must fit
LINE, LEGEND_ROW, X_AXIS = 18, 20, 62
MARGIN = {"l": 72, "r": 18, "b": 52}
FONT = {"family": "Helvetica, Arial, sans-serif", "size": 13, "color": plots.INK}


def combine(panels: Sequence[Figure], title: str = "", remarks: Sequence[Remark] = ()) -> Figure:
    """One to four figures from `plots.figure`, in two columns.

    Each keeps its title, its axes and its legend. Traces with a `legendgroup` are listed once,
    above all panels.
    """
    if not 1 <= len(panels) <= MOST_PANELS:
        raise InputError(f"A figure holds 1 to {MOST_PANELS} panels, but not {len(panels)}.")
    figures, page = [plain(panel) for panel in panels], _Page()
    for remark in remarks:
        page.remark(remark, most_lines=max(2, 12 // len(remarks)))
    shared = legends.shared(trace for figure in figures for trace in figure["data"])
    page.legend(legends.rows(shared, NARROWEST), WHOLE)
    page.down += 8 * bool(page.down)
    page.row(figures[:2], height=220 if len(figures) > 2 else 300)
    if len(figures) > 2:
        page.down += X_AXIS
        page.row(figures[2:], height=220)
    return page.figure(title, [title_of(figure) for figure in figures])


class _Page:
    """Until the end, every y on the page is in pixels from its top. We have got `down` so far."""

    def __init__(self) -> None:
        self.down = 0
        self.data: list[plots.Trace] = []
        self.texts: list[Plain] = []
        self.legends: list[Plain] = []
        self.axes: list[tuple[Plain, Plain]] = []
        self.layout: Plain = {"annotations": [], "shapes": []}

    def write(self, lines: list[str], span: Span, **style: Any) -> None:
        place = {"xref": "paper", "x": span[0], "xanchor": "left", "align": "left"}
        place |= {"yref": "paper", "y": self.down, "yanchor": "top", "showarrow": False}
        self.texts.append(place | {"text": "<br>".join(lines)} | style)
        self.down += LINE * len(lines)

    def remark(self, remark: Remark, most_lines: int) -> None:
        lines = text.wrapped(remark.markup, 98)
        if len(lines) > most_lines:
            lines = [*lines[: most_lines - 1], lines[most_lines - 1] + " …"]
        box = {"bgcolor": plots.faded(plots.RED, 0.12), "bordercolor": plots.RED, "borderpad": 5}
        self.write(lines, WHOLE, xshift=16 - MARGIN["l"], **(box if remark.warns else {}))
        self.down += 18 if remark.warns else 3

    def legend(self, rows: list[list[legends.Entry]], span: Span) -> None:
        for row in rows:
            for entry in row:
                for trace in entry:
                    trace["legend"] = _numbered("legend", len(self.legends))
                    trace["showlegend"] = trace is entry[0]
            place = {"x": span[0], "xanchor": "left", "y": self.down + LEGEND_ROW / 2}
            look = {"orientation": "h", "traceorder": "normal", "bgcolor": "rgba(0,0,0,0)"}
            self.legends.append(place | look | {"yanchor": "middle", "font": {"size": 12}})
            self.down += LEGEND_ROW

    def row(self, figures: list[Plain], height: int) -> None:
        """Titles and legends, and then panels that start level below the longest of them."""
        spans, top, ends = [LEFT, RIGHT] if len(figures) == 2 else [WHOLE], self.down, []
        for figure, span in zip(figures, spans, strict=True):
            self.down, width = top, NARROWEST * (span[1] - span[0]) + 2 * MARGIN["r"]
            lines = text.wrapped(title_of(figure), int(width / 7.4))
            self.write([f"<b>{line}</b>" for line in lines], span, font={"size": 14})
            self.down += 3
            self.legend(legends.rows(legends.own(figure["data"]), width), span)
            ends.append(self.down)
        self.down = max(ends) + 3 + height
        for figure, span in zip(figures, spans, strict=True):
            self.panel(figure, span, (self.down, self.down - height))

    def panel(self, figure: Plain, across: Span, up: Span) -> None:
        n, layout = len(self.axes), figure["layout"]
        x, y = _numbered("x", n), _numbered("y", n)
        x_axis, y_axis = ticks.readable(figure)
        self.axes.append(
            (x_axis | {"domain": across, "anchor": y}, y_axis | {"domain": up, "anchor": x})
        )
        for trace in figure["data"]:
            self.data.append(trace | {"xaxis": x, "yaxis": y})
        for kind in ("annotations", "shapes"):
            for item in layout.get(kind, ()):
                refs = {"xref": _moved(item.get("xref"), x), "yref": _moved(item.get("yref"), y)}
                self.layout[kind].append(item | refs)
        if any(trace["type"] == "bar" for trace in figure["data"]):  # plotly has one style for all
            self.layout.setdefault("barmode", layout.get("barmode", "group"))
            self.layout.setdefault("bargap", layout.get("bargap", 0.2))

    def figure(self, title: str, panels: list[str]) -> Figure:
        layout, top = self.layout, 44 if title else 12
        for item in self.texts + self.legends:
            item["y"] = 1 - item["y"] / self.down
        layout["annotations"] += self.texts
        layout |= {_numbered("legend", n): legend for n, legend in enumerate(self.legends)}
        for n, (x_axis, y_axis) in enumerate(self.axes):
            y_axis["domain"] = [1 - y / self.down for y in y_axis["domain"]]
            layout |= {_numbered("xaxis", n): x_axis, _numbered("yaxis", n): y_axis}
        layout["title"] = {"text": title, "font": {"size": 18}, "x": 0, "y": 1, "yanchor": "top"}
        layout["title"]["pad"] = {"l": 16, "t": 14}
        layout |= {"height": top + self.down + MARGIN["b"], "margin": MARGIN | {"t": top}}
        layout |= {"template": {"layout": {"font": FONT}}, "showlegend": bool(self.legends)}
        layout["hoverlabel"] = {"namelength": -1}
        layout["meta"] = {"panels": panels}  # tells the page that the figure lays itself out
        return Figure({"data": self.data, "layout": layout})


def _numbered(name: str, n: int) -> str:
    """As plotly counts: x, x2, x3."""
    return f"{name}{n + 1}" if n else name


def _moved(reference: str | None, axis: str) -> str:
    """What was placed on a panel's paper is now placed on its part of the paper."""
    return f"{axis} domain" if reference == "paper" else axis
