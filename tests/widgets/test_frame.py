import csv
import io
import itertools
import json
import re
import threading
from pathlib import Path

import numpy as np
import pytest

import dpteach as dp
from dpteach.results import History, Result
from dpteach_widgets import Lab, Slider, lesson, plots
from dpteach_widgets.frame import axes, export, links, plotly_js
from dpteach_widgets.frame.controller import Controller
from dpteach_widgets.frame.panels import Sheet, plain
from dpteach_widgets.frame.run import MOST_STEPS, Run
from tests.widgets.page import Page


def counted(n, converged=False):
    return Result(converged=converged, iterations=n, message="Done.", history=History())


def toy(run):
    def figure(result, height):
        return plots.figure("Toy", "x", "y", [plots.line([0, 1], [result.iterations, height])])

    settings = [Slider("n", "n", 1, 0, 100), Slider("height", "height", 1.0, 0.0, 9.0)]
    return Lab(name="toy", title="Toy", settings=settings, run=run, figures=[figure])


def test_the_newest_setting_wins_and_those_between_are_never_solved():
    solved, entered, gate = [], threading.Event(), threading.Event()

    def run(n):
        solved.append(n)
        entered.set()
        gate.wait()
        yield counted(n, True)

    page = Page(toy(run), start=False)
    page.post("start")
    entered.wait()
    for n in range(2, 50):
        page.post("set", values={"n": n}, wait=False)
    gate.set()
    page.send("set", values={"height": 5.0})
    assert solved == [1, 49] and page.controller.result.iterations == 49


def test_an_endless_run_streams_and_can_be_stopped():
    page = Page(toy(lambda: map(counted, itertools.count())), start=False)
    page.post("start")
    while not any(update["type"] == "frame" for update in page.heard):
        page.ask()
    assert page.status["state"] == "running"
    page.send("stop")
    assert page.status["state"] == "stopped"


