"""Which notebooks get the light page, voila_template/light_page.html.j2, and its text.

The others get Voilà's full page. So does an address with `?page=full`, to which the light page
turns by itself if a cell puts out something that it cannot show, such as an ipywidgets slider.
"""

from functools import lru_cache
from typing import Any

from dpteach_widgets.hosting.mathml import Typesetter


@lru_cache(64)
def _typeset(sources: tuple[str, ...]) -> list[str] | None:
    """None if they need Voilà to fetch their images, or its MathJax for a formula."""
    if any("![" in source for source in sources):
        return None
    typesetter = Typesetter()
    markup = [typesetter.html(source) for source in sources]
    return None if typesetter.faults else markup


def prepare(handler: Any, notebook: Any) -> bool:
    """Whether it gets the light page."""
    if (
        handler.get_argument("page", "") == "full"
        or not handler.voila_configuration.strip_sources
        or any(cell.cell_type == "raw" for cell in notebook.cells)
    ):
        return False
    cells = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    if (markup := _typeset(tuple(cell.source for cell in cells))) is None:
        return False
    notebook.metadata.dpteach_light = True
    for cell, html in zip(cells, markup, strict=True):
        cell.metadata.dpteach_html = html
    return True
