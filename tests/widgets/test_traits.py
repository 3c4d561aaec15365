"""A lab among other widgets, and in a student's own code."""

from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest
import traitlets

import dpteach as dp
from dpteach_widgets import Lab, Slider, Switch, lesson
from tests.widgets.page import Page


def on_a_page(view, **options):
    """A page whose requests go through the widget, as a browser's do."""
    sent = []
    view.send = lambda message, buffers=None: sent.append(message)

    def answer(request, buffers):
        view._handle_custom_msg(request, buffers)
        return [message for message in sent if "updates" in message][-1]

    page = Page(view._controller, answer=answer, **options)
    page.sent = sent
    return page


def test_the_result_belongs_to_the_settings_even_without_a_page():
    view = lesson.lab("path").show(T=12)
    assert view.T == 12 and len(view.result.c) == 13
    for beta in np.linspace(0.8, 0.9, 300):
        view.beta = beta
        view.T = 15
    assert view.settings["beta"] == 0.9
    assert (view.result.model.beta, len(view.result.c)) == (0.9, 16)


@pytest.mark.parametrize(
    ("name", "value"), [("beta", 7), ("beta", "0.9"), ("T", 2.5), ("method", "fast")]
)
def test_a_trait_refuses_what_its_control_does_not_offer(name, value):
    view = lesson.lab("path").show()
    before = view.settings
    with pytest.raises(dp.InputError, match=name) as caught:
        setattr(view, name, value)
    assert isinstance(caught.value, traitlets.TraitError)
    assert view.settings == before and getattr(view, name) == before[name]


def test_a_misspelt_setting_is_pointed_out_and_the_result_cannot_be_set():
    view = lesson.lab("path").show()
    with pytest.warns(UserWarning, match="no setting 'betta'. It has .*beta"):
        view.betta = 0.9
    with pytest.raises(traitlets.TraitError, match="read-only"):
        view.result = None


def test_a_link_works_both_ways_and_observers_hear_each_change_once():
    view, slider = lesson.lab("path").show(), ipywidgets.FloatSlider(0.9, min=0.5, max=0.99)
    betas, results = [], []
    traitlets.link((slider, "value"), (view, "beta"))
    page = on_a_page(view, remembered="dpteach=1&lab=path&set.beta=0.7")
    assert view.beta == 0.9, "Python's word comes before the browser's memory"
    view.observe(lambda change: betas.append(change.new), "beta")
    view.observe(lambda change: results.append(change.new.model.beta), "result")

    page.send("set", values={"beta": "0.8"})
    assert slider.value == 0.8 and {"wake": True} not in page.sent
    slider.value = 0.85
    assert {"wake": True} in page.sent
    while page.ask():
        pass
    assert page.last("settings")["values"]["beta"] == 0.85
    assert betas == results == [0.8, 0.85]


def test_an_observer_may_set_another_setting_and_read_the_result():
    view, seen = lesson.lab("path").show(), []
    page = on_a_page(view)

    def horizon_follows_patience(change):
        view.T = round(1 / (1 - change.new))
        seen.append((view.result.model.beta, len(view.result.c) - 1))

    view.observe(horizon_follows_patience, "beta")
    page.send("set", values={"beta": 0.9, "T": 77})
    assert seen == [(0.9, 10)] and view.T == view.settings["T"] == 10


def test_an_observer_of_the_result_needs_no_page():
    view, seen = lesson.lab("path").show(), []
    view.observe(lambda change: seen.append(change.new.model.beta), "result")
    view.beta = 0.9
    assert seen == [0.9]


def test_a_formulas_parameters_are_traits_while_it_has_them():
    view = lesson.lab("your_model").show()
    view.utility = "ln(c - b)"
    view.p_b = 0.01
    assert view.result.model.parameters["b"] == 0.01
    view.utility = "ln(c)"
    with pytest.raises(dp.InputError, match="has no p_b"):
        view.p_b = 0.02


def test_refused_settings_have_no_result_and_taken_names_get_an_underscore():
    def run(log, **others):
        if log:
            raise dp.InputError("There are no logs.")
        yield SimpleNamespace(converged=True, iterations=1, message="", array=np.ones(2), **others)

    settings = [Switch("log", "Logs", False), Slider("lambda", "Weight", 1, 0, 5)]
    view = Lab(name="mine", title="Mine", settings=settings, run=run, figures=[]).show()
    view.lambda_ = 3
    assert getattr(view.result, "lambda") == 3
    view.log_ = True
    with pytest.warns(UserWarning, match="no result. There are no logs"):
        assert view.result is None
    view.log_ = False
    assert view.result.converged
