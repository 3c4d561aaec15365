"""Opening a lesson in a browser that has nothing cached, until its first plot is painted."""

import os
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat

from benchmarks.tools import in_new_process, ms
from dpteach_widgets.command import notebooks
from dpteach_widgets.command.serve import choose_port
from tests.browser.pages import (
    CONTROLS,
    chromium,
    course,
    new_page,
    process,
    rest,
    wait_for_address,
)

PLOT = ".dp-lab[data-frames]"
ROUNDS = 3

# A lesson's cells and its first lab's run, with no server, no browser and no other compiler.
ALONE = """
import contextlib, io, time, nbformat
started = time.perf_counter()
from dpteach_widgets import lesson
with contextlib.redirect_stdout(io.StringIO()):
    lab, names = lesson.lab({lab!r}), {{}}
    lab.draw(lab.solve())
    for cell in nbformat.read({path!r}, 4).cells:
        if "shown" in cell.metadata.get("tags", []):
            exec(cell.source, names)
print(time.perf_counter() - started)
"""


@contextmanager
def bare_page():
    """Voilà as it comes, with one slider. It is spared the 5 MB of plotly's extension."""
    with tempfile.TemporaryDirectory() as folder:
        cell = nbformat.v4.new_code_cell("import ipywidgets\nipywidgets.IntSlider()")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), path := Path(folder, "bare.ipynb"))
        command = [sys.executable, "-m", "voila", path, "--no-browser", "--Voila.ip=127.0.0.1"]
        command += [f"--port={choose_port('127.0.0.1', 0)}"]
        with process([*command, "--VoilaConfiguration.extension_denylist=jupyterlab-plotly"]) as at:
            yield wait_for_address(at)


def opening(browser, url, ready=PLOT):
    with new_page(browser) as page:
        started = time.perf_counter()
        page.goto(url, wait_until="commit")
        page.wait_for_function("selector => document.querySelector(selector)", arg=ready)
        return time.perf_counter() - started


def with_nothing_compiled(browser, lesson):
    """The seconds that its code takes alone, and those until a new server shows its first plot."""
    path, lab = str(notebooks.folder() / f"{lesson}.ipynb"), next(iter(CONTROLS[lesson]))
    with tempfile.TemporaryDirectory() as cache:
        alone = in_new_process(ALONE.format(lab=lab, path=path), NUMBA_CACHE_DIR=cache)
    with (
        tempfile.TemporaryDirectory() as cache,
        course(env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server,
    ):
        return alone, opening(browser, server.url.replace("index", lesson))


def measure():
    with chromium() as browser:
        with bare_page() as bare, course() as server:
            for lesson in CONTROLS:
                rounds, url = [], server.url.replace("index", lesson)
                for _ in range(ROUNDS):
                    rest(spare_of=server)
                    peer = opening(browser, bare, ".slider")
                    rest()
                    rounds.append((peer, opening(browser, url)))
                peer, ours = map(statistics.median, zip(*rounds, strict=True))
                yield (
                    f"Opening {lesson}",
                    f"{ms(ours)}: {ours / peer:.2f} times the {ms(peer)} of one bare slider",
                )
            opening(browser, url)
            ours = opening(browser, url)
            yield "The last again, with no spare kernel", f"{ms(ours)}: {ours / peer:.2f} times"

        for lesson in ("01_bellman", "04_decomposition", "06_many_countries", "09_simulation"):
            rounds = [with_nothing_compiled(browser, lesson) for _ in range(ROUNDS)]
            alone, ours = map(statistics.median, zip(*rounds, strict=True))
            yield (
                f"Opening {lesson} as the server starts, with an empty cache",
                f"{ms(ours)}: {ours / alone:.2f} times the {ms(alone)} that its code takes alone",
            )
