"""What a user waits for in the browser."""

import os
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat

from benchmarks.tools import ms
from dpteach_widgets.command import notebooks
from tests.browser.pages import CONTROLS, LabPage, chromium, course, new_page

# The same lab with nothing to solve: two finished results take turns.
REPLAY = """
from dataclasses import replace
from dpteach_widgets import lesson
lab, control = lesson.lab({name!r}), {control!r}
default = lab.check({{}})[control]
stops = lab.all_settings({{}})[control].control()["stops"]
solved = {{stop: lab.solve(**{{control: stop}}) for stop in stops[stops.index(default) - 1 :][:2]}}
replace(lab, run=lambda solved=solved, key=control, **values: iter([solved[values[key]]]))
"""
# Milliseconds from an input event to the first repaint, and to the last.
MOVE = """async ([lab, slider, by]) => {
  const frames = lab.dataset.frames;
  const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  const until = test => new Promise(done => {
    const watch = new MutationObserver(() => test() && (watch.disconnect(), done()));
    test() ? done() : watch.observe(lab, {attributes: true});
  });
  slider.value = Number(slider.value) + by;
  const start = performance.now();
  slider.dispatchEvent(new Event("input"));
  await until(() => lab.dataset.frames !== frames);
  const finished = lab.getAttribute("aria-busy") === "false";
  await painted();
  const first = performance.now() - start;
  if (finished) return [first, first];
  await until(() => lab.getAttribute("aria-busy") === "false");
  await painted();
  return [first, performance.now() - start];
}"""


@contextmanager
def scratch_course(**environment):
    """The course's own server, on a folder that also has the pages to compare with."""
    with tempfile.TemporaryDirectory() as folder:
        notebooks.copy_to(Path(folder))
        pages = {"bare": ["import ipywidgets\nipywidgets.IntSlider()"]}
        for lesson, labs in CONTROLS.items():
            pages[f"replay_{lesson}"] = [REPLAY.format(name=n, control=c) for n, c in labs.items()]
        for name, sources in pages.items():
            notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
            nbformat.write(notebook, Path(folder, f"{name}.ipynb"))
        launch = (
            "from dpteach_widgets.command import main, notebooks; notebooks.folder = lambda: "
            f"{folder!r}; main.main()"
        )
        with course(command=[sys.executable, "-c", launch], env=os.environ | environment) as server:
            yield lambda name: server.url.replace("index", name)


def repaint(page, name, control):
    lab = LabPage(page, name).open()
    page.wait_for_timeout(1000)  # the labs nearby start too
    handles = [
        lab.root.element_handle(),
        lab.control(control).locator("[type=range]").element_handle(),
    ]
    times = [page.evaluate(MOVE, [*handles, by]) for by in (-1, 1) * 4][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def repaints(browser, url, labs):
    with new_page(browser) as page:
        page.goto(url)
        return {name: repaint(page, name, control) for name, control in labs.items()}


def opening(browser, url, ready):
    """Seconds until `ready` is on the page, and the megabytes that came over the websocket."""
    with new_page(browser) as page:
        sizes = []
        page.on(
            "websocket", lambda s: s.on("framereceived", lambda frame: sizes.append(len(frame)))
        )
        started = time.perf_counter()
        page.goto(url, wait_until="commit")
        page.wait_for_function("selector => document.querySelector(selector)", arg=ready)
        seconds = time.perf_counter() - started
    time.sleep(0.7)  # for the kernel to end
    return seconds, sum(sizes) / 1e6


def measure():
    painted = ".dp-lab[data-frames]"
    with chromium() as browser:
        with scratch_course() as url:
            time.sleep(5)  # for the check of the cache to end
            bare = statistics.median(
                opening(browser, url("bare") + "?template=lab", ".slider")[0] for _ in range(5)
            )
            yield "Opening a page with one bare slider", ms(bare), ""
            for notebook in CONTROLS:
                seconds, megabytes = sorted(
                    opening(browser, url(notebook), painted) for _ in range(3)
                )[1]
                yield (
                    f"Opening {notebook}",
                    f"{seconds - bare:.1f} s longer, {megabytes:.1f} MB",
                    "2 s longer, 6 MB",
                )
            for notebook, labs in CONTROLS.items():
                real, replayed = (
                    repaints(browser, url(n), labs) for n in (notebook, f"replay_{notebook}")
                )
                for name in labs:
                    (first, last), idle = real[name], replayed[name][0]
                    finish = f"; finished at {last:.0f} ms" if last > 1.05 * first else ""
                    yield (
                        f"Slider to repaint, `{name}`",
                        f"{first:.0f} ms, {first / idle:.1f} times{finish}",
                        "150 ms, 1.5 times",
                    )
            with new_page(browser) as page:
                page.goto(url("11_your_model"))
                lab = LabPage(page, "your_model").open()
                started = time.perf_counter()
                lab.type("resources", "θ (α k^ρ + 1 - α)^(1/ρ) + (1 - δ) k")
                yield (
                    "A new formula, solved and drawn",
                    ms(time.perf_counter() - started),
                    "under 3 s",
                )
        for notebook in ("01_bellman", "04_decomposition", "06_many_countries"):
            with (
                tempfile.TemporaryDirectory() as cache,
                scratch_course(NUMBA_CACHE_DIR=cache) as url,
            ):
                yield (
                    f"First plot of {notebook}, empty cache",
                    ms(opening(browser, url(notebook), painted)[0]),
                    "under 20 s",
                )
