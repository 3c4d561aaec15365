"""The command, on a teacher's own notebooks."""

import asyncio
import base64
import gzip
import json
import signal
from functools import partial
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import dpteach as dp
from dpteach_widgets.command.main import main
from dpteach_widgets.site import live, packing
from dpteach_widgets.site.build import _execute
from dpteach_widgets.site.folder import replacing
from tests.browser import pages

LABS = """
import dpteach as dp
from dpteach_widgets import Lab, Slider, plots

lab = Lab(
    name="mine",
    title="My <b>lab</b>",
    settings=[Slider("T", "Horizon", 4, 3, 5)],
    run=lambda T: dp.solve_path.steps(dp.Growth(), T=T, method="newton"),
    figures=[lambda path: plots.figure("Capital", "t", "k", [plots.line(None, path.k)])],
)
"""


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def unpacked(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def test_a_teachers_folder_becomes_a_site_that_a_failure_leaves_whole(tmp_path, capsys):
    source, site = tmp_path / "my notes", tmp_path / "site"
    source.mkdir()
    (source / "labs.py").write_text(LABS)
    (source / "dot.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    text = (
        r"# Week 1 & 2" "\n" r"$\frac{a}{b}$ $\nonsense$ ![dot](dot.svg) [on](week%201.ipynb#top)"
    )
    (source / "assets").mkdir()
    (source / "assets" / "set 1.csv").write_text("1,2")
    for private in (tmp_path / "marks.csv", source / ".env", source / "unlinked.csv"):
        private.write_text("private")
    (source / "alias.csv").symlink_to(tmp_path / "marks.csv")
    files = (
        "[data](assets/set%201.csv#row=1) [a](../marks.csv) [b](alias.csv) [c](.env) [d](no.pdf)"
    )
    cells = [
        new_markdown_cell(text),
        new_markdown_cell(files),
        new_code_cell("from labs import lab\nlab"),
        new_code_cell("import ipywidgets\nipywidgets.IntSlider()"),
        new_code_cell("import plotly.graph_objects as go\ngo.Figure(go.Scatter(y=[1, 2]))"),
    ]
    nbformat.write(new_notebook(cells=cells), source / "week 1.ipynb")
    command = ["site", str(site), "--notebooks", str(source)]
    assert main(command) == 0
    said = capsys.readouterr().out
    assert "1/1" in said and "nonsense" in said

    assert 'href="week%201.html">Week 1 &amp; 2<' in (site / "index.html").read_text("utf-8")
    page = BeautifulSoup((site / "week 1.html").read_text("utf-8"), "html.parser")
    assert page.select("math mfrac") and page.img["src"].startswith("data:image/svg+xml")
    assert page.select("[href='week%201.html#top']") and "not recorded" in page.main.get_text()
    copy = urlsplit(page.find("a", string="data")["href"])
    assert (site / unquote(copy.path)).read_text() == "1,2" and copy.fragment == "row=1"
    assert b"private" not in contents(site).values() and said.count("will lead nowhere") == 4
    lab, figure = page.select(".dp-recorded")
    assert lab.strong.string == "My <b>lab</b>" and figure["data-kind"] == "figure"
    folder = site / json.loads(lab["data-recording"])["folder"]
    runs = unpacked(folder / "index.bin")["runs"]
    assert [run["settings"]["values"] for run in runs] == [{"T": 4}, {"T": 3}, {"T": 5}]
    capital = np.frombuffer(base64.b64decode(unpacked(folder / "2.bin")["arrays"][1]), "<f4")
    assert capital == pytest.approx(dp.solve_path(dp.Growth(), T=5, method="newton").k, rel=1e-6)

    before = contents(site)
    nbformat.write(new_notebook(cells=[new_code_cell("1 / 0")]), source / "broken.ipynb")
    assert main(command) == 2
    error = capsys.readouterr().err
    assert "broken.ipynb failed" in error and "ZeroDivisionError" in error
    assert contents(site) == before


CRASHES = {
    "ZeroDivisionError": "from dpteach_widgets import Exercise\n"
    "Exercise(name='a', prompt='A', answer=lambda: 1 / 0)",
    "TypeError": "import plotly.graph_objects as go\n"
    "go.Figure(go.Scatter(y=[1], meta={'unwritable': object()}))",
}


@pytest.mark.parametrize("cause", CRASHES)
def test_a_crash_while_something_is_displayed_fails_the_build(tmp_path, cause):
    notebook = new_notebook(cells=[new_markdown_cell("# A"), new_code_cell(CRASHES[cause])])
    with pytest.raises(dp.InputError, match=f"(?s)^a.ipynb failed in cell 2.*{cause}"):
        asyncio.run(_execute(notebook, tmp_path / "a.ipynb", tmp_path))


def test_our_own_error_in_a_recording_is_reported_without_a_traceback(tmp_path):
    source = "from dpteach_widgets import Exercise\nExercise(name='a', prompt='A', answer=str)"
    notebook = new_notebook(cells=[new_code_cell(source)])
    with pytest.raises(dp.InputError, match=r"^a.ipynb failed in cell 1. answer = '', but .*\.$"):
        asyncio.run(_execute(notebook, tmp_path / "a.ipynb", tmp_path))


@pytest.mark.parametrize(("file", "cause"), [(None, "no notebook"), ("{", "cannot be read")])
def test_a_folder_without_readable_notebooks_is_named(tmp_path, capsys, file, cause):
    if file:
        (tmp_path / "a.ipynb").write_text(file)
    assert main(["site", str(tmp_path / "site"), "--notebooks", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "site").exists()


def build(folder, **files):
    with replacing(folder) as new:
        for name, text in files.items():
            (new / name).write_text(text)


def test_only_an_earlier_site_is_replaced(tmp_path, monkeypatch):
    site = tmp_path / "site"
    build(site, a="old", b="old")
    (site / "CNAME").write_text("mine")
    build(site, a="new", c="new")
    before = contents(site)
    assert {p.name: text for p, text in before.items() if p.name[0] != "."} == {
        "a": b"new",
        "c": b"new",
        "CNAME": b"mine",
    }
    with pytest.raises(dp.InputError, match="CNAME is not from dpteach"):
        build(site, CNAME="ours")
    for place in (tmp_path, site / "a"):
        with pytest.raises(dp.InputError, match=r"not from dpteach|is a file"):
            build(place, a="x")

    rename, calls = Path.rename, []
    for failing in range(1, 7):  # the disk gives out at each move in turn

        def flaky(self, target, failing=failing):
            calls.append(target)
            if len(calls) == failing:
                raise OSError("full")
            return rename(self, target)

        calls.clear()
        monkeypatch.setattr(Path, "rename", flaky)
        with pytest.raises(OSError, match="full"):
            build(site, a="newer", d="newer")
        assert contents(site) == before


@pytest.mark.parametrize(
    ("given", "start"),
    [
        ("https://hub.test", "https://hub.test/hub/user-redirect/voila/render/"),
        (
            "https://u.test/jupyter/hub/home",
            "https://u.test/jupyter/hub/user-redirect/voila/render/",
        ),
        ("http://lab.test:8866/voila/render/index.ipynb", "http://lab.test:8866/voila/render/"),
        ("http://lab.test:8866", "http://lab.test:8866/voila/render/"),
        ("https://hub.test:8443/", "https://hub.test:8443/hub/user-redirect/voila/render/"),
        ("https://u.test/dp/voila", "https://u.test/dp/voila/render/"),
        ("https://u.test/voila/tree/week1/", "https://u.test/voila/render/week1/"),
        ("https://u.test/lab/tree/course", "https://u.test/lab/tree/course/"),
    ],
)
def test_the_live_course_on_a_hub_or_a_server(given, start):
    assert live.address(given) == {"start": start, "encode": False}


def test_the_live_course_on_binder_and_addresses_that_are_refused():
    binder = "https://binder.test/v2/gh/us/course/HEAD"
    for query, folder in (
        ("", "voila/render/notebooks/"),
        ("?urlpath=lab/tree/a.ipynb", "lab/tree/"),
    ):
        address = live.address(binder + query)
        assert address["encode"] and address["start"].startswith(f"{binder}?")
        assert parse_qs(urlsplit(address["start"]).query) == {"urlpath": [folder]}
    for url, cause in (
        ("javascript:go()", "https"),
        ("https://hub.test/?token=1", "token"),
        ("https://hub.test:port", "no address"),
    ):
        with pytest.raises(dp.InputError, match=cause):
            live.address(url)


@pytest.mark.parametrize("numbers", [[1, 1 + 1e-9], [1e-300, 1], [1e300, 1], [0, np.nan], [0.1, 7]])
def test_packing_keeps_what_a_figure_shows(tmp_path, numbers):
    numbers = np.array(numbers, float)
    array = {"dtype": "f8", "bdata": base64.b64encode(numbers.data).decode()}
    packing.write_frames(tmp_path / "run", [{"panels": [{"figure": json.dumps([array] * 2)}]}])
    file = unpacked(tmp_path / "run.bin")
    (data,), kind = file["arrays"], file["frames"][0]["panels"][0]["figure"][1]["dtype"]
    kept = np.frombuffer(base64.b64decode(data), kind).astype(float)
    np.testing.assert_allclose([*kept, *np.diff(kept)], [*numbers, *np.diff(numbers)], rtol=1e-6)


def test_ctrl_c_ends_a_build_quietly_and_leaves_nothing(tmp_path):
    for name in "ab":
        source = f"import pathlib, time\npathlib.Path('{name}').touch()\ntime.sleep(600)"
        nbformat.write(new_notebook(cells=[new_code_cell(source)]), tmp_path / f"{name}.ipynb")
    command = [*pages.DPTEACH, "site", tmp_path / "site", "--notebooks", tmp_path]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with pages.process(command, preexec_fn=listen) as child:
        assert pages.eventually((tmp_path / "a").exists, seconds=600)
        kernels = pages.kernels(child)
        child.send_signal(signal.SIGINT)
        assert child.wait(120) == 130
        assert "Traceback" not in "".join(iter(child.lines.get, None))
    assert kernels and not any(kernel.is_running() for kernel in kernels)
    assert not (tmp_path / "site").exists()
