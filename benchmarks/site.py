"""Building the static site, and what a visitor downloads."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.tools import ms
from tests.browser import pages


def build(site, **environment):
    started = time.perf_counter()
    command = [*pages.DPTEACH, "site", site]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def first_view(browser, address):
    """Bytes until every lab on the page is drawn."""
    with pages.new_page(browser) as page:
        sizes = []
        page.on("response", lambda response: sizes.append(int(response.headers["content-length"])))
        page.goto(address)
        page.locator(".dp-lab").first.wait_for()
        page.wait_for_function("!document.querySelector('.dp-lab:not([data-frames])')")
        return sum(sizes)


def measure():
    with tempfile.TemporaryDirectory() as folder:
        site, cache = Path(folder, "site"), {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
        yield "Building, with the solvers still to compile", ms(build(site, **cache))
        yield "Building again", ms(build(site, **cache))
        size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
        yield "The whole site", f"{size / 1e6:.0f} MB"
        with pages.file_server(site) as root, pages.chromium() as browser:
            views = [first_view(browser, f"{root}/{name}.html") / 1e6 for name in pages.CONTROLS]
        yield "A lesson's first view", f"{min(views):.1f} to {max(views):.1f} MB"
