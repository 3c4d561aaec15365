"""From a slider's move to the next paint: beside the same lab with nothing to solve, and beside
that in the last release. The three pages are open together, and take turns."""

import os
import statistics
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import nbformat

from benchmarks.tools import ms, released
from dpteach_widgets.command import notebooks
from tests.browser.pages import (
    CONTROLS,
    DPTEACH,
    LabPage,
    chromium,
    course_in,
    jupyterlab,
    new_page,
    rest,
    run_all,
)

TURNS = 3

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
  const painted = () => new Promise(done => requestAnimationFrame(
    () => scheduler.postTask(done, {priority: "user-blocking"})));  // before any further drawing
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
def course_with_replays(source=None):
    """The course's own server, from this checkout or another `source`, on a folder that also has
    a page of replays for each lesson. Gives the server, and the labs that the source has."""
    with tempfile.TemporaryDirectory() as folder:
        environment, labs = dict(os.environ), CONTROLS
        if source:
            template = Path(folder, "jupyter", "voila", "templates", "dpteach")
            template.parent.mkdir(parents=True)
            (source / "widgets" / "voila_template").rename(template)
            paths = os.pathsep.join(map(str, (source, source / "widgets")))
            environment |= {"PYTHONPATH": paths, "JUPYTER_PATH": str(Path(folder, "jupyter"))}
            environment["NUMBA_CACHE_DIR"] = str(Path(folder, "kernels"))
            subprocess.run([*DPTEACH, "compile"], cwd=source, env=environment, capture_output=True)
            has = {path.stem for path in source.glob("widgets/dpteach_widgets/**/*.py")}
            labs = {n: {k: c for k, c in each.items() if k in has} for n, each in labs.items()}
        notebooks.copy_to(Path(folder))
        for lesson, each in labs.items():
            sources = [REPLAY.format(name=name, control=control) for name, control in each.items()]
            notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
            nbformat.write(notebook, Path(folder, f"replay_{lesson}.ipynb"))
        with course_in(folder, env=environment) as server:
            yield server, {name for each in labs.values() for name in each}


def repaints(pages, name, control):
    """For each page, the median milliseconds to the first repaint and to the last."""
    labs = [LabPage(page, name).open() for page in pages]
    sliders = [lab.control(control).locator("[type=range]").element_handle() for lab in labs]
    rest()
    times = [[] for _ in labs]
    for turn in range(TURNS + 1):  # the first is to warm up
        for lab, slider, kept in zip(labs, sliders, times, strict=True):
            for by in (-1, 1, -1, 1):
                move = lab.page.evaluate(MOVE, [lab.root.element_handle(), slider, by])
                kept += [move] if turn else []
                time.sleep(0.03)
    return [list(map(statistics.median, zip(*kept, strict=True))) for kept in times]


def in_jupyterlab(browser, server, lesson="05_scenarios", name="scenarios"):
    with (
        tempfile.TemporaryDirectory() as home,
        jupyterlab(Path(home)) as editor,
        new_page(browser) as notebook,
        new_page(browser) as dashboard,
    ):
        notebook.goto(editor.address(lesson))
        run_all(notebook)
        dashboard.goto(server.url.replace("index", lesson))
        (ours, _), (peer, _) = repaints([notebook, dashboard], name, CONTROLS[lesson][name])
    return f"`{name}` in JupyterLab", f"{ours:.0f} ms: {ours / peer:.2f} times its dashboard"


def measure():
    ratios, floors = {}, []
    with (
        released("dpteach", "widgets") as source,
        course_with_replays(source) as (earlier, earlier_labs),
        course_with_replays() as (server, _),
        chromium() as browser,
    ):
        for lesson, labs in CONTROLS.items():
            with ExitStack() as stack:
                pages = [stack.enter_context(new_page(browser)) for _ in range(3)]
                pages[0].goto(server.url.replace("index", lesson))
                pages[1].goto(server.url.replace("index", f"replay_{lesson}"))
                if earlier_labs & set(labs):
                    pages[2].goto(earlier.url.replace("index", f"replay_{lesson}"))
                for name, control in labs.items():
                    used = pages if name in earlier_labs else pages[:2]
                    (first, last), (floor, _), *then = repaints(used, name, control)
                    ratios[name] = first / floor
                    floors += [floor / before for before, _ in then]
                    yield (
                        f"Slider to repaint, `{name}`",
                        f"{first:.0f} ms: {first / floor:.2f} times the {floor:.0f} ms with "
                        "nothing to solve"
                        + "".join(
                            f", which was {before:.0f} ms in the release" for before, _ in then
                        )
                        + (f"; finished at {last:.0f} ms" if last > 1.05 * first else ""),
                    )
        over = ", ".join(f"`{name}`" for name, ratio in ratios.items() if ratio > 1.5) or "none"
        yield (
            f"All {len(ratios)} labs",
            f"median {statistics.median(ratios.values()):.2f} times; over 1.5 times: {over}",
        )
        yield (
            f"With nothing to solve, the {len(floors)} labs of the release",
            f"median {statistics.median(floors):.2f} times the release, "
            f"from {min(floors):.2f} to {max(floors):.2f}",
        )
        yield in_jupyterlab(browser, server)
        with new_page(browser) as page:
            page.goto(server.url.replace("index", "11_your_model"))
            lab = LabPage(page, "your_model").open()
            started = time.perf_counter()
            lab.type("resources", "θ (α k^ρ + 1 - α)^(1/ρ) + (1 - δ) k")
            yield "A new formula, solved and drawn", ms(time.perf_counter() - started)
