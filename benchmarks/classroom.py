"""Twenty dashboards on one loopback server. Every loop is bounded, and the server is its own."""

import time
from contextlib import ExitStack

from benchmarks.sliders import MOVE
from tests.browser.pages import CONTROLS, LabPage, chromium, course, kernels, new_page

DASHBOARDS, ROUNDS, WARM_UP, MOVES = 20, 5, 100, 500


def megabytes(kernel):
    return kernel.memory_info().rss / 1e6


def measure():
    lessons = [list(CONTROLS)[n % len(CONTROLS)] for n in range(DASHBOARDS)]
    with course() as server, chromium() as browser, ExitStack() as pages:
        labs = []
        for notebook in lessons:
            page = pages.enter_context(new_page(browser))
            page.goto(server.url.replace("index", notebook))
            name, control = next(iter(CONTROLS[notebook].items()))
            lab = LabPage(page, name).open()
            labs.append((lab, lab.control(control).locator("[type=range]")))

        started = time.perf_counter()
        for n in range(ROUNDS):
            frames = [int(lab.root.get_attribute("data-frames")) for lab, _ in labs]
            for _, slider in labs:
                slider.press("ArrowRight" if n % 2 else "ArrowLeft")
            for (lab, _), before in zip(labs, frames, strict=True):
                lab.settle(before)
        seconds = (time.perf_counter() - started) / ROUNDS
        failures = sum(lab.state in ("error", "failed") or bool(lab.page.errors) for lab, _ in labs)
        yield (
            f"{DASHBOARDS} dashboards, all moving a slider {ROUNDS} times",
            f"{failures} failed; {seconds:.1f} s until all have finished a move",
        )

        running = kernels(server)[:DASHBOARDS]
        sizes = [megabytes(kernel) for kernel in running]
        private = sum(kernel.memory_full_info().uss for kernel in running) / len(running) / 1e6
        yield (
            "A kernel's resident memory",
            f"{min(sizes):.0f} to {max(sizes):.0f} MB, of which {private:.0f} MB on average is "
            "its own",
        )

        position = lessons.index("05_scenarios")
        lab, slider = labs[position]
        handles, before = (
            [lab.root.element_handle(), slider.element_handle()],
            megabytes(running[position]),
        )
        for n in range(WARM_UP + MOVES):
            if n == WARM_UP:
                warm = megabytes(running[position])
            lab.page.evaluate(MOVE, [*handles, 1 if n // 5 % 2 else -1])
        yield (
            f"{MOVES} moves in the scenarios lab",
            f"from {warm:.1f} MB to {megabytes(running[position]):.1f} MB; "
            f"{before:.1f} MB before the {WARM_UP} moves that came first",
        )
