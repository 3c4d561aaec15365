"""What JupyterLab's HTML export keeps of a notebook."""

from types import SimpleNamespace

import pytest
from traitlets.config import Config

from dpteach_widgets.hosting import sanitiser
from dpteach_widgets.hosting.sanitiser import clean_html

PICTURE = "data:image/png;base64,AAAA"


@pytest.mark.parametrize(
    ("markup", "kept"),
    [
        ('<h2 id="a">k<sub>t</sub></h2><p>x</p>', '<h2 id="a">k<sub>t</sub></h2><p>x</p>'),
        ("<script>go()</script><style>p {}</style>text", "text"),
        (f'<img src="{PICTURE}" onerror="go()">', f'<img src="{PICTURE}">'),
        ('<iframe src="page.html"></iframe>', ""),
        ("β".encode(), "β"),
    ],
)
def test_text_and_pictures_stay_and_scripts_go(markup, kept):
    assert clean_html(markup) == kept


@pytest.mark.parametrize("scheme", ["javascript", "data", " DATA", "da\tta"])
def test_a_link_leads_to_no_script(scheme):
    assert "href" not in clean_html(f'<a href="{scheme}:text/html,go()">here</a>')
    assert 'href="00_cake.ipynb"' in clean_html('<a href="00_cake.ipynb">here</a>')


@pytest.mark.parametrize("exporter", ["HTMLExporter", "TemplateExporter"])
def test_a_sanitiser_that_the_servers_owner_chose_stays(exporter):
    server = SimpleNamespace(config=Config({exporter: {"filters": {"clean_html": "their.own"}}}))
    sanitiser._load_jupyter_server_extension(server)
    assert server.config.HTMLExporter.filters == {"clean_html": "their.own"}
