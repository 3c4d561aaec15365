"""What a lab can show beside figures, and how every panel is put into plain data."""

import base64
import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from plotly.io.json import to_json_plotly

from dpteach_widgets.frame import marks


class Number(NamedTuple):
    """A cell that shows a rounded `text`, in the tone of its `verdict`. CSV gets the `value`."""

    text: str
    verdict: str = ""
    value: float | None = None
    note: str = ""


Cell = str | tuple[str, str] | Number  # a pair has a tone: "matched", "better" or "different"


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell[0]


@dataclass(frozen=True)
class Sheet:
    """A table of text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    def as_text(self) -> str:
        """In columns, for a terminal."""
        rows = [[text_of(cell) for cell in row] for row in [self.header, *self.rows]]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([self.title, *lines, *self.notes])

    def _repr_html_(self) -> str:
        def cell(content: Cell, tag: str = "td") -> str:
            text, tone = (content, "") if isinstance(content, str) else content[:2]
            return f'<{tag} class="{html.escape(tone)}">{html.escape(text)}</{tag}>'

        head = "".join(cell(name, "th") for name in self.header)
        body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in self.rows)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{notes}"


@dataclass(frozen=True)
class Note:
    """Markup for a notebook to show. Users' text must be escaped before it goes in."""

    markup: str

    def _repr_html_(self) -> str:
        return self.markup

    def __repr__(self) -> str:
        return "Note(…)"  # a notebook stores this beside the markup


def plain(figure: Any) -> dict[str, Any]:
    """A figure as dicts and numpy arrays, which are safe to change."""
    return {
        "data": [trace.to_plotly_json() for trace in figure.data],
        "layout": figure.layout.to_plotly_json(),
    }


def untagged(text: str) -> str:
    """Without <sub> and <sup>, the only markup that titles and labels may hold."""
    return re.sub(r"</?su[bp]>", "", text)


def title_of(figure: dict[str, Any]) -> str:
    return str(figure["layout"].get("title", {}).get("text", ""))


def titles(figure: Any) -> list[str]:
    """A figure's title, and those of its parts if it lists them in `meta`."""
    layout = figure.layout.to_plotly_json()
    parts = layout["meta"].get("panels", []) if isinstance(layout.get("meta"), dict) else []
    return list(filter(None, [title_of({"layout": layout}), *parts]))


def encode(panel: Any) -> dict[str, str]:
    """A table, a figure or a `plain` one, as static/panels.js draws it."""
    if isinstance(panel, Sheet):
        return {"title": panel.title, "html": panel._repr_html_()}
    figure = panel if isinstance(panel, dict) else plain(panel)
    return {"title": title_of(figure), "figure": to_json(figure)}


def to_json(figure: dict[str, Any]) -> str:
    """For plotly.js, with arrays as binary, and safe to put inside a <script>."""

    def packed(value: Any) -> Any:
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiu" or not value.size:
            return value
        kind = "f8" if value.dtype.kind == "f" or abs(value).max() > 127 else "i1"
        numbers = np.where(np.isfinite(value), value, np.nan).astype(f"<{kind}", order="C")
        shape = ",".join(map(str, value.shape))
        return {"dtype": kind, "shape": shape, "bdata": base64.b64encode(numbers.data).decode()}

    data = []
    for trace in figure["data"]:
        unread = marks.has(trace, "placed") and trace.get("hoverinfo") == "skip"
        keys = [key for key in trace if not (unread and key == "customdata")]
        data.append({key: packed(trace[key]) for key in keys})
    return str(to_json_plotly({"data": data, "layout": figure["layout"]}))