def test_a_failure_becomes_a_status_line_and_the_lab_recovers():
    page = Page(toy(lambda n: iter([counted(1 // n, True)])))
    page.send("set", values={"n": 0})
    assert page.status["state"] == "error" and "ZeroDivisionError" in page.status["text"]
    page.send("set", values={"n": 2})
    assert page.status["state"] == "converged"


@pytest.mark.parametrize("value", [10**9, -1, 2.5, "1e9", "abc", None, [1], float("nan"), True])
def test_limits_hold_whatever_a_browser_sends(value):
    page = Page(lesson.lab("scenarios"), start=False)
    page.send("set", values={"scenarios": value, "T": 10})
    assert "from 2 to 2,000" in page.status["text"]
    assert page.controller.result.c.shape == (50, 11)


@pytest.mark.parametrize(
    "message",
    [
        {"type": "nonsense"},
        {"type": "set"},
        {"type": "step", "index": -5},
        {"type": "upload", "name": "T"},
        {"type": "export", "format": "exe"},
    ],
)
def test_a_malformed_message_does_no_harm(message):
    page = Page(lesson.lab("path"))
    page.send(**message)
    assert page.status["state"] == "error"
    page.send("set", values={"T": 12})
    assert page.status["state"] == "converged"


def test_uploads_are_checked_tidied_and_explained():
    page = Page(lesson.lab("scenarios"))
    page.send("upload", name="chain", file="0,8;50%;50%\n1,2;0,3333;0,6666".encode("utf-16"))
    assert set(page.controller.result.theta.ravel()) == {0.8, 1.2}
    assert "Rescaled" in page.last("notices")["notices"][0]
    for file, cause in ((b"1,0.5,0.6\n2,0.5,0.5", "sum"), (b"1" * 9_000_000, "MB")):
        page.send("upload", name="chain", file=file)
        assert cause in page.status["text"] and "1.2" in page.controller.values["chain"]


def test_a_parameter_keeps_its_value_while_a_formula_is_edited():
    page = Page(lesson.lab("your_model"), start=False)
    for values in (
        {"p_gamma": 3.0},
        {"utility": "ln(c)"},
        {"utility": "ln(c"},
        {"utility": "-c^(1-γ)"},
    ):
        page.send("set", values=values)
    assert page.controller.values["p_gamma"] == 3.0 and page.status["state"] == "converged"


def test_a_long_run_keeps_its_first_steps_its_last_and_a_bounded_number():
    run = Run(map(counted, range(20_000)))
    while run.active:
        run.advance(1)
    kept = [n for n, _ in run.kept]
    assert kept[:20] == list(range(20)) and kept[-1] == 19_999 and 100 < len(kept) <= MOST_STEPS


def test_axes_hold_still_until_the_data_leave_or_shrink():
    held = axes.steady(None, (0, 1), 0.1, 0.45)
    assert axes.steady(held, (0.2, 1.05), 0.1, 0.45) == held == (-0.1, 1.1)
    assert axes.steady(held, (0, 2), 0.1, 0.45) == (-0.2, 2.2)
    assert axes.steady(held, (0, 0.1), 0.1, 0.45)[1] < 0.2


def ranges(held, *traces, **layout):
    figure = plain(plots.figure("", "x", "y", traces, **layout))
    held.hold(0, figure, stepping=False)
    return [figure["layout"][axis].get("range") for axis in ("xaxis", "yaxis")]


def test_bars_stand_whole_on_an_axis_that_holds_still():
    held = axes.Axes()
    x, y = ranges(held, plots.bars([0, 2, 4], [5, 10, 8]))
    assert x[0] <= -1 and x[1] >= 5 and y == (0, 11)
    assert ranges(held, plots.bars([0, 2, 4], [6, 9, 7])) == [x, y]
    assert ranges(held, plots.bars([0, 2, 4], [-3, -9, -7]))[1] == pytest.approx((-9.9, 0.9))


def test_a_curve_that_is_still_being_solved_grows_across_axes_that_stand_still(monkeypatch):
    def run(size):
        return (counted(n, n == 9) for n in range(1, 10))

    def so_far(result, size):
        n = np.arange(result.iterations + 1)
        return plots.figure("So far", "n", "y", [plots.line(n, size * n)])

    lab = Lab(
        name="a", title="A", settings=[Slider("size", "Size", 10, 1, 10)], run=run, figures=[so_far]
    )
    page, frames = Page(Controller(lab, lab.check({}), between_frames=0)), []
    publish = page.controller.exchange.publish

    def overheard(type, **content):
        if type == "frame":
            frames.append(json.loads(content["panels"][0]["figure"])["layout"]["yaxis"]["range"])
        publish(type, **content)

    monkeypatch.setattr(page.controller.exchange, "publish", overheard)
    page.send("set", values={"size": 1})
    *running, finished = frames
    assert len(running) == 9 and all(top >= 90 for _, top in running)
    assert finished == pytest.approx([-0.9, 9.9])


def test_a_figures_own_range_is_exact_unless_it_asks_to_hold_still():
    held, line = axes.Axes(), plots.line([0, 1], [0, 1])
    for top in (10, 10.2):
        assert ranges(held, line, y_range=(0, top))[1] == [0, top]
    for top in (10, 10.2, 9):
        assert ranges(held, line, y_range=(0, top), meta={"about": "y"})[1] == (-0.5, 10.5)
    assert ranges(held, line, y_range=(0, 5), meta={"about": "y"})[1] == (-0.25, 5.25)


def test_bars_that_reach_further_than_their_points_are_left_to_plotly():
    bars = plots.bars([0, 1], [5, 10])
    assert ranges(axes.Axes(), bars, bars, barmode="stack") == [None, None]
    assert ranges(axes.Axes(), bars | {"orientation": "h"}) == [None, None]
    assert ranges(axes.Axes(), plots.bars([0.01], [5]))[0] is None


def test_links_of_format_1_open_whole():
    """Users have stored links like these. Add lines to the file, and never change one."""
    for query in Path(__file__).with_name("links_format_1.txt").read_text().split():
        lab = lesson.lab(re.search(r"lab=([^&]+)", query)[1].replace("%2F", "/"))
        state = links.read(lab, query)
        assert not state.notices
        assert set(query.split("&")) <= set(links.write(lab, state).split("&"))


def test_a_link_restores_settings_step_and_baseline():
    page = Page(lesson.lab("path"))
    page.send("step", index=1)
    page.send("pin", on=True)
    page.send("set", values={"beta": 0.8, "method": "parallel"})
    page.send("step", index=3)
    other = Page(lesson.lab("path"), page.last("frame")["link"])
    assert other.controller.result.iterations == 3
    assert np.array_equal(other.controller.result.c, page.controller.result.c)
    assert '"pinned"' in other.last("frame")["panels"][0]["figure"]
    assert other.curves() == page.curves()


@pytest.mark.parametrize("seed", range(5))
def test_whichever_messages_are_lost_the_page_ends_on_the_same_frame(seed):
    rng = np.random.default_rng(seed)
    reliable = Page(lesson.lab("path"))
    lossy = Page(lesson.lab("path"), loses=lambda: rng.random() < 0.5)
    for page in (reliable, lossy):
        page.send("set", values={"beta": 0.9})
        page.send("pin", on=True)
        page.send("set", values={"T": 25})
        page.send("step", index=2)
        page.send("export", format="csv")
    assert lossy.curves() == reliable.curves() and lossy.lost > 0
    assert lossy.last("frame")["link"] == reliable.last("frame")["link"]
    assert [update["type"] for update in lossy.heard].count("file") == 1


def test_a_second_view_sees_the_lab_as_it_is_but_not_the_first_ones_files():
    first = Page(lesson.lab("path"))
    first.send("set", values={"T": 12})
    first.send("export", format="csv")
    second = Page(first.controller, remembered="dpteach=1&lab=path&set.T=99")
    assert second.curves() == first.curves() and second.controller.values["T"] == 12
    assert "file" not in [update["type"] for update in second.heard]


def test_a_bad_link_gives_notices_and_defaults():
    lab = lesson.lab("path")
    state = links.read(lab, "?dpteach=1&lab=path&set.T=1e99&set.beta=0.9&set.colour=red&step=x")
    assert state.values == lab.check({"beta": 0.9}) and len(state.notices) == 3
    assert "newer" in links.read(lab, "dpteach=2&lab=path&set.T=9").notices[0]
    assert links.read(lab, "dpteach=1&lab=other") is None


def test_a_link_that_cannot_be_solved_still_shows_curves_marked_as_old():
    page = Page(lesson.lab("bellman"), "dpteach=1&lab=bellman&set.low=0")
    assert page.last("frame")["status"]["state"] == "error"
    assert page.status["text"].endswith("nothing can be eaten. Raise Lowest capital.")


def test_users_text_stays_text():
    attack = "=cmd()</script><img src=x>"
    shown = [
        Sheet(attack, ["a", attack], [[attack, "-1.5"]], [attack]),
        plots.figure(attack, "x", "y", [plots.line([0, 1], [-1, 2], attack)]),
    ]
    rows = list(csv.reader(io.StringIO(export.csv_text(shown))))
    assert rows[1][:5] == [f"'{attack}"] * 3 + ["-1.5", ""] and rows[2][3] == "-1.0"
    assert "<img src=x>" not in export.html_page(attack, attack, shown, {"formula": attack})


def test_the_new_lab_in_the_teachers_guide_works():
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", guide, re.S)[1], names)
    page = Page(names["lab"])
    page.send("set", values={"delta": 0.2})
    assert page.status["state"] == "converged" and page.controller.result.model.delta == 0.2
    with pytest.raises(dp.InputError, match="no setting 'typo'"):
        names["lab"].solve(typo=1)


def test_the_exercise_in_the_teachers_guide_agrees_with_a_solver():
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    setup, _, last = re.findall(r"```python\n(.*?)```", guide, re.S)[2].partition("\n\n")
    exec(setup, names := {})
    path = dp.solve_path(dp.Growth(alpha=0.33, beta=0.95, delta=0.1), T=300, method="newton")
    assert eval(last, names).check(1 - path.c[150] / path.k[150] ** 0.33).right


def test_plotlys_bundle_still_has_the_one_statement_that_we_change():
    assert plotly_js.script().count(b".dpteachLater=") == 1
