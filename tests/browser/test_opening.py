"""How `dpteach` opens a notebook: on the light page or the full one, and in a spare kernel."""

import os
import re
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from dpteach_widgets.command import spare
from tests.browser.pages import LabPage, course_in, eventually, kernels

pytestmark = pytest.mark.slow

WHO = "import os; print('kernel', os.getpid(), os.environ['QUERY_STRING'])"
OTHER_KINDS = """
import plotly.graph_objects as go
from dpteach_widgets.frame.figure import Figure
link = {"source": [0], "target": [1], "value": [1]}
Figure([go.Sankey(node={"label": ["eat", "save"]}, link=link)])
"""
LAB = "from dpteach_widgets import lesson; lesson.lab('cake')"
NOTEBOOKS = {
    "who": [WHO],
    "plain": ["# Title $x^2$", "print('<b>text</b>')", "1 + 1", LAB, OTHER_KINDS, "1 / 0"],
    "slow": ["import time; time.sleep(11); print('done')"],
    "slider": ["# Title", LAB, "import ipywidgets; ipywidgets.IntSlider()"],
    "latex": ["# Title", "from IPython.display import Math; Math('x^2')"],
    "formula": [r"# Title $\bbox[yellow]{x}$"],
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    for name, sources in NOTEBOOKS.items():
        cells = [(new_markdown_cell if text[0] == "#" else new_code_cell)(text) for text in sources]
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    with course_in(folder) as server:
        server.address = lambda name: server.url.replace("index", name)
        yield server


def test_a_page_takes_the_spare_kernel_and_ends_it_and_another_is_made(page, server):
    def visit(query):
        page.goto(f"{server.address('who')}?{query}")
        return int(re.search(rf"kernel (\d+) {query}", page.inner_text("main"))[1])

    assert eventually(lambda: len(kernels(server)) == 1)
    (first,) = kernels(server)
    assert visit("a=1") == first.pid
    assert eventually(lambda: len(kernels(server)) == 2)
    second = kernels(server)[1]
    page.goto("about:blank")
    assert eventually(lambda: kernels(server) == [second])

    second.kill()
    assert visit("b=2") != second.pid


def test_the_kernel_of_a_page_that_no_browser_reads_is_ended(page, server):
    sent = page.request.get(server.address("who")).text()
    pid = int(re.search(r"kernel (\d+)", sent)[1])
    assert eventually(lambda: pid not in [kernel.pid for kernel in kernels(server)], seconds=60)


def test_a_spare_is_not_used_once_the_source_has_been_edited(tmp_path, monkeypatch):
    monkeypatch.setattr(spare.dpteach, "__path__", [str(tmp_path)])
    (tmp_path / "__pycache__").mkdir()
    (source := tmp_path / "solver.py").touch()
    started = time.time() - 1
    os.utime(source, (0, started - 10))
    (tmp_path / "__pycache__" / "solver.pyc").touch()
    assert not spare._edited_since(started)
    source.touch()
    assert spare._edited_since(started)


def test_the_light_page_shows_text_labs_errors_and_any_kind_of_figure(page, server):
    page.goto(server.address("plain"))
    assert LabPage(page, "cake").open().state == "converged"
    expect(page.locator("body[data-light] h1 math")).to_be_visible()
    expect(page.locator(".jp-RenderedText")).to_have_text(
        ["<b>text</b>", "2", re.compile("There was an error")]
    )
    page.locator(".dp-figure").scroll_into_view_if_needed()
    expect(page.locator(".dp-figure .sankey-node")).to_have_count(2)
    assert not page.errors


def test_a_cell_as_slow_as_a_first_compile_causes_no_error(page, server):
    page.goto(server.address("slow"))
    expect(page.locator(".jp-RenderedText")).to_have_text("done")
    assert "voila_heartbeat()" in page.content() and not page.errors


@pytest.mark.parametrize(
    ("name", "shown"),
    [("slider", ".slider"), ("latex", "mjx-container"), ("formula", "h1 mjx-container")],
)
def test_what_the_light_page_cannot_show_opens_on_the_full_one(page, server, name, shown):
    page.goto(server.address(name) + "?dpteach=1&lab=cake&set.T=5", wait_until="commit")
    expect(page.locator(shown)).to_be_visible()
    if name == "slider":
        assert LabPage(page, "cake").open().value("T") == "5"
