"""What is on screen, as CSV or as one HTML file that needs no network."""

import csv
import html
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from dpteach_widgets.frame import axes, panels, rows
from dpteach_widgets.frame.panels import Sheet

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 70rem; margin: 2rem auto;
  padding: 0 1rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #ddd }
th:first-child, td:first-child { text-align: left }
.matched, .consistent { color: #007656 } .better { color: #0072b2 } .different { color: #b04a00 }
"""


def _as_text(text: str) -> str:
    """So that a spreadsheet never takes it for a formula."""
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    return text if re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text) else f"'{text}"


def csv_text(shown: Sequence[Any], pinned: Sequence[Any] = ()) -> str:
    """One row per plotted point or table cell, and then the same for the `pinned` run's panels."""
    table = [row for panel in shown for row in rows.of(panel)]
    for panel in pinned:  # under other names, for programs that select by figure and series alone
        table += [r._replace(series=f"pinned: {r.series}", run="pinned") for r in rows.of(panel)]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(rows.Row._fields)
    for row in table:
        writer.writerow([_as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return out.getvalue()


def html_page(
    title: str,
    status: str,
    shown: Sequence[Any],
    values: Mapping[str, Any],
    pinned: Sequence[Any] = (),
    pin_note: str = "",
) -> str:
    """The panels and any pinned curves, with plotly.js inside, and the settings that gave them.
    `pin_note` says how the pinned run's settings differ."""
    from plotly.offline import get_plotlyjs

    if values:
        settings = [[name, str(value)] for name, value in values.items()]
        shown = [*shown, Sheet("Settings", ["Setting", "Value"], settings)]
    parts = [f"<p>{html.escape(pin_note)}</p>"] if pin_note else []
    for position, panel in enumerate(shown):
        if isinstance(panel, Sheet):
            parts.append(f"<h2>{html.escape(panel.title)}</h2>{panel._repr_html_()}")
        else:
            behind = pinned[position] if pinned else None
            plain = axes.with_ghost(panel, behind) if behind else panels.plain(panel)
            figure = panels.to_json(plain)
            parts.append(
                f'<div id="figure{position}" style="height: 30rem; margin: 2rem 0"></div>'
                f'<script>Plotly.newPlot("figure{position}", '
                f"{{...{figure}, config: {{responsive: true, displaylogo: false}}}})</script>"
            )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{STYLE}</style>'
        f"<script>{get_plotlyjs()}</script><h1>{html.escape(title)}</h1>"
        f"<p>{html.escape(status)}</p>{''.join(parts)}</html>"
    )
