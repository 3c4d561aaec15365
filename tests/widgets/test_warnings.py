"""Labs and sweeps run on threads, and leave the notebook's warnings alone."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import dpteach as dp
from dpteach.errors import collecting_warnings
from dpteach_widgets import lesson
from tests.widgets.page import Page

ROUNDED = ([0.9, 1.1], [[0.333, 0.666], [0.5, 0.5]])


def own_model():
    page = Page(lesson.lab("your_model"))
    page.send("set", values={"method": "grid", "resources": "k^α + (1 - δ) k", "sigma": 0.01})
    return page.status["text"]


def upload():
    page = Page(lesson.lab("scenarios"))
    page.send("upload", name="chain", file=b"0.9,0.333,0.666\n1.1,0.5,0.5\n")
    return " ".join(page.last("notices")["notices"])


def sweep():
    over = {"beta": [0.8, 0.85, 0.9]}
    return dp.sweep(dp.solve_endogenous_grid, dp.Growth(), over, progress=False).mean_k.tolist()


def test_two_labs_and_threaded_sweeps_never_touch_the_filters():
    jobs = [own_model, upload, sweep, sweep]
    alone = [job() for job in jobs]  # libraries add their filters as they are imported
    assert "θ" in alone[0] and "escaled" in alone[1]

    filters, before = warnings.filters, list(warnings.filters)
    with ThreadPoolExecutor(len(jobs)) as pool:
        running = [pool.submit(job) for job in jobs]
    assert warnings.filters is filters and filters == before
    assert [future.result() for future in running][1:] == alone[1:]


def test_warnings_are_collected_on_one_thread_alone():
    with pytest.warns(UserWarning, match="Rescaled") as shown, collecting_warnings() as collected:
        other = threading.Thread(target=dp.MarkovChain, args=ROUNDED)
        other.start()
        other.join()
        dp.MarkovChain(*ROUNDED)
    assert len(shown) == len(collected) == 1
    with pytest.warns(UserWarning, match="Rescaled") as shown:
        dp.MarkovChain(*ROUNDED)
    assert shown[0].filename == __file__
