"""The most memory that a link can ask of a dashboard's kernel. It reads Linux's own count."""

import re
from pathlib import Path

import numpy as np

import dpteach as dp
from dpteach_widgets import Slider, lesson
from dpteach_widgets.frame import links
from dpteach_widgets.parts.uploads import chain_text
from tests.browser.pages import CONTROLS, LabPage, chromium, course, kernels, new_page, rest


def chain(states):
    return chain_text(dp.MarkovChain(np.linspace(0.9, 1.1, states), np.roll(np.eye(states), 1, 1)))


# Beside each lab's largest sizes: as many shocks as DPNLP takes, and as a link holds.
MORE = {
    "shape_shocks": [{"chain": chain(24)}],
    "your_model": [
        {"shocks": "levels"},
        {"chain": chain(35)},
        {"chain": chain(48), "method": "simulation"},
        lesson.lab("your_model").presets["Break: a poverty trap"] | {"chain": chain(48)},
    ],
}


def largest(lab):
    sliders = [s for s in lab.settings if isinstance(s, Slider) and isinstance(s.default, int)]
    return {slider.name: slider.control()["stops"][-1] for slider in sliders}


def most_resident_megabytes(kernel):
    return (
        int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{kernel.pid}/status").read_text())[1]) / 977
    )


def measure():
    peaks = {}
    with course() as server, chromium() as browser:
        for notebook, name in ((n, name) for n, labs in CONTROLS.items() for name in labs):
            lab = lesson.lab(name)
            for more in [{}] * bool(largest(lab)) + MORE.get(name, []):
                values = lab.check(largest(lab) | more)
                link = links.write(lab, links.State(values, pinned=values))  # which runs twice
                rest(spare_of=server)
                (kernel,) = kernels(server)
                with new_page(browser) as page:
                    page.set_default_timeout(900_000)
                    page.goto(f"{server.url.replace('index', notebook)}?{link}")
                    LabPage(page, name).open()
                    peaks[name] = max(peaks.get(name, 0), most_resident_megabytes(kernel))
                kernel.wait(30)
    for name in sorted(peaks, key=peaks.get, reverse=True)[:5]:
        yield f"The largest link to `{name}`, with a pinned run", f"{peaks[name]:.0f} MB"
    yield f"The median of {len(peaks)} labs", f"{np.median(list(peaks.values())):.0f} MB"
