"""From an executed notebook to a page, and to its entries in the contents and the search."""

import base64
import mimetypes
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from jinja2 import pass_context
from nbconvert import HTMLExporter

from dpteach_widgets.frame.widget import asset
from dpteach_widgets.hosting.mathml import Typesetter

ASSETS = Path(str(files("dpteach_widgets") / "site" / "assets"))
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
NOT_RECORDED = '<p class="dp-prose">This widget is not recorded. It needs the live course.</p>'


class _Exporter(HTMLExporter):
    def __init__(self) -> None:
        super().__init__(template_file="cells.html.j2", extra_template_paths=[str(ASSETS)])
        self.exclude_input = self.exclude_input_prompt = self.exclude_output_prompt = True
        self.typesetter = Typesetter()

    @pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        return self.typesetter.html(source, context.get("cell", {}).get("attachments"))


@dataclass
class Page:
    """`sections` has an `anchor`, a `heading` and the `text` for each part, the top one first."""

    name: str
    title: str
    body: str
    sections: list[dict[str, str]]
    faults: list[str]


def _sections(soup: BeautifulSoup, title: str) -> list[dict[str, str]]:
    sections, seen = [{"anchor": "", "heading": title, "text": ""}], {""}
    for node in soup.select(".jp-RenderedMarkdown > :not(h1), .dp-code, .dp-recorded"):
        if node.name in ("h2", "h3"):
            while str(node.get("id", "")) in seen:
                node["id"] = f"{node.get('id', '')}-again"
            seen.add(anchor := str(node["id"]))
            sections.append({"anchor": anchor, "heading": node.get_text().strip(), "text": ""})
        else:
            words = node.get_text(" " if node.name in ("table", "div") else "")
            sections[-1]["text"] += " ".join(words.split()) + " "
    return sections


def _embed_images(soup: BeautifulSoup, folder: Path) -> list[str]:
    """Those in the notebook's folder. Returns what is wrong with others."""
    faults = []
    for image in soup.select("img[src]"):
        if (source := urlsplit(str(image["src"]))).scheme or source.netloc:
            continue
        file = (folder / unquote(source.path)).resolve()
        if file.is_file() and file.is_relative_to(folder.resolve()):
            kind, data = mimetypes.guess_type(file)[0], base64.b64encode(file.read_bytes())
            image["src"] = f"data:{kind};base64,{data.decode()}"
        else:
            faults.append(f"The image {source.path!r} is not in the notebook's folder.")
    return faults


def page(notebook: Any, path: Path, names: list[str]) -> Page:
    """Links to the notebooks with these `names` lead to their pages."""
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if WIDGET_VIEW in output.get("data", {}):
            output.data = {"text/html": NOT_RECORDED}
    exporter = _Exporter()
    markup, _ = exporter.from_notebook_node(notebook)
    soup = BeautifulSoup(markup.replace(f"<style>{asset('page.css')}</style>", ""), "html.parser")
    for node in soup.select(".dp-start, .dp-nav, .anchor-link"):
        node.decompose()
    for node in soup.select(".jp-Cell-inputWrapper, .jp-OutputArea-output"):
        del node["tabindex"]  # nbconvert's, for cells that cannot be edited here
    for link in soup.select("a[href]"):
        to = urlsplit(str(link["href"]))
        target = unquote(to.path).removeprefix("./")
        if not to.netloc and target.endswith(".ipynb") and target[: -len(".ipynb")] in names:
            link["href"] = to._replace(path=to.path.removesuffix("ipynb") + "html").geturl()
    faults = exporter.typesetter.faults + _embed_images(soup, path.parent)
    title = soup.h1.get_text().strip() if soup.h1 else path.stem
    sections = _sections(soup, title)
    return Page(path.stem, title, str(soup), sections, faults)
