"""An experiment's way through a lab, with a teacher's own lab and a stand-in for the page."""

import random

import pytest

import dpteach as dp
from dpteach_widgets import Experiment, Lab, Slider, plots
from tests.widgets.page import Page


def figure(path):
    band = plots.band(None, 0.9 * path.k, 1.1 * path.k, "a tenth")
    return plots.figure("Capital", "t", "k", [band, plots.line(None, path.k, "k")])


def experiment(**changes):
    given = {
        "name": "patience",
        "title": "Patience",
        "start": {"T": 30},
        "change": {"beta": 0.95},
        "question": "More or less capital?",
        "options": ["Less", "More"],
        "answer": 1,
        "why": lambda before, after: f"It ends at {after.curve('Capital', 'k').y[-1]:.3f}.",
        "claim": lambda before, after: (
            after.band("Capital")[0].at(20) > before.band("Capital")[0].at(20)
        ),
    }
    return Experiment(**given | changes)


def lab(*experiments, **options):
    return Lab(
        name="own",
        title="A teacher's own",
        settings=[Slider("T", "Horizon", 20, 5, 50), Slider("beta", "Patience", 0.8, 0.5, 0.99)],
        run=lambda T, beta: dp.solve_path.steps(dp.Growth(beta=beta), T=T),
        figures=[figure],
        experiments=experiments or [experiment()],
        **options,
    )


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("loss", [0, 0.3])
def test_predict_run_and_read_why(loss, first):
    rng = random.Random(0)
    page = Page(lab(first=first), loses=lambda: rng.random() < loss)
    page.send("experiment", name="patience")
    asked = page.last("settings")
    assert asked["values"] == {"T": 30, "beta": 0.8} and "experiment=patience" in asked["link"]
    assert (asked["experiment"]["answer"], asked["experiment"]["explanation"]) == (None, "")
    page.send("step", index=0)  # looking around first must not change what is pinned
    page.send("predict", option=0)
    told = page.last("settings")["experiment"]
    assert (told["stage"], told["prediction"], told["answer"]) == ("explained", 0, 1)
    assert told["explanation"] == f"It ends at {(0.33 * 0.95) ** (1 / 0.67):.3f}."
    ghosts = [trace for trace in page.curves()[0] if trace["name"] == "pinned"]
    assert ["fill" in ghost for ghost in ghosts] == [True, False]
    assert page.status["state"] == "converged"

    again = Page(lab(first=first), link=page.last("frame")["link"])
    assert again.curves() == page.curves()
    page.send("export", format="html")
    assert b'"pinned"' in page.last("file")["file"]


def test_a_link_opens_an_experiment_and_an_unknown_one_gives_a_notice():
    page = Page(lab(), link="dpteach=1&lab=own&experiment=patience")
    assert page.last("settings")["experiment"]["stage"] == "predict"
    assert page.last("settings")["values"]["T"] == 30
    assert (
        "gone"
        in Page(lab(), link="dpteach=1&lab=own&experiment=gone").last("notices")["notices"][0]
    )


def test_moving_another_control_ends_it_and_a_false_claim_explains_nothing():
    page = Page(lab(experiment(claim=lambda before, after: False)))
    page.send("experiment", name="patience")
    page.send("set", values={"T": 10})
    page.send("predict", option=1)
    assert page.last("settings")["experiment"]["stage"] == "left"
    assert page.last("settings")["values"] == {"T": 10, "beta": 0.8}
    page.send("experiment", name="patience")
    page.send("predict", option=1)
    told = page.last("settings")["experiment"]
    assert told["answer"] is None and "did not go as" in told["explanation"]
    page.send("preset")
    assert page.last("settings")["experiment"] is None


def test_a_mistake_in_an_explanation_is_shown():
    page = Page(lab(experiment(why=lambda before, after: after.curve("Wealth"))))
    page.send("experiment", name="patience")
    page.send("predict", option=1)
    assert page.status["state"] == "error" and "Wealth" in page.status["text"]
    assert page.last("settings")["experiment"]["stage"] == "left"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"change": {"beta": 0.9, "T": 9}}, "exactly one"),
        ({"change": {"T": 30}}, "changes nothing"),
        ({"change": {"gamma": 2}}, "no setting 'gamma'"),
        ({"answer": 2}, "position"),
    ],
)
def test_a_bad_declaration_is_refused(changes, cause):
    with pytest.raises(dp.InputError, match=cause):
        lab(experiment(**changes))
