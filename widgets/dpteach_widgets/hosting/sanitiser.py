"""JupyterLab sanitises its HTML export by default. nbconvert's own sanitiser then prints
paragraphs, headings and style sheets as text. This server extension gives it another.
"""

from typing import Any
from urllib.parse import urlsplit

import nh3


def _data_only_for_pictures(tag: str, attribute: str, value: str) -> str | None:
    """A picture that is pasted into a Markdown cell is exported as a `data:` address."""
    is_data = attribute == "href" and urlsplit(value.partition("/")[0]).scheme == "data"
    return None if is_data else value


def clean_html(markup: str | bytes) -> str:
    """Without scripts, event handlers and style sheets."""
    return nh3.clean(
        markup.decode() if isinstance(markup, bytes) else markup,
        attributes=nh3.ALLOWED_ATTRIBUTES | {"*": {"class", "hidden", "id"}},
        url_schemes={"data", "http", "https", "mailto"},
        attribute_filter=_data_only_for_pictures,
    )


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    """A sanitiser that the server's owner has configured stays."""
    config = server.config
    chosen = config.HTMLExporter.get("filters", config.TemplateExporter.get("filters", {}))
    if isinstance(chosen, dict):
        config.HTMLExporter.filters = {"clean_html": clean_html} | chosen
